"""A suite is a folder of models with an index.tsv."""

from __future__ import annotations

import csv
import io

from pathlib import Path

from .files import InputError, Row, read_text

TRUTHS = ["safe", "unsafe", "unsat", "sat", "delta-sat", "open", "unknown", ""]


def read_index(folder: Path) -> list[Row]:
    """Each row has `model`, `truth` and `command`, and any other columns of the file."""
    path = folder / "index.tsv"
    lines = [(number, [cell.strip() for cell in cells])
             for number, cells in enumerate(csv.reader(io.StringIO(read_text(path)), delimiter="\t"), 1)
             if any(cell.strip() for cell in cells)]
    columns = [name.lower() for name in lines[0][1]] if lines else []
    if "model" not in columns or "truth" not in columns:
        raise InputError(f"{path}:1: the first line must name the columns model and truth, with tabs between")
    rows = []
    for number, cells in lines[1:]:
        row = {"model": "", "truth": "", "command": "", **dict(zip(columns, cells))}
        row["truth"] = row["truth"].lower()
        if not (folder / row["model"]).is_file():
            raise InputError(f"{path}:{number}: there is no model '{row['model']}' in this folder; "
                             "correct the name, and put tabs between the columns")
        if row["truth"] not in TRUTHS:
            raise InputError(f"{path}:{number}: '{row['truth']}' is no verdict; "
                             f"write one of {', '.join(filter(None, TRUTHS))}")
        rows.append(row)
    return rows
