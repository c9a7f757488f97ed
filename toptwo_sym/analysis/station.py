"""The case study of Section 7 on any record."""

import warnings
from functools import partial

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..errors import InputError
from ..estimate.checks import as_count, as_positive, as_rho0
from ..estimate.resampling import Seed, as_generator
from ..records.record import as_record
from .blocking import cut
from .diagnostics import LEAST_BLOCKS
from .fits import estimate_rho0, fit_five, refit_botw, resample_five, samples_for_rho0
from .leaving_out import LeaveOut, leave_out_of, without_fills
from .record_warnings import cautions
from .result import PERIOD, Analysis
from .samples import Samples
from .suspects import Suspect, find_suspects

MAX_DRAWS = 100_000
FEW_DRAWS = 200


class RecordWarning(UserWarning):
    """Something about a record that bears on its fits. `Analysis.warnings` keeps the texts."""


def analyse(
    series: ArrayLike,
    block_size: int | str | None = None,
    *,
    rho0: float | None = None,
    coverage: float = 0.9,
    draws: int = 1000,
    seed: Seed = 0,
    truncation: float | None = None,
    rho0_block_size: int | None = None,
    leave_out: LeaveOut = None,
) -> Analysis:
    """Fit and bootstrap the five estimators of Section 7. NaN and absent dates are gaps.

    series: an array, or a pandas Series whose index may hold dates.
    block_size: a number of values, `year` (the default with dates), or months such as `oct-sep`
        for water years and `jun-aug` or `JJA` for a season.
    coverage: blocks and sliding windows with a smaller share of their values are left out.
    draws: of the bootstrap; 0 skips it.
    rho0, truncation, rho0_block_size: as in `fit`.
    leave_out: years, or without dates numbers of blocks, as in `1990` or `"1990,2001-2003"`.
    """
    draws = as_count("the number of bootstrap draws", draws, 0)
    if draws == 1 or draws > MAX_DRAWS:
        raise InputError(f"the bootstrap takes from 2 to {MAX_DRAWS:,} draws, or 0 for none")
    if rho0 is not None and rho0_block_size is not None:
        raise InputError("rho0_block_size applies only where rho0 is estimated")
    random, record = as_generator(seed), as_record(series)
    attrs = series.attrs if isinstance(series, pd.Series) else {}
    known = attrs.get("format") or attrs.get("codes_known")
    record, fills = (record, []) if known else without_fills(record)
    notes = [*attrs.get("warnings", ()), *fills]
    samples = Samples(cut(record, block_size), as_positive("coverage", coverage, 1), truncation)
    samples, left_out = leave_out_of(record, samples, leave_out)
    _require_blocks(samples, bool(left_out), notes)

    refit = partial(refit_botw, rho0=rho0, rho0_block_size=rho0_block_size)
    for_rho0 = None
    if rho0 is None:
        for_rho0 = samples_for_rho0(samples, rho0_block_size)
        rho0 = estimate_rho0(for_rho0)
    rho0 = float(as_rho0(rho0))
    suspects, unit = find_suspects(record, samples, refit), "years" if record.dated else "blocks"
    _refuse_dry_blocks(samples, suspects, unit)
    fits = fit_five(samples, rho0)
    bootstraps = resample_five(samples, fits, for_rho0, draws, random) if draws else {}

    notes += [suspect.warning(PERIOD, unit) for suspect in suspects]
    notes += cautions(record, samples, fits)
    if 0 < draws < FEW_DRAWS:
        notes.append(f"with only {draws} bootstrap draws, the intervals are rough")
    for note in notes:
        warnings.warn(note, RecordWarning, stacklevel=2)
    size = for_rho0.blocks.size if for_rho0 else None
    reading = tuple(attrs.get("notes", ()))
    return Analysis(
        fits, bootstraps, rho0, size, tuple(notes), record, samples, suspects, left_out, reading
    )


def _refuse_dry_blocks(samples: Samples, suspects: tuple[Suspect, ...], unit: str) -> None:
    """Name the few blocks that keep a record from being fitted. Many call for larger blocks."""
    values = samples.blocks.values
    dry = ("low-block", "dry-run") if np.nanmin(values) == 0 else ()
    for suspect in suspects:
        few = len(suspect.dates) <= 5 or suspect.count < len(values) / 5
        cures = suspect.law_without or suspect.kind in dry
        if few and cures and samples.runs("sliding").second_largest.min() <= 0:
            raise InputError(f"the Fréchet law cannot be fitted: {suspect.warning(PERIOD, unit)}")


def _require_blocks(samples: Samples, left_out: bool, notes: list[str]) -> None:
    kept, total = int(samples.kept.sum()), len(samples.kept)
    if kept >= LEAST_BLOCKS:
        return
    found = f"{kept} {samples.blocks.description}"
    if total >= LEAST_BLOCKS:
        found = f"{found} of {total} have {100 * samples.coverage:g}% of their values"
    remedy = "a lower --coverage" if total >= LEAST_BLOCKS else "a smaller --block-size"
    remedy += " or a shorter --leave-out" * left_out
    causes = "".join(f" ({note})" for note in notes if "as missing" in note)
    raise InputError(
        f"too few blocks: {found}, and {LEAST_BLOCKS} are needed; give {remedy}{causes}"
    )
