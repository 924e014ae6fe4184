"""Turns the experiments' tables into the paper's figures, tables and numbers. Run it with scripts/paper."""

from __future__ import annotations

import argparse
import math
import re
import statistics
from pathlib import Path
from typing import Callable, Iterator

from workflow import figures
from workflow.files import FORMAT_VERSION, InputError, Row, read_tables, replace_file
from workflow.plan import ENGINE_CHOICES
from workflow.tables import Tables, decided, faults, grouped

Lines = Iterator[list[str]]


def escaped(text: str) -> str:
    return re.sub(r"([_%&#$])", r"\\\1", text).replace("δ", r"$\delta$").replace(">", "$>$")


def model_name(row: Row) -> str:
    return rf"\model{{{escaped(Path(row['model']).stem)}}}"


def scientific(text: str) -> str:
    digits, power = f"{float(text):.0e}".split("e")
    return f"$10^{{{int(power)}}}$" if digits == "1" else rf"${digits}\cdot10^{{{int(power)}}}$"


def exponents(tables: Tables) -> Lines:
    for (truth, _), fits in sorted(grouped(tables["exponents"], "truth", "model").items()):
        cells = [model_name(fits[0]), truth]
        for fit in sorted(fits, key=lambda fit: fit["engines"], reverse=True):
            cells.append(scientific(fit["smallest_margin"]) if fit["smallest_margin"] else "none")
            cells += [fit[column].replace("-", "$-$") or "--"
                      for column in ("level_slope", "cells_exponent", "seconds_exponent")]
        yield cells


def fragile(tables: Tables) -> Lines:
    def told(row: Row) -> str:
        if row["verdict"] != "unknown":
            return rf"\verdict{{{row['verdict']}}} by \engine{{{row['engine']}}}"
        doubt = ": ``probably not robust''" if "probably not robust" in row["known"] else ""
        return rf"\verdict{{unknown}} at level {row['level']}{doubt}"

    for rows in grouped(tables["fragile"], "model").values():
        yield [model_name(rows[0]), *map(told, sorted(rows, key=lambda row: row["engines"], reverse=True))]


def ablation(tables: Tables) -> Lines:
    totals = [0] * (1 + len(ENGINE_CHOICES))
    for (suite,), rows in grouped(tables["ablation"], "suite").items():
        by_engines = {row["engines"]: row for row in rows}
        counts = [int(rows[0]["models"]), *(int(by_engines[name]["decided"]) for name in ENGINE_CHOICES)]
        totals = [total + count for total, count in zip(totals, counts)]
        yield [rf"\model{{{escaped(suite)}}}", *map(str, counts)]
    yield [r"\midrule Total", *map(str, totals)]


def published_rows(tables: Tables) -> list[Row]:
    return [row for row in tables.get("commands", []) if row["paper_s"] and row["tool"] == "quasar"]


def published(tables: Tables) -> Lines:
    theirs = {(row["model"], row["row"], row["paper_s"]): row for row in tables["commands"]
              if row["tool"] == "dreach"}
    for row in published_rows(tables):
        here = theirs.get((row["model"], row["row"], row["paper_s"]))
        dreach = row["dreach_s"]
        if here:
            dreach = f"{float(here['seconds']):.2f}*" if decided([here]) else "no answer*"
        yield [escaped(row["row"]), rf"\verdict{{{row['verdict']}}}", f"{float(row['seconds']):.3f}",
               escaped(dreach), row["paper_s"]]


def speed_up(rows: list[Row], column: str) -> Iterator[tuple[str, object]]:
    """A time such as `>30` counts as 30."""
    ratios = [float(row[column].lstrip(">")) / float(row["seconds"]) for row in decided(rows)
              if re.fullmatch(r">?[\d.]+", row[column])]
    if ratios and min(ratios) > 0:
        yield f"{column}/mean", f"{statistics.geometric_mean(ratios):.0f}"
        yield f"{column}/least", f"{min(ratios):.1f}"


def names(rows: list[Row]) -> str:
    return ", ".join(map(model_name, rows)) or "none"


def numbers(tables: Tables) -> Iterator[tuple[str, object]]:
    runs = [row for rows in tables.values() for row in rows if row.get("verdict", "skipped") != "skipped"]
    yield "runs", f"{len(runs):,}"
    yield "checked", f"{sum(row.get('check') == 'valid' for row in runs):,}"
    yield "faults", len(faults(tables))
    for column in ("machine", "commit"):
        yield column, escaped(" and ".join(sorted({row[column] for row in runs})))
    for (engines,), rows in grouped(tables.get("benchmarks", []), "engines").items():
        yield f"{engines}/models", len(rows)
        yield f"{engines}/decided", len(decided(rows))
        yield f"{engines}/median", f"{1000 * statistics.median(float(row['seconds']) for row in rows):.0f}"
        yield f"{engines}/undecided", names([row for row in rows if not decided([row])])
    margins = tables.get("margins", [])
    brackets = [(float(row["low"]), float(row["high"])) for row in margins if row.get("high")]
    yield "margins/models", len(margins)
    yield "margins/tight", sum(0 < high <= 1.0101 * low for low, high in brackets)
    yield "margins/wide", sum(0 < 1.0101 * low < high < math.inf for low, high in brackets)
    yield "margins/zero", sum(high == 0 for _, high in brackets)
    yield "margins/above", sum(low == 0 < high < math.inf for low, high in brackets)
    yield "margins/open", len(margins) - sum(high < math.inf for _, high in brackets)
    yield "map/points", len(tables.get("map", []))
    yield "map/decided", len(decided(tables.get("map", [])))
    table = published_rows(tables)
    others = [row for row in tables.get("commands", []) if not row["paper_s"] and row["tool"] == "quasar"]
    for name, rows in (("table", table), ("commands", others)):
        if rows:
            yield f"{name}/models", len(rows)
            yield f"{name}/decided", len(decided(rows))
            yield f"{name}/undecided", names([row for row in rows if not decided([row])])
            yield f"{name}/dreach", sum(bool(re.fullmatch(r"[\d.]+", row["dreach_s"])) for row in rows)
    yield from speed_up(table, "paper_s")
    yield from speed_up(table, "dreach_s")


BODIES: dict[str, tuple[str, Callable[[Tables], Lines]]] = {
    "exponents": ("exponents", exponents), "fragile": ("fragile", fragile),
    "ablation": ("ablation", ablation), "published": ("commands", published)}


def generate(tables: Tables, output: Path) -> None:
    results = dict(numbers(tables))
    for name, (table, lines) in BODIES.items():
        rows = [" & ".join(cells) + r" \\" for cells in lines(tables)] if table in tables else []
        results[f"rows/{name}"] = "\n".join(rows) or r"{[not run]} \\"
    text = "".join(f"\\setresult{{{name}}}{{{value}}}\n" for name, value in results.items())
    replace_file(output / "results.tex", text.encode())
    figures.draw(tables, output)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tables", type=Path)
    parser.add_argument("output", type=Path)
    options = parser.parse_args()
    try:
        tables = read_tables(options.tables)
        versions = {row.get("version") for rows in tables.values() for row in rows}
        if versions != {str(FORMAT_VERSION)}:
            raise InputError(f"{options.tables} does not hold tables of version {FORMAT_VERSION} alone")
        generate(tables, options.output)
    except (InputError, KeyError, ValueError) as error:
        cause = error if isinstance(error, InputError) else f"{options.tables} has a damaged table: {error!r}"
        parser.exit(2, f"error: {cause}; name the folder `tables` as scripts/experiments wrote it\n")


if __name__ == "__main__":
    main()
