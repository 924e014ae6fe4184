"""Hybrid systems as text over the names x0, x1, ..., and `.ha` files that differ only in form."""

from __future__ import annotations

import math
import random
import re
from dataclasses import dataclass, field
from typing import Callable, Sequence

FUNCTIONS = {name: getattr(math, name) for name in "sin cos atan tanh exp log sqrt sinh cosh".split()}
INPUT_BOUND = 0.25
# Terms whose value is within 1 of zero whatever the arguments.
BOUNDED = ["sin({a})", "cos({a} * {b})", "tanh({a} - {b})", "atan({a}) / 2", "{a} / (1 + {b}^2 + {a}^2)",
           "exp(-{a}^2)", "min(1, abs({a}))", "1 / cosh({a})", "{a} / sqrt(1 + {a}^2)"]
UNBOUNDED = ["{a}", "{a}", "{a} * {b}", "{a}^2", "-{a}^3", "log(1 + {a}^2)", "sqrt(2 + {a}^2)", "abs({a})",
             "max({a}, {b})", "(1 + {a}^2)^0.3"]


def compiled(terms: Sequence[str]) -> Callable[[Sequence[float], float], list[float]]:
    """The terms as a function of the state and the input."""
    body = re.sub(r"x(\d+)", r"x[\1]", ", ".join(terms)).replace("^", "**")
    function: Callable[[Sequence[float], float], list[float]] = eval(f"lambda x, u: [{body}]", FUNCTIONS)
    return function


def random_term(rng: random.Random, forms: Sequence[str], dimension: int) -> str:
    a, b = (f"x{rng.randrange(dimension)}" for _ in range(2))
    return f"({rng.choice(forms).format(a=a, b=b)})"


@dataclass
class Mode:
    """Each branch has one term for each variable, which its derivative may miss by `slack`."""

    branches: list[list[str]]
    slack: list[float]
    invariant: list[str] = field(default_factory=list)


@dataclass
class Jump:
    source: int
    target: int
    guard: list[str]
    reset: list[str]


@dataclass
class Model:
    """Runs start in mode 0. Unless it is a loop, an unsafe model has a run within the last two bounds."""

    safe: bool
    ranges: list[tuple[float, float]]
    modes: list[Mode]
    jumps: list[Jump]
    init: list[str]
    unsafe_mode: int
    unsafe: list[str]
    most_jumps: int = 2
    longest_flow: float = 2


class Writer:
    """Writes a model as it is or, given a generator, in other units, names and order."""

    def __init__(self, model: Model, rng: random.Random | None = None) -> None:
        self.model = model
        self.rng = rng
        count = len(model.ranges)
        self.names = [f"v{i}" for i in self.shuffled(list(range(count)))]
        self.mode_names = [f"m{i}" for i in self.shuffled(list(range(len(model.modes))))]
        self.units = [rng.choice(["1", "-1", "3", "1e-3", "-1e4", "1e-9", "7e8"]) if rng else "1"
                      for _ in range(count)]
        self.origins = [rng.choice([0, 0, 1, -100]) if rng else 0 for _ in range(count)]
        self.pace = rng.choice([1, 1, 0.001, 50]) if rng else 1

    def shuffled(self, items: list[int]) -> list[int]:
        return self.rng.sample(items, len(items)) if self.rng else items

    def joined(self, parts: Sequence[str], separator: str) -> str:
        return separator.join(parts[i] for i in self.shuffled(list(range(len(parts)))))

    def renamed(self, text: str) -> str:
        def old_value(match: re.Match[str]) -> str:
            i = int(match[1])
            name = self.names[i] + match[2]
            return f"({name} / ({self.units[i]}) - ({self.origins[i]}))" if self.rng else name

        return re.sub(r"x(\d+)('?)", old_value, text)

    def formula(self, parts: Sequence[str]) -> str:
        return self.renamed(self.joined([f"({part})" for part in parts], " and ")) or "true"

    def interval(self, i: int, low: str, high: str) -> str:
        ends = [f"({self.units[i]}) * ({end})" for end in (low, high)]
        return "[" + ", ".join(reversed(ends) if self.units[i].startswith("-") else ends) + "]"

    def rate(self, i: int, term: str, slack: float) -> str:
        if slack == 0:
            return f"der({self.names[i]}) = ({self.units[i]}) * {self.pace} * ({term})"
        low, high = (f"{self.pace} * ({term} {sign} {slack})" for sign in "-+")
        return f"der({self.names[i]}) in {self.interval(i, low, high)}"

    def mode(self, index: int) -> str:
        mode = self.model.modes[index]
        branches = [self.formula([self.rate(i, term, mode.slack[i]) for i, term in enumerate(branch)])
                    for branch in mode.branches]
        return (f"mode {self.mode_names[index]} {{\n  flow {self.joined(branches, ' or ')};\n"
                f"  inv {self.formula(mode.invariant)};\n}}\n")

    def jump(self, jump: Jump) -> str:
        return (f"jump {self.mode_names[jump.source]} -> {self.mode_names[jump.target]} "
                f"when {self.formula(jump.guard)} then {self.formula(jump.reset)};\n")

    def variable(self, i: int) -> str:
        low, high = (f"{end} + {self.origins[i]}" for end in self.model.ranges[i])
        return f"var {self.names[i]} in {self.interval(i, low, high)};\n"

    def text(self) -> str:
        model = self.model
        modes = self.joined([self.mode(i) for i in range(len(model.modes))], "")
        return (f"# {'Safe' if model.safe else 'Unsafe'} by construction.\n"
                + self.joined([self.variable(i) for i in range(len(model.ranges))], "")
                + (f"input u in [-{INPUT_BOUND}, {INPUT_BOUND}];\n" if re.search(r"\bu\b", modes) else "")
                + modes + self.joined([self.jump(jump) for jump in model.jumps], "")
                + f"init {self.mode_names[0]}: {self.formula(model.init)};\n"
                + f"unsafe {self.mode_names[model.unsafe_mode]}: {self.formula(model.unsafe)};\n")
