"""Read a finished study."""

import csv
import math
from collections.abc import Iterable, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import InputError, choose
from ..files import write_text
from .design import Experiment, GevSetting, Setting
from .estimates import Estimates, Target
from .gev import GevEstimates, summarize_gev
from .plan import Part
from .store import TABLE, Place, Store
from .table import as_csv, summarize

FULL_DIGITS = 13
TOLERANCE = 1e-10
_KEY = ("model", "alpha", "block_size", "length", "rho0_block_size")


class Results:
    """The stored estimates of a study, and the table computed from them.

    Args:
        store: the study's files. Use `load_study` to open them.
    """

    def __init__(self, store: Store) -> None:
        self.seed = store.seed
        self.experiments = {experiment.name: experiment for experiment in store.experiments}
        self._store = store
        self._arrays = {part: self._read(part) for part in store.parts}

    def rows(self, experiment: str | None = None) -> list[Any]:
        """The rows of all experiments or of one, each a `Row`, or in a GEV study a `GevRow`."""
        if experiment is None:
            return list(self._table)
        return [
            row
            for estimates in self.estimates(experiment)
            for row in _summarize(self.experiments[experiment], estimates)
        ]

    def estimates(self, experiment: str) -> list[Estimates]:
        """The estimates in every replication, for each setting of an experiment."""
        design = self._experiment(experiment)
        return [self._estimates(setting, design.replications, 0) for setting in design.settings]

    def bootstrap_errors(
        self, experiment: str, estimator: str, target: Target = "shape"
    ) -> np.ndarray:
        """Circular bootstrap estimates minus their centre, by setting, run and resample."""
        design = self._experiment(experiment)
        if not design.bootstrap_runs:
            raise InputError(f"experiment {experiment} has no bootstrap runs")
        runs = (
            self._estimates(s, design.bootstrap_runs, design.resamples) for s in design.settings
        )
        values = np.array([estimates.values(estimator, target) for estimates in runs])
        return values[..., 1:] - values[..., :1]

    def write_table(self, path: str | Path) -> None:
        write_text(path, as_csv(self._table))

    def doubtful_chunks(self) -> list[Place]:
        """The chunks without a checksum whose estimates the stored table contradicts."""
        store = self._store
        if store.format != 1:
            return []
        stored = [
            (design.replications, estimates)
            for design in store.experiments
            for estimates in self.estimates(design.name)
        ]
        doubted = _contradicted(store.directory / TABLE, stored)
        return [
            (part, chunk)
            for part, chunk in store.places
            if any((part.replications, setting) in doubted for setting in part.settings)
            and not (part.resamples or store.is_checked(part, chunk))
        ]

    @cached_property
    def _table(self) -> list[Any]:
        return [row for experiment in self.experiments for row in self.rows(experiment)]

    def _experiment(self, name: str) -> Experiment:
        return self.experiments[choose("experiment", name, self.experiments)]

    def _estimates(self, setting: Setting, replications: int, resamples: int) -> Estimates:
        for part, array in self._arrays.items():
            sized = (part.replications, part.resamples) == (replications, resamples)
            if sized and setting in part.settings:
                column = array[:, part.settings.index(setting)]
                return as_estimates(setting, self._store.names(part), column)
        raise InputError(f"the study in {self._store.directory} is damaged: it lacks {setting}")

    def _read(self, part: Part) -> np.ndarray:
        chunks = []
        for chunk in part.chunks:
            if (array := self._store.read(part, chunk)) is None:
                path = self._store.path(part, chunk)
                cause = f", since {path.name} is damaged" * path.exists()
                raise InputError(
                    f"the study in {self._store.directory} is unfinished{cause}; "
                    "run it again to resume"
                )
            chunks.append(array)
        return np.concatenate(chunks)


def as_estimates(setting: Setting, names: Sequence[str], array: np.ndarray) -> Estimates:
    if isinstance(setting, GevSetting):
        return GevEstimates.of(setting, names, array)
    return Estimates.from_array(setting, names, array)


def _summarize(experiment: Experiment, estimates: Estimates) -> Iterable[Any]:
    if isinstance(estimates, GevEstimates):
        return summarize_gev(experiment, estimates)
    return summarize(experiment, estimates)


def load_study(directory: str | Path) -> Results:
    """The results that `run_study` or `toptwo simulate` stored in `directory`.

    Args:
        directory: the folder of the study.
    """
    results = Results(Store.open(directory))
    if results.doubtful_chunks():
        raise InputError(
            f"the study in {directory} is damaged: its chunks no longer give its {TABLE}; "
            "run it again to repair it"
        )
    return results


def _contradicted(table: Path, stored: Iterable[tuple[int, Estimates]]) -> set[tuple[int, Setting]]:
    """The replication counts and settings whose estimates no longer give the numbers in `table`.

    Chunks of format 1 have no checksum, but a finished study's table is a witness to them. A
    changed estimate moves both the bias and the MSE of its row. A table that is itself damaged, or
    that a spreadsheet has rounded, says nothing.
    """
    rows, found = _read_table(table), set()
    for replications, estimates in stored:
        key = *(str(getattr(estimates.setting, name)) for name in _KEY), str(replications)
        for estimator, target, bias, mse in rows.get(key, ()):
            if estimator in estimates.shape:
                with np.errstate(over="ignore", invalid="ignore"):
                    errors = estimates.errors(estimator, "shape" if target == "shape" else "scale")
                    if _differs(bias, errors.mean()) and _differs(mse, (errors**2).mean()):
                        found.add((replications, estimates.setting))
    return found


def _read_table(table: Path) -> dict[tuple[str, ...], list[tuple[str, ...]]]:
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
