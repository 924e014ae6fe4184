#!/usr/bin/env python3
"""Measures how the cost of a safety proof grows with the size of a plant, and with the width of its ranges.

The plants that grow are chains of masses as in models/plants/chain-5.ha, each with a limit 15% beyond its
true extreme. Times are the least CPU time of several runs on one thread, with the program's start.
Memory is the peak resident size, which is never less than that of this script.
"""

from __future__ import annotations

import argparse
import math
import os
import re
import statistics
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Sequence

PLANTS = Path(__file__).resolve().parents[2] / "models" / "plants"
FORCE, DAMPING, OFFSET = 0.1, 0.5, 0.01
ROOM = 1.15
WIDENING = 100


def extreme_of_chain(masses: int) -> float:
    """The supremum over time of the last position, from the adjoint (p, q) of positions and speeds."""
    def moved(state: Sequence[float], slope: Sequence[float], time: float) -> list[float]:
        return [value + time * rate for value, rate in zip(state, slope)]

    def rates(state: Sequence[float]) -> list[float]:
        p, q = state[:masses], state[masses:]
        return ([left - 2 * own + right for left, own, right in zip([0, *q], q, [*q[1:], q[-1]])]
                + moved(p, q, -DAMPING))

    state = [float(i == masses - 1) for i in range(2 * masses)]
    pushed = extreme = time = 0.0
    while max(abs(value) for value in state) > 1e-6:
        # The fast swings have died out by then.
        step = 0.05 if time < 50 else 1
        # For a linear flow, this is the classical Runge-Kutta step.
        after = state
        for order in (4, 3, 2, 1):
            after = moved(state, rates(after), step / order)
        pushed += FORCE * step * (abs(state[-1]) + abs(after[-1])) / 2
        state, time = after, time + step
        extreme = max(extreme, pushed + OFFSET * sum(abs(value) for value in state[:masses]))
    return extreme


def chain(masses: int, limit: float) -> str:
    lines = [f"var x{i} in [-50, 50], v{i} in [-50, 50];" for i in range(1, masses + 1)]
    lines.append(f"input force in [-{FORCE}, {FORCE}];")
    for i in range(1, masses + 1):
        left = f"x{i - 1}" if i > 1 else "0"
        right = f"x{i + 1} - x{i}" if i < masses else "force"
        lines.append(f"flow der(x{i}) = v{i} and der(v{i}) = {left} - x{i} + {right} - {DAMPING} * v{i};")
    start = " and ".join(f"x{i} in [-{OFFSET}, {OFFSET}] and v{i} = 0" for i in range(1, masses + 1))
    return "\n".join([*lines, f"init {start};", f"unsafe x{masses} >= {limit:.5g};", ""])


def widened(model: str) -> str:
    """Widens each range about its centre, but for those of clocks, whose ends are part of the dynamics."""
    def wider(match: re.Match[str]) -> str:
        name, low, high = match.groups()
        if re.search(rf"der\({name}\) = 1\s*(;|and)", model):
            return match[0]
        centre, radius = f"(({low}) + ({high})) / 2", f"{WIDENING} * (({high}) - ({low})) / 2"
        return f"{name} in [{centre} - {radius}, {centre} + {radius}]"

    return re.sub(r"^var [^;]*;", lambda line: re.sub(r"(\w+) in \[([^,]*),([^\]]*)\]", wider, line[0]),
                  model, flags=re.M)


@dataclass(frozen=True, order=True)
class Cost:
    seconds: float
    mebibytes: float

    def __str__(self) -> str:
        return f"{self.seconds:8.3f} s {self.mebibytes:5.0f} MiB"


def cost_of(options: argparse.Namespace, *arguments: str | Path) -> Cost:
    """It is infinite unless the answer is `safe` or `valid`."""
    costs = []
    for _ in range(options.repeats):
        command = [options.quasar, *arguments, "--threads", "1", "--timeout", str(options.timeout)]
        with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
            _, status, usage = os.wait4(process.pid, 0)
        if status != 0:
            return Cost(math.inf, usage.ru_maxrss / 1024)
        costs.append(Cost(usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024))
    return min(costs)


def exponent(sizes: Sequence[int], costs: Sequence[Cost]) -> float:
    """The slope of the line that fits time against size best, on logarithmic scales."""
    return statistics.linear_regression([math.log(size) for size in sizes],
                                        [math.log(cost.seconds) for cost in costs]).slope


def measure_chains(options: argparse.Namespace, folder: Path) -> list[Cost]:
    print(f"{'masses':>6} {'extreme':>8} {'verify':>20} {'check':>20}")
    finding, checking = [], []
    for masses in options.masses:
        model, proof = folder / f"chain-{masses}.ha", folder / f"chain-{masses}.json"
        extreme = extreme_of_chain(masses)
        model.write_text(chain(masses, ROOM * extreme), encoding="utf-8")
        finding.append(cost_of(options, "verify", model, "--certificate", proof))
        checking.append(cost_of(options, "check", model, proof))
        print(f"{masses:6} {extreme:8.4f} {finding[-1]} {checking[-1]}", flush=True)
    for name, costs in (("verify", finding), ("check", checking)):
        if len(set(options.masses)) > 1 and math.isfinite(max(costs).seconds):
            print(f"{name} grows as n^{exponent(options.masses, costs):.2f}, and between the last two as "
                  f"n^{exponent(options.masses[-2:], costs[-2:]):.2f}")
    return finding + checking


def measure_ranges(options: argparse.Namespace, folder: Path) -> list[Cost]:
    print(f"\n{'plant':12} {'as bundled':>20} {f'{WIDENING} times wider':>20} {'ratio':>6}")
    costs = []
    for name in options.plants:
        model, wide = PLANTS / f"{name}.ha", folder / "wide.ha"
        wide.write_text(widened(model.read_text(encoding="utf-8")), encoding="utf-8")
        before, after = cost_of(options, "verify", model), cost_of(options, "verify", wide)
        print(f"{name:12} {before} {after} {after.seconds / before.seconds:6.2f}", flush=True)
        costs += [before, after]
    return costs


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("quasar", help="the program")
    parser.add_argument("--masses", type=int, nargs="+", default=[5, 10, 20, 50], help="the chains' lengths")
    parser.add_argument("--plants", nargs="*", default=["chain-5", "pll", "motor", "buck", "cartpole"],
                        choices=sorted(path.stem for path in PLANTS.glob("*.ha")), metavar="NAME",
                        help="the bundled plants to widen")
    parser.add_argument("--repeats", type=int, default=3, help="the runs of each command")
    parser.add_argument("--timeout", type=float, default=20, help="for each run")
    options = parser.parse_args()
    if min(options.repeats, *options.masses) < 1 or options.masses != sorted(set(options.masses)):
        parser.error("--repeats and --masses must be positive, and --masses must ascend")
    with tempfile.TemporaryDirectory() as folder:
        costs = measure_chains(options, Path(folder)) + measure_ranges(options, Path(folder))
    return int(math.isinf(max(costs).seconds))


if __name__ == "__main__":
    sys.exit(main())
