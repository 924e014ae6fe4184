"""Joins runs with their records, and derives the summaries."""

from __future__ import annotations

import math
import statistics
from collections import defaultdict
from pathlib import Path
from typing import Iterable

from .files import Row
from .job import read_record
from .run import DECIDED, OPPOSITE, Run

Tables = dict[str, list[Row]]
# Below this, a time is mostly the program's start.
SHORTEST_FITTED_SECONDS = 0.05
FEWEST_FITTED_POINTS = 3
OUTCOMES = {("safe", "unsat"): "agrees", ("unsafe", "unsat"): "false comfort",
            ("safe", "delta-sat"): "false alarm", ("unsafe", "delta-sat"): "agrees",
            ("safe", "sat"): "contradiction", ("unsafe", "sat"): "agrees"}


def grouped(rows: Iterable[Row], *columns: str) -> dict[tuple[str, ...], list[Row]]:
    groups = defaultdict(list)
    for row in rows:
        groups[tuple(row[column] for column in columns)].append(row)
    return groups


def decided(rows: Iterable[Row]) -> list[Row]:
    return [row for row in rows if row["verdict"] in DECIDED]


def is_on_grid(row: Row) -> bool:
    """After any other proof, the level and the cells are those of a graph that happened to be running."""
    return row["engine"] in ("rectangular", "flowpipe", "sample") and int(row["cells"]) > 0


def slope(points: list[tuple[float, float]]) -> str:
    if len({x for x, _ in points}) < FEWEST_FITTED_POINTS:
        return ""
    return f"{round(statistics.linear_regression(*zip(*points)).slope, 2) + 0:.2f}"


def exponents(rows: list[Row]) -> list[Row]:
    """Least-squares fits of cells and time to margin^-exponent, and of the level to log2(1 / margin)."""
    fits = []
    columns = ("family", "model", "truth", "engines")
    for key, series in grouped(rows, *columns).items():
        points = [(-math.log2(float(row["margin"])), row) for row in decided(series)]
        on_grid = [(bits, row) for bits, row in points if is_on_grid(row)]
        fits.append(dict(zip(columns, key)) | {
            "decided": str(len(points)),
            "smallest_margin": min((row["margin"] for _, row in points), key=float, default=""),
            "level_slope": slope([(bits, float(row["level"])) for bits, row in on_grid]),
            "cells_exponent": slope([(bits, math.log2(int(row["cells"]))) for bits, row in on_grid]),
            "seconds_exponent": slope([(bits, math.log2(float(row["seconds"]))) for bits, row in points
                                       if float(row["seconds"]) >= SHORTEST_FITTED_SECONDS])})
    return fits


def beside_unbounded(rows: list[Row], unbounded: list[Row]) -> list[Row]:
    whole = {row["name"]: row for row in unbounded}
    return [row | {"unbounded": whole[row["name"]]["verdict"],
                   "margin_low": whole[row["name"]].get("low", ""),
                   "margin_high": whole[row["name"]].get("high", ""),
                   "outcome": OUTCOMES.get((whole[row["name"]]["verdict"], row["verdict"]), "undecided")}
            for row in rows]


def ablation(rows: list[Row]) -> list[Row]:
    """What each choice of engines decides in each suite, against all of them together."""
    groups = grouped(rows, "suite", "engines")
    summary = []
    for (suite, engines), group in groups.items():
        own, full = ({row["model"] for row in decided(each)} for each in (group, groups[suite, "all"]))
        summary.append({"suite": suite, "engines": engines, "models": str(len(group)),
                        "decided": str(len(decided(group))),
                        "median_seconds": f"{statistics.median(float(row['seconds']) for row in group):.4f}",
                        "lost": " ".join(sorted(full - own)), "gained": " ".join(sorted(own - full))})
    return summary


def collect(runs: list[Run], folder: Path) -> Tables:
    tables: Tables = defaultdict(list)
    for run in runs:
        known = {"model": Path(run.model).name, **run.labels, "tool": run.tool, "truth": run.truth}
        tables[run.table].append(known | read_record(folder, run.name)["result"])
    if "termination" in tables:
        tables["exponents"] = exponents(tables["termination"])
    if "bounded" in tables:
        tables["bounded"] = beside_unbounded(tables["bounded"], tables["unbounded"])
    if "benchmarks" in tables:
        tables["ablation"] = ablation(tables["benchmarks"])
    return dict(tables)


def fault_in(row: Row) -> str:
    if row["verdict"] == "error":
        return row["reason"] or "the run failed"
    if row["verdict"] == OPPOSITE.get(row["truth"]) or row.get("outcome") == "contradiction":
        return f"{row['verdict']} contradicts {row['truth'] or row['unbounded']}"
    return "" if row.get("check", "") in ("", "valid") else f"the certificate's check gave {row['check']}"


def faults(tables: Tables) -> list[str]:
    return [f"{row['model']} ({row['options']}): {fault_in(row)}"
            for rows in tables.values() for row in rows if row.get("tool") == "quasar" and fault_in(row)]
