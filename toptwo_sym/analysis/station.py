"""Return levels of any record: the GEV answer, and the case study of Section 7."""

import re
import warnings
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..errors import InputError, choose, shorten
from ..estimate import INTERVALS
from ..estimate.checks import as_count, as_positive
from ..estimate.gev.sample import MOST_TOP
from ..estimate.resampling import Seed, as_generator
from ..records.extremes import Extremes, as_extremes
from ..records.notes import GapNote
from ..records.record import Record, as_record
from .answer import Analysis, GevNote, SuspectNote
from .blocking import as_months, cut
from .diagnostics import LEAST_BLOCKS
from .durations import RunningMeans
from .frechet_test import frechet_test
from .gev_levels import PERIOD, GevLevels, attempt
from .leaving_out import LeaveOut, leave_out_of, without_fills
from .listed_extremes import ListedSamples, listed_samples
from .paper_fits import PaperMethod, dry_blocks, out_of_reach
from .record_warnings import cautions, thinly_covered
from .samples import Samples
from .suspects import FEW_STRETCHES, Law, find_suspects
from .trend import trend_test, with_trend

MAX_DRAWS = 100_000
FEW_DRAWS = 200
_SIGNED_UNIT = re.compile(r"(°|deg(rees?)?)?[ _]?(c|f|celsius|fahrenheit)", re.IGNORECASE)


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
    duration: int = 1,
    trend: bool = False,
    year: float | None = None,
) -> Analysis:
    """Fit the GEV law, and the five estimators of Section 7. NaN and absent dates are gaps.

    Args:
        series: an array, or a pandas Series whose index may hold dates. It may also hold one value
            a year, or be a table with a row of largest values for each year.
        block_size: a number of values, `year` (the default with dates), or months such as `oct-sep`
            for water years and `jun-aug` or `JJA` for a season. 1 says that the values are maxima.
        rho0: as in `fit`, for the Fréchet fits.
        coverage: blocks and sliding windows with a smaller share of their values are left out.
        draws: of the bootstrap; 0 skips it, and all intervals.
        seed: the seed of the random numbers.
        truncation: as in `fit`, for the Fréchet fits.
        rho0_block_size: as in `fit`, for the Fréchet fits.
        leave_out: years, or without dates numbers of blocks, as in `1990` or `"1990,2001-2003"`.
        top: m, how many of each block's largest values enter the GEV fit: 1 to 10, or `auto`.
        minima: study the smallest values. All results keep the sign of the data.
        interval: of the Fréchet fits: `pivotal`, or the paper's `basic`.
        duration: fit the running means of so many values, such as 7 for the seven-day low flow.
        trend: fit a line in the GEV location, and give the levels of `year`, by default the last.
        year: the year whose levels are given, where there is a trend.

    >>> from toptwo_sym.processes import Pareto
    >>> series = Pareto(alpha=3).sample(20_000, seed=1)
    >>> result = analyse(series, block_size=100, draws=0)
    >>> round(result.gev.return_level(100))  # the truth is 21.5
    19
    """
    draws = as_count("the number of bootstrap draws", draws, 0)
    if draws == 1 or draws > MAX_DRAWS:
        raise InputError(f"the bootstrap takes from 2 to {MAX_DRAWS:,} draws, or 0 for none")
    choose("interval", interval, INTERVALS)
    if year is not None and not trend:
        raise InputError("`year` needs `trend=True`: without a trend, all years have one level")
    random, record = as_generator(seed), record_of(series, block_size, minima, duration)
    attrs = series.attrs if isinstance(series, pd.Series | pd.DataFrame) else {}
    known = attrs.get("format") or attrs.get("codes_known")
    record, fills = (record, []) if known else without_fills(record)
    gaps = attrs.get("gaps", ())
    notes = [GapNote(note) if note in gaps else note for note in attrs.get("warnings", ())]
    notes += [*record.warnings, *fills]
    samples = samples_of(record, block_size, coverage, truncation, minima)
    measured, left_out = leave_out_of(record, samples, leave_out)
    require_blocks(measured, bool(left_out), notes)
    means = RunningMeans.checked(record, duration, measured.blocks.size)
    samples = means.of(measured)
    require_blocks(
        samples, bool(left_out), [GapNote("a running mean with a gap counts as missing")]
    )

    method = PaperMethod(rho0, rho0_block_size, truncation)
    method.check(samples)
    levels = GevLevels(samples, as_top(top, samples), floor_of(record))
    levels = with_trend(levels, record, year) if trend else levels

    def refit(rest: Samples) -> tuple[Law | None, GevLevels | None]:
        rest = means.of(rest)
        return method.botw(rest), attempt(replace(levels, samples=rest))[0]

    suspects = find_suspects(record, measured, refit)  # means would hide a faulty value
    record = means.record()
    unit = "years" if record.dated else "blocks"
    notes += [SuspectNote(suspect.warning(PERIOD, unit)) for suspect in suspects]
    (gev, gev_failure), paper = attempt(levels), method.run(samples, draws, random)
    failure = paper.failure and (dry_blocks(samples, suspects) or paper.failure)
    if not (gev or paper.fits):
        causes = [f"the GEV law cannot be fitted: {gev_failure}"]
        causes += [] if out_of_reach(samples) else [f"Nor can the Fréchet law: {failure}"]
        few = [suspect for suspect in suspects if len(suspect.dates) <= FEW_STRETCHES]
        causes += [f"Note that {suspect.warning(PERIOD, unit)}" for suspect in few[:1]]
        raise InputError(". ".join(causes))

    notes += cautions(record, samples, trend)
    notes += thinly_covered(record, samples, trend) if paper.fits else []
    if gev:
        notes += map(GevNote, gev.cautions(PERIOD))
    else:
        notes.append(f"the GEV law cannot be fitted: {gev_failure}")
    drift = trend_test(samples.sign * samples.observed.largest)
    notes += [drift.warning(minima)] if drift.found and not trend else []
    test = frechet_test(samples.runs("disjoint")) if paper.fits else None
    if test and test.rejected:
        notes.append(test.warning)
    if paper.bootstraps and draws < FEW_DRAWS:
        notes.append(f"with only {draws} bootstrap draws, the intervals are rough")
    for note in notes:
        warnings.warn(str(note), RecordWarning, stacklevel=2)
    return Analysis(
        paper.fits,
        paper.bootstraps,
        paper.rho0,
        paper.rho0_block_size,
        tuple(map(str, notes)),
        record,
        samples,
        suspects,
        left_out,
        reading=tuple(attrs.get("notes", ())),
        warning_kinds=tuple(map(type, notes)),
        gev=gev,
        gev_failure=gev_failure,
        frechet_test=test,
        frechet_failure=failure,
        interval=interval if draws else None,
        duration=means.duration,
        duration_name=means.name,
        trend_test=drift,
    )


