"""The commands that draw, as a user runs them, and their pages in headless Chromium."""

import json
import os
import pty
import shutil
import subprocess
import tempfile
import unittest
import urllib.parse
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

HERE = Path(__file__).resolve().parent
MODELS = HERE.parents[1] / "models" / "theory"
QUASAR = os.environ["QUASAR"]
CHROMIUM = os.environ.get("CHROMIUM") or shutil.which("chromium") or shutil.which("chromium-browser")
BALL = str(MODELS / "ball.ha")


class InFolder(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(tempfile.mkdtemp())
        self.addCleanup(shutil.rmtree, self.folder, ignore_errors=True)

    def quasar(self, *arguments: str, code: int = 0, text: str = "") -> subprocess.CompletedProcess[str]:
        command = [QUASAR, *arguments]
        result = subprocess.run(command, cwd=self.folder, input=text, capture_output=True, text=True)
        self.assertEqual(result.returncode, code, result.stderr)
        return result


class Commands(InFolder):
    def test_margin_over_a_constant_of_standard_input(self) -> None:
        model = (MODELS / "example1.ha").read_text()
        answer = json.loads(self.quasar("margin", "-", "--over", "level=0.1:1", "--json", text=model).stdout)
        self.assertEqual((answer["verdict"], answer["below"], answer["above"]), ("safe", "unsafe", "safe"))
        self.assertTrue(answer["margin"][0] <= 5 / 9 <= answer["margin"][1])

    def test_every_command_draws_a_figure(self) -> None:
        for command in ("verify", "bmc", "margin", "simulate"):
            model = str(MODELS / "thermostat.ha")
            self.quasar(command, model, "--plot", f"{command}.svg", "--axes", "x,time")
            labels = [node.text for node in ElementTree.parse(self.folder / f"{command}.svg").iter()]
            self.assertLessEqual({"Init", "Unsafe", "x", "time"}, set(labels))

    def test_bad_options_are_refused_before_anything_is_written(self) -> None:
        for arguments, message in (
            (["verify", "--plot", "a", "--axes", "x,w"], "'w' is not one of x, v, time"),
            (["verify", "--plot", "a", "--report", "a"], "one file"),
            (["simulate", "--report", "-"], "one file"),
            (["margin", "--over", "g=2:1"], "the lower first"),
            (["margin", "--over", "unheard=1:2"], "unheard"),
            (["margin", "--perturb", "ranges"], "is not one of init"),
        ):
            self.assertIn(message, self.quasar(*arguments, BALL, code=2).stderr)
        self.assertEqual(list(self.folder.iterdir()), [])

    def test_progress_goes_only_to_a_terminal(self) -> None:
        arguments = ["margin", BALL, "--tolerance", "1e-9", "--timeout", "0.6"]
        reader, terminal = pty.openpty()
        environment = {**os.environ, "TERM": "xterm"}
        subprocess.run([QUASAR, *arguments], stdout=subprocess.DEVNULL, stderr=terminal, env=environment)
        os.close(terminal)
        with open(reader, "rb", buffering=0) as screen:
            shown = b""
            while not shown.endswith(b"\r\033[K"):
                shown += screen.read(4096)
        self.assertIn(b" MiB: ", shown)
        self.assertEqual(subprocess.run([QUASAR, *arguments], capture_output=True).stderr, b"")


@unittest.skipUnless(CHROMIUM, "needs Chromium")
class Browser(InFolder):
    def open_report(self, *arguments: str) -> Any:
        self.quasar(*arguments, "--report", "page.html")
        page = self.folder / "page.html"
        probe = (HERE / "probe.js").read_text()
        page.write_text(page.read_text().replace("</body>", f"<script>{{{probe}}}</script></body>"))
        flags = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"]
        flags += ["--disable-background-networking", "--disable-component-update", "--enable-logging=stderr"]
        flags += [f"--user-data-dir={self.folder / 'profile'}", "--dump-dom"]
        if os.geteuid() == 0:
            flags.append("--no-sandbox")
        result = subprocess.run([str(CHROMIUM), *flags, page.as_uri()], capture_output=True, text=True)
        self.assertEqual([line for line in result.stderr.splitlines() if "CONSOLE" in line], [])
        return json.loads(urllib.parse.unquote(result.stdout.split("SEEN")[1]))

    def test_a_proof(self) -> None:
        name = "<b><img src=x>.ha"
        shutil.copy(BALL, self.folder / name)
        seen = self.open_report("verify", name, "--engines", "flowpipe")
        self.assertEqual((seen["question"], seen["markup"]), (f"quasar verify {name}", 0))
        self.assertEqual(seen["verdict"], "safe")
        self.assertEqual(seen["sections"], "State space|Over time|Refinement|Automaton")
        self.assertEqual(seen["legend"], "Tubes|Proved cells|Unsafe (in bounce)|Init|Simulations")
        self.assertTrue(all(seen["painted"]))
        self.assertEqual(seen["automaton"], "drop|bounce")
        self.assertEqual(seen["axes"], "time|x")
        self.assertTrue(seen["phase"]["zooms"] and seen["timeline"]["zooms"])
        self.assertRegex(seen["timeline"]["tip"], r"^bounce, at [\d.]+\nx = .*\nv = ")
        self.assertGreater(seen["licence"], 1000)

    def test_a_bound(self) -> None:
        seen = self.open_report("bound", str(MODELS.parent / "plants" / "chain-2.ha"), "--max", "x2")
        self.assertEqual(seen["verdict"], "bounded")
        self.assertTrue(seen["sections"].startswith("Bound over time|State space"))
        self.assertEqual(seen["legend"], "Tubes|Past the bound|Init|Worst run")
        self.assertTrue(all(seen["painted"]) and seen["band"]["zooms"])
        self.assertRegex(seen["band"]["tip"], r"^at [\d.]+\nx2 in \[-[\d.]+, [\d.]+\]$")

    def test_a_margin(self) -> None:
        seen = self.open_report("margin", str(MODELS / "thermostat.ha"))
        self.assertIn("Probes", seen["sections"])
        self.assertIn("Unsafe run", seen["legend"])
        self.assertTrue(all(seen["painted"]))


if __name__ == "__main__":
    unittest.main()
