"""The runs that each kind of entry in a plan asks for."""

from __future__ import annotations

import shutil
from dataclasses import replace
from itertools import product
from pathlib import Path
from typing import Callable, Iterator

from .entry import Entry, as_text, read_entries
from .run import Run
from .suite import read_index

DEFAULT_SECONDS = 5
ENGINES = ["rectangular", "flowpipe", "invariant", "sample", "bmc"]
SELECTIONS: dict[str, list[str]] = {"all": [], "ratschan": ["--engines", "rectangular,sample"]}
ABLATIONS = {f"without {engine}": ["--engines", ",".join(other for other in ENGINES if other != engine)]
             for engine in ENGINES}
ENGINE_CHOICES = SELECTIONS | ABLATIONS


def seconds_of(entry: Entry) -> float:
    return float(entry.number("seconds", DEFAULT_SECONDS))


def with_dreach(run: Run) -> Iterator[Run]:
    yield run
    if run.arguments[0] == "bmc" and shutil.which("dReach"):
        yield replace(run, tool="dreach", truth="")


def termination(entry: Entry) -> Iterator[Run]:
    family, constant = entry.text("family"), entry.text("constant", "margin")
    margins = sorted(entry.numbers("margins", positive=True), reverse=True)
    for model, truth, engines in product(entry.models(), ["safe", "unsafe"], SELECTIONS):
        previous = ""
        for margin in margins:
            setting = f"{constant}={as_text(margin if truth == 'safe' else -margin)}"
            arguments = ["verify", *entry.settings(), "--set", setting, *SELECTIONS[engines]]
            labels = {"family": family, "engines": engines, "margin": as_text(margin)}
            run = Run("termination", str(model), arguments, seconds_of(entry), labels, truth, after=previous)
            previous = run.name
            yield run


def fragile(entry: Entry) -> Iterator[Run]:
    for model, engines in product(entry.models(), SELECTIONS):
        arguments = ["verify", *entry.settings(), *SELECTIONS[engines]]
        yield Run("fragile", str(model), arguments, seconds_of(entry), {"engines": engines})


def margins(entry: Entry) -> Iterator[Run]:
    for model in entry.models():
        arguments = ["margin", *entry.settings()]
        yield Run("margins", str(model), arguments, seconds_of(entry), {"suite": model.parent.name})


def verdict_map(entry: Entry) -> Iterator[Run]:
    model, x_name, y_name = entry.path("model"), entry.text("x"), entry.text("y")
    for x, y in product(map(as_text, entry.numbers("x_values")), map(as_text, entry.numbers("y_values"))):
        arguments = ["verify", *entry.settings(), "--set", f"{x_name}={x}", "--set", f"{y_name}={y}"]
        labels = {"name": entry.text("name", model.stem), "x_name": x_name, "x": x, "y_name": y_name, "y": y}
        yield Run("map", str(model), arguments, seconds_of(entry), labels)


def bounded(entry: Entry) -> Iterator[Run]:
    model, time = entry.path("model"), as_text(entry.number("time", 10))
    name = entry.text("name", model.stem)
    yield Run("unbounded", str(model), ["margin", *entry.settings()], seconds_of(entry), {"name": name})
    for jumps, delta in product(map(str, entry.counts("jumps")), map(as_text, entry.numbers("deltas", True))):
        arguments = ["bmc", *entry.settings(), "-k", jumps, "--delta", delta, "--time", time]
        labels = {"name": name, "k": jumps, "delta": delta}
        yield from with_dreach(Run("bounded", str(model), arguments, seconds_of(entry), labels))


def suite_runs(folder: Path, seconds: float) -> Iterator[Run]:
    for row in read_index(folder):
        model, labels = str(folder / row["model"]), {"suite": folder.name}
        command = row["command"].split() or ["verify"]
        if command[0] == "verify":
            for engines, options in ENGINE_CHOICES.items():
                yield Run("benchmarks", model, command + options, seconds, labels | {"engines": engines},
                          row["truth"])
        else:
            labels |= {column: row.get(column, "") for column in ("row", "paper_s", "dreach_s")}
            yield from with_dreach(Run("commands", model, command, seconds, labels, row["truth"]))


def suite(entry: Entry) -> Iterator[Run]:
    return suite_runs(entry.path("folder"), seconds_of(entry))


KINDS: dict[str, Callable[[Entry], Iterator[Run]]] = {
    "termination": termination, "fragile": fragile, "margins": margins, "map": verdict_map,
    "bounded": bounded, "suite": suite}


def read_plans(files: list[Path]) -> list[Run]:
    runs: list[Run] = []
    names: set[tuple[str, str]] = set()
    for entry in (entry for file in files for entry in read_entries(file, KINDS)):
        own = list(KINDS[entry.kind](entry))
        entry.require_all_used()
        for name in {(entry.kind, run.labels["name"]) for run in own if "name" in run.labels}:
            if name in names:
                entry.fail("name", f"is '{name[1]}', as in an earlier entry; give this one a name of its own")
            names.add(name)
        runs += own
    return runs
