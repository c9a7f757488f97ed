"""Chunks of format 1 have no checksum, but a finished study's table is a witness to them.

A changed estimate moves both the bias and the MSE of its row. A table that is itself damaged, or
that a spreadsheet has rounded, says nothing.
"""

import csv
import math
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from .design import Setting
from .estimates import Estimates

FULL_DIGITS = 13
TOLERANCE = 1e-10
_KEY = ("model", "alpha", "block_size", "length", "rho0_block_size")


def contradicted(table: Path, stored: Iterable[tuple[int, Estimates]]) -> set[tuple[int, Setting]]:
    """The replication counts and settings whose estimates no longer give the numbers in `table`."""
    rows, found = _read(table), set()
    for replications, estimates in stored:
        key = *(str(getattr(estimates.setting, name)) for name in _KEY), str(replications)
        for estimator, target, bias, mse in rows.get(key, ()):
            if estimator in estimates.shape:
                with np.errstate(over="ignore", invalid="ignore"):
                    errors = estimates.errors(estimator, "shape" if target == "shape" else "scale")
                    if _differs(bias, errors.mean()) and _differs(mse, (errors**2).mean()):
                        found.add((replications, estimates.setting))
    return found


def _read(table: Path) -> dict[tuple[str, ...], list[tuple[str, ...]]]:
    rows: dict[tuple[str, ...], list[tuple[str, ...]]] = {}
    try:
        with table.open(encoding="utf-8", newline="") as stream:
            for row in csv.DictReader(stream, restval=""):
                if row["target"] in ("shape", "scale"):
                    key = tuple(row[name] for name in (*_KEY, "replications"))
                    cells = row["estimator"], row["target"], row["bias"], row["mse"]
                    rows.setdefault(key, []).append(cells)
    except (OSError, ValueError, KeyError, csv.Error):
        return {}
    return rows


def _differs(cell: str, value: float) -> bool:
    digits = cell.partition("e")[0].replace(".", "").lstrip("-0")
    try:
        return len(digits) >= FULL_DIGITS and not math.isclose(
            float(cell), value, rel_tol=TOLERANCE
        )
    except ValueError:
        return False