def record_of(
    data: Any, block_size: int | str | None, minima: bool = False, duration: int = 1
) -> Record:
    """A whole series, or only the extremes of blocks. A block size of 1 declares the latter."""
    months, declared = as_months(block_size), str(block_size).strip() == "1"
    first_month = months[0] if months and months[1] == 12 and block_size else None
    extremes = as_extremes(data, declared, by_years=months is not None, first_month=first_month)
    if extremes is None:
        by_days = months is not None and duration == 1  # otherwise the single values count
        return as_record(data, sign=(-1 if minima else 1) if by_days else None)
    if not declared and (months is None or months[1] < 12):
        holds = "one value a year" if extremes.depth == 1 else "the extremes of its blocks"
        raise InputError(
            f"the record already holds {holds}; `block_size` {shorten(block_size)} needs the "
            "whole series"
        )
    return extremes


def samples_of(
    record: Record,
    block_size: int | str | None,
    coverage: float,
    truncation: float | None,
    minima: bool,
) -> Samples:
    """Minima are negated here, so that all else deals with maxima."""
    sign, coverage = -1 if minima else 1, as_positive("coverage", coverage, 1)
    if isinstance(record, Extremes):
        return listed_samples(record, sign)
    blocks = cut(record, block_size)
    if minima:
        blocks = replace(blocks, values=-blocks.values)
    return Samples(blocks, coverage, truncation, sign)


def as_top(top: int | str, samples: Samples) -> int | str:
    text, most = str(top).strip(), min(MOST_TOP, samples.blocks.size)
    if text == "auto":
        return text
    if text not in map(str, range(1, most + 1)):
        allowed = f"from 1 to {most}" if most > 1 else "1, as each block has one value"
        raise InputError(f"`top` must be auto or {allowed}, not {shorten(top)}")
    return int(text)


def floor_of(record: Record) -> float:
    """A record without a negative value is taken for a positive quantity, unless it is in °C."""
    signed = np.nanmin(record.values) < 0 or _SIGNED_UNIT.fullmatch(record.unit)
    return -np.inf if signed else 0.0


def require_blocks(samples: Samples, left_out: bool, notes: list[str]) -> None:
    kept, total = int(samples.kept.sum()), len(samples.kept)
    if kept >= LEAST_BLOCKS:
        return
    found = f"{kept} {samples.blocks.description}"
    if isinstance(samples, ListedSamples):
        remedy = "; give a shorter `leave_out`" * left_out
        raise InputError(f"too few blocks: {found}, and {LEAST_BLOCKS} are needed{remedy}")
    if total >= LEAST_BLOCKS:
        found = f"{found} of {total} have {100 * samples.coverage:g}% of their values"
    remedy = "a lower `coverage`" if total >= LEAST_BLOCKS else "a smaller `block_size`"
    remedy += " or a shorter `leave_out`" * left_out
    causes = "".join(f" ({note})" for note in notes if isinstance(note, GapNote))
    raise InputError(
        f"too few blocks: {found}, and {LEAST_BLOCKS} are needed; give {remedy}{causes}"
    )
