"""The choice of m: the least variance plus squared bias of one return level.

The variance is predicted from the clustering (`level_variance.py`). The bias is found by Lepski's
method: smaller m have less of it, so it shows in the gap to their levels. Both are measured in the
log of the return period, where errors are nearly symmetric and free of units.

The two directions differ. Fewer values err mostly by a level far too high, which more values cure,
so a fall counts as bias only beyond the noise. A rise counts in full: where a block's few storms
are followed by ordinary weather, the step between them looks like a heavy tail.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ...arrays import Floats, Integers
from .intervals import period_variate
from .law import Gev
from .level_variance import level_variances
from .sample import TopSample

MOST_CHOSEN = 3
"""Further values gain little on real records, and bring a bias that no record reveals."""
NOISE = 1.5
"""A fall by so many standard errors of a smaller m's level counts as noise. The two levels are
correlated, so this is about 2.5 standard errors of their gap."""
BLOCK_SHARE = 10
"""At most one value in so many of a block, or of its wet days, is taken for extreme."""
FLOOR_SHARE = 10
"""A least value that over one block in so many reaches, such as a dry day's 0, is no extreme."""
LONGEST_PERIOD = 1e9
_NO_OTHER = "the likelihood has a maximum for no other m"


class Candidate(NamedTuple):
    """One m's return level, with the standard error and the bias that the choice goes by."""

    top: int
    level: float
    predicted_error: float
    bias: float


class Choice(NamedTuple):
    top: int
    reason: str
    candidates: tuple[Candidate, ...]


def deepest_top(sample: TopSample) -> tuple[int, str]:
    """The largest m to consider, and what rules out more."""
    table = sample.table
    held = int(np.median(np.isfinite(table).sum(axis=1)))
    limits = {
        MOST_CHOSEN: "a larger m could hide a bias",
        held: f"most blocks list only {_values(held, sample)}",
    }
    if sample.series is not None:
        size = round(sample.block_size * _varying_share(sample.series))
        most = max(size // BLOCK_SHARE, 1)
        counted = f"{size} values" + (" beside the commonest" if size < sample.block_size else "")
        limits[most] = f"blocks of {counted} are too short for more than {_values(most, sample)}"
    most = min(limits)
    at_floor = (table == np.fmin.reduce(table, axis=0)).sum(axis=0)
    clear = np.flatnonzero(at_floor[:most] <= max(len(table) / FLOOR_SHARE, 2))
    untied = int(clear.max(initial=0)) + 1
    if untied < most:
        least = sample.worded("least", "greatest")
        return untied, f"{at_floor[untied]} blocks tie at the {least} value for m = {untied + 1}"
    return most, limits[most]


def choose_top(
    fits: Mapping[int, Gev], blocks: int, theta: float, period: float, limit: str
) -> Choice:
    """The best of the fits, by m, to one sample of so many blocks with the extremal index θ.

    `limit` says why there is none with a larger m.
    """
    tops, deepest = np.array(list(fits)), max(fits)
    target = min(period, LONGEST_PERIOD)
    variance = level_variances(fits[deepest].xi, theta, target, blocks)[tops - 1]
    levels = np.array([fit.return_level(target) for fit in fits.values()])
    scale, xi = np.array([(fit.scale, fit.xi) for fit in fits.values()]).T
    with np.errstate(over="ignore", invalid="ignore"):
        slopes = scale * np.exp(xi * period_variate(target))
        bias = _bias(levels, slopes, variance)
        numbers = np.column_stack([levels, slopes[-1] * np.sqrt(variance), slopes[-1] * bias])
    candidates = tuple(Candidate(m, *row) for m, row in zip(fits, numbers.tolist(), strict=True))
    best = int(np.argmin(variance + bias**2))
    if len(fits) == 1:
        reason = f"m = {deepest}, since {limit if deepest == 1 else _NO_OTHER}"
    else:
        reason = (
            f"m = {tops[best]} has the least expected error for the {period:.5g}-block level: at "
            f"an extremal index of {theta:.2f}, {_comparison(tops, variance, bias, best)}"
        ) + (f"; {limit}" if best == len(fits) - 1 else "")
    return Choice(int(tops[best]), reason, candidates)


def _varying_share(series: Floats) -> float:
    """The share of values other than one that fills most days, as 0 does in a dry climate."""
    spread = series[:: 1 + len(series) // 1_000_000]
    observed = spread[~np.isnan(spread)]
    if not len(observed):
        return 1.0
    middle = len(observed) // 2
    share = np.mean(observed != np.partition(observed, middle)[middle])
    return float(share) if share < 0.5 else 1.0


def _bias(levels: Floats, slopes: Floats, variance: Floats) -> Floats:
    """The steeper of two fits converts a fall, so that one wildly high level rules out no other."""
    gaps = levels[:, None] - levels  # from the column's m to the row's
    rises = gaps / slopes
    falls = -gaps / np.maximum(slopes[:, None], slopes) - NOISE * np.sqrt(variance)
    return np.fmax.reduce(np.tril(np.fmax(rises, falls), -1), axis=1)


def _comparison(tops: Integers, variance: Floats, bias: Floats, best: int) -> str:
    quietest = int(np.argmin(variance))
    if quietest != best:
        return (
            f"m = {tops[quietest]} would have {variance[quietest] / variance[best]:.2f} times its "
            f"variance, but shows a bias of {bias[quietest] / variance[best] ** 0.5:.1f} times its "
            "standard error"
        )
    if best == 0:
        return f"any larger m has {variance[1:].min() / variance[0]:.2f} times its variance or more"
    shown = f"it shows a bias of {bias[best] / variance[best] ** 0.5:.1f} standard errors"
    return (
        f"it has {variance[best] / variance[0]:.2f} times the variance of m = {tops[0]}, "
        f"and {shown if bias[best] else 'no smaller m contradicts it'}"
    )


def _values(count: int, sample: TopSample) -> str:
    if count == 1:
        return f"their {sample.worded('maximum', 'minimum')}"
    return f"their {count} {sample.worded('largest', 'smallest')} values"
