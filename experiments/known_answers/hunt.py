#!/usr/bin/env python3
"""Runs Quasar on generated models whose answers are known, and reports every wrong answer or crash.

Each model is given to all engines together. A variant in other units, names and order then goes to single
engines and to `bmc`, with another number of threads and another SIMD path. Every certificate is checked.

With --loops, the models are disturbed loops that are only just safe or only just unsafe, for all time.
"""

from __future__ import annotations

import argparse
import json
import os
import random
import subprocess
import sys
import tempfile
import time
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Sequence

from loop_models import LOOPS
from model_text import Model, Writer
from safe_models import along_a_curve, behind_a_wall, within_a_ball
from unsafe_models import Size, around_a_run

VERIFIERS = ["rectangular", "flowpipe", "invariant"]
FALSIFIERS = ["sample", "bmc"]
FAMILIES = ["run", "ball", "run", "curve", "run", "wall"]
PROVED = {"safe", "unsafe", "sat"}
EXIT_CODES = {"safe": 0, "unsat": 0, "valid": 0, "unsafe": 1, "sat": 1, "delta-sat": 1, "invalid": 1,
              "unknown": 3}
# Only a run that ignores its time limit takes this much longer.
HANG_SECONDS = 60


def verdict_in(output: str) -> str:
    try:
        return str(json.loads(output)["verdict"])
    except (ValueError, KeyError):
        return ""


@dataclass
class Trial:
    """Everything that is asked about one seed."""

    options: argparse.Namespace
    seed: int
    size: Size
    verdict: str = "unknown"
    runs: int = 0
    unfinished_checks: int = 0
    faults: list[str] = field(default_factory=list)
    texts: dict[str, str] = field(default_factory=dict)

    def ask(self, arguments: Sequence[str], seconds: float, rng: random.Random) -> str:
        command = [rng.choice(self.options.quasar), *arguments, "--json", "--timeout", str(seconds)]
        simd = rng.choice(["portable", "avx2", "avx512"])
        self.runs += 1
        try:
            result = subprocess.run(command, capture_output=True, text=True, timeout=seconds + HANG_SECONDS,
                                    env={**os.environ, "QUASAR_SIMD": simd}, check=False)
        except subprocess.TimeoutExpired:
            self.faults.append(f"hang: {' '.join(arguments)} ({simd})")
            return "unknown"
        verdict = verdict_in(result.stdout)
        if EXIT_CODES.get(verdict) != result.returncode:
            self.faults.append(f"exit {result.returncode}: {' '.join(arguments)} ({simd}) "
                               f"{(result.stderr + result.stdout)[:200]!r}")
            return "unknown"
        return verdict

    def decide(self, arguments: Sequence[str], wrong: str, seconds: float, rng: random.Random) -> str:
        verdict = self.ask([*arguments, "--certificate", "proof.json"], seconds, rng)
        if verdict == wrong:
            self.faults.append(f"wrong {verdict}: {' '.join(arguments)}")
        elif verdict in PROVED and self.check(arguments[1], rng) == "invalid":
            self.faults.append(f"its own certificate is invalid: {' '.join(arguments)}")
        return verdict

    def check(self, name: str, rng: random.Random) -> str:
        verdict = self.ask(["check", name, "proof.json", "--threads", "1"], self.options.timeout, rng)
        self.unfinished_checks += verdict == "unknown"
        return verdict

    def write(self, name: str, writer: Writer) -> str:
        self.texts[name] = writer.text()
        Path(name).write_text(self.texts[name], encoding="utf-8")
        return name

    def examine(self, model: Model, twin: Model | None, rng: random.Random) -> None:
        wrong = "unsafe" if model.safe else "safe"
        plain = self.write("plain.ha", Writer(model))
        self.verdict = self.decide(["verify", plain, "--threads", "1"], wrong, self.options.timeout, rng)
        other = self.write("twin.ha", Writer(twin)) if twin and self.verdict in PROVED else None
        if other and self.check(other, rng) == "valid":
            self.faults.append("the certificate of plain.ha is valid for twin.ha")

        writer = Writer(model, rng)
        variant = [self.write("variant.ha", writer), "--threads", str(rng.randint(1, 3))]
        bounds = ["-k", str(model.most_jumps), "--time", str(model.longest_flow / writer.pace)]
        self.decide(["bmc", *variant, *bounds], "sat" if model.safe else "unsat", self.options.brief, rng)
        for engine in (rng.choice(VERIFIERS), rng.choice(FALSIFIERS)):
            self.decide(["verify", *variant, "--engines", engine], wrong, self.options.brief, rng)

    def examine_loop(self, safe: Model, unsafe: Model, rng: random.Random) -> None:
        is_safe = self.family.endswith(" safe")
        form = rng.choice([None, rng.random()])
        for name, model in (("safe.ha", safe), ("unsafe.ha", unsafe)):
            self.write(name, Writer(model, random.Random(form) if form else None))
        verify = ["verify", "safe.ha" if is_safe else "unsafe.ha", "--threads", "1"]
        self.verdict = self.decide(verify, "unsafe" if is_safe else "safe", self.options.timeout, rng)
        if not is_safe:
            # Alone, so that no quick witness hides a wrong proof.
            self.decide([*verify, "--engines", "flowpipe"], "safe", self.options.brief, rng)
        elif self.verdict == "safe" and self.check("unsafe.ha", rng) == "valid":
            self.faults.append("the certificate of safe.ha is valid for unsafe.ha")

    @property
    def family(self) -> str:
        if not self.options.loops:
            return FAMILIES[self.seed % len(FAMILIES)]
        return f"{list(LOOPS)[self.seed // 2 % len(LOOPS)]} {'unsafe' if self.seed % 2 else 'safe'}"


