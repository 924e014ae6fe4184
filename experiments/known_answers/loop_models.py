"""Disturbed loops whose largest output, over all time, is known. Each gives a safe and an unsafe model.

A loop is simple in coordinates z, and is written in skewed ones. Its output comes as near as one likes to a
worst value and never passes it, so a limit just beyond that is safe and one just short of it is unsafe.
"""

from __future__ import annotations

import cmath
import random
from dataclasses import dataclass, field, replace
from typing import Callable, Sequence

from model_text import INPUT_BOUND, Jump, Mode, Model, compiled
from unsafe_models import Size

# Odd and increasing in {z}, given a >= 0.5.
DAMPINGS = ["{a} * {z}", "{a} * {z}", "{a} * {z} + 0.3 * {z}^3", "{a} * {z} + 0.3 * sin({z})",
            "{a} * {z} + 0.3 * {z} * abs({z})", "{a} * {z} + 0.3 * max(-0.1, min(0.1, {z}))"]
DRIVES = ["{z}", "{z}", "tanh({z})", "atan({z})", "{z} / sqrt(1 + {z}^2)"]
SAFE_LIMITS = [1.02, 1.05, 1.15]
UNSAFE_LIMITS = [0.999, 0.999, 0.99]


def drawn(rng: random.Random, low: float, high: float) -> float:
    return round(rng.uniform(low, high), 2)


def combination(factors: Sequence[float], terms: Sequence[str]) -> str:
    return "(" + (" + ".join(f"({f!r}) * ({term})" for f, term in zip(factors, terms) if f) or "0") + ")"


def norm(row: Sequence[float]) -> float:
    return sum(abs(entry) for entry in row)


class Skew:
    """x = S z. S is a product of shears by quarters, so doubles and decimals hold it and its inverse."""

    def __init__(self, rng: random.Random, n: int) -> None:
        self.matrix = [[float(i == j) for j in range(n)] for i in range(n)]
        self.inverse = [row.copy() for row in self.matrix]
        for _ in range(n if n > 1 else 0):
            i, j = rng.sample(range(n), 2)
            shear = rng.randint(-6, 6) / 4
            for k in range(n):
                self.matrix[i][k] += shear * self.matrix[j][k]
                self.inverse[k][j] -= shear * self.inverse[k][i]
        self.z = [combination(row, [f"x{i}" for i in range(n)]) for row in self.inverse]

    def rates(self, of_z: Sequence[str]) -> list[str]:
        return [combination(row, of_z) for row in self.matrix]

    def ranges(self, rng: random.Random, bound: float) -> list[tuple[float, float]]:
        """They hold every state with |z| <= bound."""
        room = rng.choice([2, 10, 200])
        reaches = [round(room * bound * norm(row) + 0.01, 2) for row in self.matrix]
        return [(-reach, reach) for reach in reaches]

    def start(self, rng: random.Random, bound: float) -> list[str]:
        """The origin, or a box around it within |z| <= bound."""
        reach = rng.choice([0, 0.1, 0.9]) * bound / max(norm(row) for row in self.inverse)
        return [f"x{i} in [-{reach:.3g}, {reach:.3g}]" for i in range(len(self.z))]


def twins(rng: random.Random, model: Model, output: str, worst: float) -> tuple[Model, Model]:
    """Every loop here is as bad downwards as upwards."""
    form = rng.choice(["{output} >= {limit}", "{output} <= -{limit}", "abs({output}) >= {limit}"])
    safe, unsafe = (form.format(output=output, limit=f"{rng.choice(limits) * worst:.7g}")
                    for limits in (SAFE_LIMITS, UNSAFE_LIMITS))
    return replace(model, safe=True, unsafe=[safe]), replace(model, safe=False, unsafe=[unsafe])


def area_under(poles: Sequence[complex], residues: Sequence[complex]) -> float:
    """The integral of |h| for h(t) = Re sum of r exp(p t), from its antiderivative at its zeros."""
    def value(time: float, power: int) -> float:
        return sum((r * p**power * cmath.exp(p * time)).real for p, r in zip(poles, residues))

    step = 0.05 / max(abs(p) for p in poles)
    samples = [value(k * step, 0) for k in range(int(18 / -max(p.real for p in poles) / step))]
    zeros = [step * (k + a / (a - b)) for k, (a, b) in enumerate(zip(samples, samples[1:])) if a * b < 0]
    levels = [value(time, -1) for time in [0, *zeros]] + [0]
    return sum(abs(b - a) for a, b in zip(levels, levels[1:]))


def linear_loop(rng: random.Random, size: Size) -> tuple[Model, Model]:
    """From rest, the worst output is the input's bound times the area under the impulse response."""
    poles = [complex(-drawn(rng, 0.3, 2), rng.choice([0, drawn(rng, 0.5, 3)])) for _ in range(size.dimension)]
    skew = Skew(rng, sum(2 if pole.imag else 1 for pole in poles))
    names = iter(skew.z)
    rates: list[str] = []
    outputs: list[str] = []
    residues: list[complex] = []
    for pole in poles:
        # The complex coordinate p + i q obeys w' = pole w + gain u, and adds Re(weight w) to the output.
        gain = drawn(rng, 0.3, 2)
        weight = complex(rng.choice([-1, 1]) * drawn(rng, 0.2, 1), drawn(rng, -1, 1))
        p, q = next(names), next(names) if pole.imag else "0"
        rates.append(combination([pole.real, -pole.imag, gain], [p, q, "u"]))
        rates += [combination([pole.imag, pole.real], [p, q])] if pole.imag else []
        outputs.append(combination([weight.real, -weight.imag], [p, q]))
        residues.append(gain * weight)
    worst = INPUT_BOUND * area_under(poles, residues)
    if worst < 0.01:
        return linear_loop(rng, size)
    mode = Mode([skew.rates(rates)], [0] * len(rates))
    model = Model(True, skew.ranges(rng, INPUT_BOUND * 2 / 0.3), [mode], [], skew.start(rng, 0), 0, [])
    return twins(rng, model, " + ".join(outputs), worst)


