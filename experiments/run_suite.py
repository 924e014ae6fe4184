#!/usr/bin/env python3
"""Runs Quasar on folders of models, one model at a time, and compares with each folder's index.tsv.

The index has the columns `model` and `truth`, and may have `command`, which replaces `verify`.
Prints one CSV row for each model, and a summary of each folder on standard error.
Exits 1 if an answer contradicts the index, a certificate is rejected or a run fails.
"""
import argparse
import csv
import statistics
import sys
from pathlib import Path
from typing import NamedTuple

from workflow.files import InputError
from workflow.suite import read_index
from workflow.tables import fault_in
from workflow.tools import ask_quasar

BUILT = Path(__file__).resolve().parents[1] / "build" / "quasar"


class Row(NamedTuple):
    model: str
    truth: str
    verdict: str
    seconds: float
    check: str
    check_seconds: float


def run(model: Path, entry: dict[str, str], args: argparse.Namespace) -> tuple[Row, str]:
    """Gives the row and its fault, which is empty if it has none."""
    arguments = (entry["command"] or "verify").split() + args.extra.split()
    answer = ask_quasar(str(args.binary), str(model), arguments, args.seconds)
    if answer["verdict"] == "error":
        print(answer["reason"], file=sys.stderr)
    row = Row(model.name, entry["truth"], answer["verdict"], float(answer["seconds"]),
              answer.get("check", ""), float(answer.get("check_seconds", 0)))
    return row, fault_in({**answer, "truth": row.truth})


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="+", type=Path)
    parser.add_argument("--binary", type=Path, default=BUILT)
    parser.add_argument("--seconds", type=float, default=10, help="the time limit for each model")
    parser.add_argument("--extra", default="", help="further options, as --extra='--threads 1'")
    args = parser.parse_args()
    if not args.binary.is_file():
        parser.error(f"{args.binary} does not exist")
    try:
        suites = [(folder, read_index(folder)) for folder in args.folders]
    except InputError as error:
        parser.error(str(error))

    output = csv.writer(sys.stdout, lineterminator="\n")
    output.writerow(Row._fields)
    faults = 0
    for folder, entries in suites:
        rows = []
        wrong = 0
        for entry in entries:
            row, fault = run(folder / entry["model"], entry, args)
            output.writerow(row)
            rows.append(row)
            wrong += bool(fault)

        decided = sum(row.verdict not in ("unknown", "error") for row in rows)
        median = statistics.median([row.seconds for row in rows] or [0])
        summary = f"{decided} of {len(rows)} decided, {wrong} faults, median {median:.3f} s"
        print(f"{folder}: {summary}", file=sys.stderr)
        faults += wrong
    return int(faults > 0)


if __name__ == "__main__":
    sys.exit(main())