def run_trial(options: argparse.Namespace, seed: int, size: Size) -> Trial:
    rng = random.Random(seed)
    trial = Trial(options, seed, size)
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        if options.loops:
            trial.examine_loop(*LOOPS[trial.family.split()[0]](rng, size), rng)
        elif trial.family == "wall":
            trial.examine(*behind_a_wall(rng, size), rng)
        else:
            makers = {"run": around_a_run, "ball": within_a_ball, "curve": along_a_curve}
            trial.examine(makers[trial.family](rng, size), None, rng)
        os.chdir(tempfile.gettempdir())
    return trial


def shrunk(trial: Trial) -> Trial:
    """The smallest size at which the same seed still fails."""
    for name in ("modes", "dimension", "terms"):
        for value in range(1, getattr(trial.size, name)):
            smaller = run_trial(trial.options, trial.seed, replace(trial.size, **{name: value}))
            if smaller.faults:
                trial = smaller
                break
    return trial


def try_seed(options: argparse.Namespace, deadline: float, seed: int) -> Trial | None:
    if time.time() > deadline:
        return None
    rng = random.Random(f"size {seed}")
    trial = run_trial(options, seed, Size(rng.choice([1, 2, 2, 3]), rng.randint(1, 3), rng.randint(1, 2)))
    return shrunk(trial) if trial.faults else trial


def report(trials: Sequence[Trial], keep: Path | None) -> None:
    for trial in trials:
        for fault in trial.faults:
            print(f"seed {trial.seed}, {trial.size}: {fault}")
        if keep and (trial.faults or trial.verdict == "unknown"):
            keep.mkdir(parents=True, exist_ok=True)
            for name, text in trial.texts.items():
                (keep / f"{trial.seed}-{name}").write_text(text, encoding="utf-8")
    totals = Counter(trial.family for trial in trials)
    decided = Counter(trial.family for trial in trials if trial.verdict in PROVED)
    for family, total in totals.items():
        print(f"{family:16} {decided[family]} of {total} decided")
    print(f"{len(trials)} models, {sum(trial.runs for trial in trials)} runs, {decided.total()} decided, "
          f"{sum(trial.unfinished_checks for trial in trials)} checks out of time, "
          f"{sum(bool(trial.faults) for trial in trials)} with faults")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("quasar", nargs="+", type=lambda path: str(Path(path).resolve()),
                        help="the program; several take turns")
    parser.add_argument("--loops", action="store_true", help="generate disturbed control loops instead")
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--count", type=int, default=100, help="the number of models")
    parser.add_argument("--seconds", type=float, default=float("inf"), help="start no model after this time")
    parser.add_argument("--timeout", type=float, default=3, help="for all engines together, and for checks")
    parser.add_argument("--brief", type=float, default=0.2, help="the time limit for a single engine")
    parser.add_argument("--jobs", type=int, default=os.cpu_count(), help="models at a time")
    parser.add_argument("--keep", type=Path, help="a folder for models that failed or were not decided")
    options = parser.parse_args()

    with ProcessPoolExecutor(options.jobs) as pool:
        seeds = range(options.first, options.first + options.count)
        results = pool.map(partial(try_seed, options, time.time() + options.seconds), seeds)
        trials = [trial for trial in results if trial]
    report(trials, options.keep)
    # With nothing decided, nothing was tested.
    return int(any(trial.faults for trial in trials) or all(trial.verdict == "unknown" for trial in trials))


if __name__ == "__main__":
    sys.exit(main())