def root_of(increasing: Callable[[float], float]) -> float:
    low, high = 0.0, 100.0
    for _ in range(50):
        middle = (low + high) / 2
        low, high = (middle, high) if increasing(middle) < 0 else (low, middle)
    return low


@dataclass
class Cascade:
    """Stages z' = drive(the stage before) - damping(z), where both functions are odd and increasing.

    No run leaves the box whose corner is the equilibrium under the largest input, and that input takes every
    run there. Both stay true if each rate is multiplied by a factor that switches among positive numbers.
    """

    rates: list[str] = field(default_factory=list)
    corner: list[float] = field(default_factory=list)

    def add(self, rng: random.Random, z: str, source: str, largest: float) -> None:
        damping = rng.choice(DAMPINGS).replace("{a}", str(drawn(rng, 0.5, 2)))
        drive = f"{drawn(rng, 0.5, 1.5)} * {rng.choice(DRIVES)}"
        excess = compiled([f"{damping.format(z='x0')} - {drive.format(z='u')}"])
        self.corner.append(root_of(lambda value: excess([value], largest)[0]))
        self.rates.append(f"{drive.format(z=source)} - ({damping.format(z=z)})")

    def complete(self, rng: random.Random, z: Sequence[str]) -> None:
        for before, name in zip(z, z[1:]):
            self.add(rng, name, before, self.corner[-1])


def nonlinear_loop(rng: random.Random, size: Size) -> tuple[Model, Model]:
    """A cascade. Its gain may be a parameter, which is worst at its upper end."""
    n = size.dimension
    skew = Skew(rng, n)
    has_parameter = size.terms > 1
    cascade = Cascade()
    cascade.add(rng, skew.z[0], f"(x{n} * u)" if has_parameter else "u", INPUT_BOUND)
    cascade.complete(rng, skew.z)
    model = Model(True, skew.ranges(rng, max(cascade.corner)), [Mode([skew.rates(cascade.rates)], [0] * n)],
                  [], skew.start(rng, min(cascade.corner)), 0, [])
    if has_parameter:
        model.ranges.append((0.8, 1))
        model.modes[0].branches[0].append("0")
        model.modes[0].slack.append(0)
    return twins(rng, model, skew.z[-1], cascade.corner[-1])


def sampled_loop(rng: random.Random, size: Size) -> tuple[Model, Model]:
    """z' = -a z + u + (-k z plus noise, held from the last sample), which drives a cascade.

    As (a + k) times the period is below 1, z rises with its last sample, so it is a stage like the others.
    """
    n = size.dimension
    skew = Skew(rng, n)
    held, clock, z = f"x{n}", f"x{n + 1}", skew.z[0]
    a, k, noise = drawn(rng, 0, 1), drawn(rng, 0.5, 2), rng.choice([0, 0.05])
    period = drawn(rng, 0.2 / (a + k), 0.9 / (a + k))
    cascade = Cascade([f"u + {held} - {a} * {z}"], [(INPUT_BOUND + noise) / (a + k)])
    cascade.complete(rng, skew.z)
    sample = (f"{held}' in [-{k} * {z} - {noise}, -{k} * {z} + {noise}]" if noise
              else f"{held}' = -{k} * {z}")
    # The first sample is taken at once.
    model = Model(True, [*skew.ranges(rng, max(cascade.corner)), (-2, 2), (0, period)],
                  [Mode([[*skew.rates(cascade.rates), "0", "1"]], [0] * (n + 2))],
                  [Jump(0, 0, [f"{clock} = {period}"], [f"{clock}' = 0", sample])],
                  [*skew.start(rng, min(cascade.corner)), f"{held} = 0", f"{clock} = {period}"], 0, [])
    return twins(rng, model, skew.z[-1], cascade.corner[-1])


def switched_loop(rng: random.Random, size: Size) -> tuple[Model, Model]:
    """A cascade whose speeds switch whenever a last coordinate, which moves to and fro, meets a wall."""
    n = size.dimension
    skew = Skew(rng, n + 1)
    cascade = Cascade()
    cascade.add(rng, skew.z[0], "u", INPUT_BOUND)
    cascade.complete(rng, skew.z[:n])
    relay, wall, jitter = skew.z[n], drawn(rng, 0.2, 1), rng.choice([0, 0.2])
    model = Model(True, skew.ranges(rng, max(wall, *cascade.corner)), [], [],
                  skew.start(rng, min(wall, *cascade.corner)), rng.randrange(2), [])
    for index, sign in enumerate([1, -1]):
        rates = [f"{drawn(rng, 0.5, 2)} * ({rate})" for rate in cascade.rates] + [f"{sign} + {jitter} * u"]
        model.modes.append(Mode([skew.rates(rates)], [0] * (n + 1), [f"{sign} * {relay} <= {wall}"]))
        model.jumps.append(Jump(index, 1 - index, [f"{sign} * {relay} {rng.choice(['=', '>='])} {wall}"], []))
    return twins(rng, model, skew.z[n - 1], cascade.corner[-1])


LOOPS = {"linear": linear_loop, "nonlinear": nonlinear_loop, "sampled": sampled_loop,
         "switched": switched_loop}
