"""What does not belong in a record: low blocks, piles, isolated extremes, spikes and long runs.

Each check holds a part of the record against the rest, so none needs a unit, a sign or a fitted
law. The limits are set so that a clean record draws a false alarm about once in a hundred.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Floats, Integers
from ..records.fill_values import chance_of_gap
from .listed_extremes import ListedSamples
from .samples import Flags, Samples

# The chances allowed for a gap below the largest one, two, … five clusters of values.
GAP_CHANCES = (1e-2, 5e-4, 5e-4, 5e-4, 5e-4)
LEAST_GAP = 1.5  # as a ratio of heights above the median
# Lengths of runs have a geometric tail. Of n runs, one is four times as long as the jth longest
# with a chance near j (j/n)³.
RUN_FACTOR = 4
LEAST_RUN = 10
WINDOW_MARGIN = 0.75  # windows have more chances to be low than blocks
PILE = 5  # times the ties of any value just below
# A smooth series moves little from step to step, and never by much more than usual.
SMOOTH_STEP = 0.75  # the mean step over the mean distance from the median; 1.4 for white noise
SMOOTH_TAIL = 6  # a large step, the 99% quantile, over the mean step; 3.2 for a normal law
SPIKE = 2  # large steps
SEASON_MARGIN = 1  # large steps, above all else in the season
SEASONS = 36  # parts of a block, of which a value is held against the nearest three


@dataclass(frozen=True, eq=False)
class Oddity:
    """`places` flags the suspect ones among the values of the blocks."""

    kind: str
    what: str
    places: Flags


def find_oddities(samples: Samples) -> list[Oddity]:
    """At most one of each kind. What an earlier one mostly covers is not named again."""
    found, named = [], np.zeros(len(samples.blocks.values), bool)
    samples, listed = replace(samples, truncation=None), isinstance(samples, ListedSamples)
    checks = [_low_blocks, _piles, _isolated_extremes, _spikes, _long_runs]
    for check in [_low_maxima, _isolated_extremes] if listed else checks:
        for oddity in check(samples):
            if (oddity.places & ~named).sum() > oddity.places.sum() / 2:
                found.append(oddity)
                named |= oddity.places
    return found


def stretches_of(flags: Flags) -> Integers:
    """The first and the last place of each stretch of flags, in rows."""
    bounds = np.flatnonzero(np.diff(flags, prepend=False, append=False)).reshape(-1, 2)
    bounds[:, 1] -= 1
    return bounds


def _low_blocks(samples: Samples) -> Iterator[Oddity]:
    """Blocks, or windows across two, whose second largest value is far below that of the others.

    On a log scale the limit is 2.5 quartile ranges below the lower quartile, which is 4 standard
    deviations of a normal law, and more for few blocks. A Fréchet law ends much sooner.
    """
    blocks, seconds = samples.blocks, samples.runs("disjoint").second_largest
    floor = np.nanmin(blocks.values)
    if (limit := _low_limit(seconds, floor)) == floor:
        return
    starts, stops = (edges[seconds < limit] for edges in samples.bounds)
    places = _covered(starts, stops, len(blocks.values))
    lower = floor + WINDOW_MARGIN * (limit - floor)
    above = np.concatenate(([0], np.cumsum((blocks.values >= lower) | places)))
    windows = above[blocks.size :] - above[: -blocks.size] < 2
    starts = np.flatnonzero(windows & samples.kept_windows)
    places |= _covered(starts, starts + blocks.size, len(places))
    if places.any():
        least, usual = samples.runs("sliding").second_largest.min(), np.median(seconds)
        side, rank = ("below", "largest") if samples.sign > 0 else ("above", "smallest")
        what = (
            f"a block is far {side} the rest, with a second {rank} value of "
            f"{samples.own(least):g} where {samples.own(usual):g} is usual"
        )
        yield Oddity("low-block", what, places)


def _low_maxima(samples: Samples) -> Iterator[Oddity]:
    """The same for listed maxima, none negative. They scatter further down than second values."""
    maxima = samples.observed.largest
    if maxima.min() < 0:
        return
    if (low := maxima < min(_low_limit(maxima, 0), np.median(maxima) / 5)).any():
        starts, stops = (edges[low] for edges in samples.bounds)
        usual = samples.own(np.median(maxima))
        what = f"{_listed(np.unique(maxima[low]), samples)} is far from the usual {usual:g}"
        yield Oddity("low-block", what, _covered(starts, stops, len(samples.blocks.values)))


def _low_limit(statistics: Floats, floor: float) -> float:
    low, middle, high = np.quantile(statistics - floor, [0.25, 0.5, 0.75])
    if low <= 0:
        return floor
    return float(floor + min(low * (low / high) ** (2.5 + 15 / len(statistics)), middle / 2))


def _piles(samples: Samples) -> Iterator[Oddity]:
    """A value as high as a block's maximum that is far more common than those just below it."""
    values = samples.blocks.values
    distinct, counts = np.unique(values[~np.isnan(values)], return_counts=True)
    # Minima often lie near the bulk, where round numbers pile up, so only the lowest one counts.
    high = distinct >= (np.median(samples.observed.largest) if samples.sign > 0 else distinct[-1])
    piles = [
        distinct[i]
        for i in np.flatnonzero(high & (counts >= 2 * PILE))
        if i >= 10 and counts[i] >= PILE * counts[i - 10 : i].max()
    ]
    if piles:
        places = np.isin(values, piles)
        what = (
            f"{_listed(piles, samples)} is repeated like a code or a gauge's limit, "
            f"{places.sum():,} times"
        )
        yield Oddity("repeated-value", what, places)


