"""One job of the workflow: `python3 -m workflow.job QUASAR COMMIT FOLDER RUN` writes the run's record."""

from __future__ import annotations

import json
import os
import platform
import shlex
import signal
import sys
from pathlib import Path
from typing import Any

from .files import FORMAT_VERSION, Row, replace_file
from .run import DECIDED, Run
from .tools import ask_dreach, ask_quasar

# A series ends after this many undecided runs in a row, since the rest are harder still.
PATIENCE = 2


def record_path(folder: Path, name: str) -> Path:
    return folder / "runs" / f"{name}.json"


def read_record(folder: Path, name: str) -> dict[str, Any]:
    record: dict[str, Any] = json.loads(record_path(folder, name).read_bytes())
    return record


def machine() -> str:
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    names = [line.partition(":")[2].strip() for line in lines if line.startswith("model name")]
    try:
        system = platform.freedesktop_os_release()["PRETTY_NAME"]
    except OSError:
        system = platform.system()
    return f"{names[0] if names else platform.machine()}; {os.cpu_count()} cores; {system}"


def perform(quasar: str, commit: str, folder: Path, run: Run) -> None:
    # One thread each, so that runs side by side do not slow one another and work is counted repeatably.
    single = [] if run.tool == "dreach" or "--threads" in run.arguments else ["--threads", "1"]
    arguments = run.arguments + single
    misses = read_record(folder, run.after)["misses"] if run.after else 0
    result: Row = {"verdict": "skipped"}
    if misses < PATIENCE:
        ask = ask_dreach if run.tool == "dreach" else ask_quasar
        result = ask(quasar, run.model, arguments, run.seconds)
    result |= {"options": shlex.join([*arguments, "--timeout", f"{run.seconds:g}"]), "commit": commit,
               "machine": machine()}
    record = {"version": FORMAT_VERSION, "tool": run.tool, "model": Path(run.model).name, "result": result,
              "misses": 0 if result["verdict"] in DECIDED else misses + 1}
    replace_file(record_path(folder, run.name), json.dumps(record, indent=1).encode())


if __name__ == "__main__":
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        perform(sys.argv[1], sys.argv[2], Path(sys.argv[3]), Run(**json.loads(sys.argv[4])))
    except KeyboardInterrupt:
        sys.exit(130)
