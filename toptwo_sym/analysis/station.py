"""Return levels of any record: the GEV answer, and the case study of Section 7."""

import warnings
from dataclasses import replace

import pandas as pd
from numpy.typing import ArrayLike

from ..errors import InputError, choose
from ..estimate import INTERVALS
from ..estimate.checks import as_count
from ..estimate.resampling import Seed, as_generator
from .answer import Analysis
from .frechet_test import frechet_test
from .gev_levels import PERIOD, GevLevels, attempt
from .leaving_out import LeaveOut, leave_out_of, without_fills
from .paper_fits import PaperMethod, dry_blocks, out_of_reach
from .preparing import as_top, floor_of, record_of, require_blocks, samples_of
from .record_warnings import cautions
from .suspects import FEW_STRETCHES, find_suspects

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
    top: int | str = "auto",
    minima: bool = False,
    interval: str = "pivotal",
) -> Analysis:
    """Fit the GEV law, and the five estimators of Section 7. NaN and absent dates are gaps.

    series: an array, or a pandas Series whose index may hold dates. It may also hold one value a
        year, or be a table with a row of largest values for each year.
    block_size: a number of values, `year` (the default with dates), or months such as `oct-sep`
        for water years and `jun-aug` or `JJA` for a season. 1 says that the values are maxima.
    coverage: blocks and sliding windows with a smaller share of their values are left out.
    draws: of the bootstrap; 0 skips it, and all intervals.
    rho0, truncation, rho0_block_size: as in `fit`, for the Fréchet fits.
    leave_out: years, or without dates numbers of blocks, as in `1990` or `"1990,2001-2003"`.
    top: m, how many of each block's largest values enter the GEV fit: 1 to 10, or `auto`.
    minima: study the smallest values. All results keep the sign of the data.
    interval: of the Fréchet fits: `pivotal`, or the paper's `basic`.
    """
    draws = as_count("the number of bootstrap draws", draws, 0)
    if draws == 1 or draws > MAX_DRAWS:
        raise InputError(f"the bootstrap takes from 2 to {MAX_DRAWS:,} draws, or 0 for none")
    choose("interval", interval, INTERVALS)
    random, record = as_generator(seed), record_of(series, block_size)
    attrs = series.attrs if isinstance(series, pd.Series | pd.DataFrame) else {}
    known = attrs.get("format") or attrs.get("codes_known")
    record, fills = (record, []) if known else without_fills(record)
    notes = [*attrs.get("warnings", ()), *fills]
    samples = samples_of(record, block_size, coverage, truncation, minima)
    samples, left_out = leave_out_of(record, samples, leave_out)
    require_blocks(samples, bool(left_out), notes)

    method = PaperMethod(rho0, rho0_block_size, truncation)
    method.check(samples)
    levels = GevLevels(samples, as_top(top, samples), floor_of(record))
    suspects = find_suspects(
        record, samples, lambda rest: (method.botw(rest), attempt(replace(levels, samples=rest))[0])
    )
    unit = "years" if record.dated else "blocks"
    notes += [suspect.warning(PERIOD, unit) for suspect in suspects]
    (gev, gev_failure), paper = attempt(levels), method.run(samples, draws, random)
    failure = paper.failure and (dry_blocks(samples, suspects) or paper.failure)
    if not (gev or paper.fits):
        causes = [f"the GEV law cannot be fitted: {gev_failure}"]
        causes += [] if out_of_reach(samples) else [f"Nor can the Fréchet law: {failure}"]
        few = [suspect for suspect in suspects if len(suspect.dates) <= FEW_STRETCHES]
        causes += [f"Note that {suspect.warning(PERIOD, unit)}" for suspect in few[:1]]
        raise InputError(". ".join(causes))

    notes += cautions(record, samples)
    notes += gev.cautions(PERIOD) if gev else [f"the GEV law cannot be fitted: {gev_failure}"]
    test = frechet_test(samples.runs("disjoint")) if paper.fits else None
    if test and test.rejected:
        notes.append(test.warning)
    if paper.bootstraps and draws < FEW_DRAWS:
        notes.append(f"with only {draws} bootstrap draws, the intervals are rough")
    for note in notes:
        warnings.warn(note, RecordWarning, stacklevel=2)
    return Analysis(
        paper.fits,
        paper.bootstraps,
        paper.rho0,
        paper.rho0_block_size,
        tuple(notes),
        record,
        samples,
        suspects,
        left_out,
        reading=tuple(attrs.get("notes", ())),
        gev=gev,
        gev_failure=gev_failure,
        frechet_test=test,
        frechet_failure=failure,
        interval=interval if draws else None,
    )