def _isolated_extremes(samples: Samples) -> Iterator[Oddity]:
    """The largest values, if the tail below them would hardly leave such a gap.

    The maxima of twelfths of a block stand for the values, so that a cluster counts once.
    """
    values = samples.blocks.values
    if isinstance(samples, ListedSamples):
        peaks = np.sort(samples.observed.largest)[::-1]
        heights = peaks[: len(peaks) // 2] - peaks[-1]
    else:
        twelfths = np.arange(0, len(values), max(samples.blocks.size // 12, 1))
        peaks = np.fmax.reduceat(values, twelfths)
        peaks = np.sort(peaks[~np.isnan(peaks)])[::-1]
        heights = peaks[: len(peaks) // 4] - np.nanmedian(values)
    heights = heights[heights > 0]
    for count, chance in reversed(list(enumerate(GAP_CHANCES[: len(heights) // 4], 1))):
        wide = heights[count - 1] > LEAST_GAP * heights[count]
        if wide and chance_of_gap(heights, count) < chance:
            places = values > peaks[count]
            side = "above" if samples.sign > 0 else "below"
            what = (
                f"{_listed(np.unique(values[places])[::-1], samples)} is far {side} all other "
                f"values, which reach {samples.own(peaks[count]):g}"
            )
            yield Oddity("isolated-extreme", what, places)
            return


def _spikes(samples: Samples) -> Iterator[Oddity]:
    """One or two values of a smooth series, far above both neighbours and the rest of the season.

    Rain, gusts and flashy rivers jump by nature, so they are not examined.
    """
    values = samples.blocks.values
    places = np.zeros(len(values), bool)
    for lag in (1, 2):
        steps = np.abs(values[lag:] - values[:-lag])
        if len(steps := steps[~np.isnan(steps)]) < 1000:
            return
        large = np.quantile(steps, 0.99)
        if lag == 1:
            margin = SEASON_MARGIN * large
            spread = np.nanmean(np.abs(values - np.nanmedian(values)))
            if not 0 < large / SMOOTH_TAIL < steps.mean() < SMOOTH_STEP * spread:
                return
        padded = np.pad(values, lag, constant_values=np.nan)
        places |= values - np.fmax(padded[: -2 * lag], padded[2 * lag :]) > SPIKE * large
    if places.any():
        places &= values > _seasonal_records(samples.without(places)) + margin
    if places.any():
        side = "above" if samples.sign > 0 else "below"
        what = (
            f"{_listed(np.unique(values[places])[::-1], samples)} is a spike in a smooth series, "
            f"far {side} its neighbours and all else in its season"
        )
        yield Oddity("spike", what, places)


def _seasonal_records(samples: Samples) -> Floats:
    """For each place, the largest value at about that point of any block."""
    values, length = samples.blocks.values, np.diff(samples.blocks.edges).mean()
    seasons = (np.arange(len(values)) * SEASONS / length).astype(int) % SEASONS
    records = np.full(SEASONS, np.nan)
    np.fmax.at(records, seasons, values)
    nearby: Floats = np.fmax.reduce([np.roll(records, shift) for shift in (-1, 0, 1)])
    return nearby[seasons]


def _long_runs(samples: Samples) -> Iterator[Oddity]:
    """Runs of one value that far outlast the others. Dry spells are held against dry spells."""
    values, size = samples.blocks.values, samples.blocks.size
    starts = np.flatnonzero(np.append(True, values[1:] != values[:-1]))
    lengths, levels = np.diff(starts, append=len(values)), values[starts]
    floor = np.nanmin(values)
    dry = (levels == 0) | ((levels == floor) & ((values == floor).mean() > 0.1) & (floor > 0))
    # A slow record that is rounded lingers: such a run begins and ends with the least step.
    jumps = ~(np.abs(np.diff(levels)) < 1.5 * np.nanmin(np.diff(np.unique(levels)), initial=np.inf))
    abrupt = dry | np.append(False, jumps) | np.append(jumps, False)
    weights = np.where(abrupt, lengths, lengths / RUN_FACTOR)
    others = ~dry & ~np.isnan(levels)
    for kind, among, rank, least in (
        ("constant-run", others, 20, LEAST_RUN),
        ("dry-run", dry, 5, max(size // 4, LEAST_RUN)),
    ):
        usual = np.sort(lengths[among])[-rank] if among.sum() >= rank else 1
        if (long := among & (weights >= max(RUN_FACTOR * usual, least))).any():
            what = (
                f"the record stays at {_listed(np.unique(levels[long]), samples)} for "
                f"{lengths[long].max():,} values in a row, far longer than elsewhere"
            )
            yield Oddity(kind, what, np.repeat(long, lengths))


def _covered(starts: Integers, stops: Integers, length: int) -> Flags:
    opened, closed = (np.bincount(edges, minlength=length + 1) for edges in (starts, stops))
    return np.cumsum(opened - closed)[:length] > 0


def _listed(values: Floats | list[float], samples: Samples) -> str:
    return " or ".join([*(f"{samples.own(it):g}" for it in values[:3]), *["…"] * (len(values) > 3)])
