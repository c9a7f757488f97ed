"""Why a GEV likelihood has no maximum, and when a maximum deserves doubt."""

import numpy as np

from ...errors import InputError
from .law import Gev
from .likelihood import Terms
from .newton import CONSTANT, TOO_WIDE, UPPER_END
from .sample import TopSample

ABRUPT_END = (
    "quote the record's extreme, or fit a scale on which the values do not crowd at a bound, "
    "such as the logarithm of low flows"
)
"""The remedy where ξ is about −1 or less."""


class FitWarning(UserWarning):
    """The fit is the likelihood's maximum, but should not be taken on trust."""


def refusal(status: int, terms: Terms, sample: TopSample, top: int) -> InputError:
    least = terms.values.min()
    if status == CONSTANT:
        value = sample.spelled(least)
        return InputError(f"no GEV law fits: all values in the likelihood equal {value}")
    if status == TOO_WIDE:
        return InputError("the range of the values is beyond float64; rescale them")
    start, blocks = "the GEV likelihood has no maximum: it grows without bound", len(sample.table)
    if status == UPPER_END:
        most = terms.values.max()
        tied = int(np.count_nonzero(sample.table[:, 0] == most))
        cause = f"{tied} blocks reach it" if tied > 1 else f"there are {blocks} blocks"
        end = sample.spelled(most)
        return InputError(
            f"{start} as ξ falls below −1 and the law ends at {end} ({cause}); {ABRUPT_END}"
        )
    tied = _tied(sample, top, least)
    cause = f"{tied} blocks are tied there" if tied > 1 else f"there are {blocks} blocks"
    return InputError(
        f"{start} as ξ rises and the law begins at {_least_value(sample, least)} ({cause})"
    )


def doubts(law: Gev, terms: Terms, sample: TopSample, top: int) -> tuple[str, ...]:
    found = []
    if law.xi <= -0.5:
        found.append(
            f"ξ = {law.xi:.2f} is at most −1/2, so the law ends abruptly: quote the profile "
            "likelihood interval, which allows for that, and no standard error"
        )
    if law.xi > 0.5:
        found.append(
            f"ξ = {law.xi:.2f} is above 1/2, a tail so heavy that it has no variance: long "
            "periods' levels are very uncertain; look for a wrong value or two kinds of events"
        )
    least, blocks = terms.values.min(), len(sample.table)
    if (tied := _tied(sample, top, least)) >= max(3, blocks / 10):
        found.append(
            f"{tied} of {blocks} blocks are tied at {_least_value(sample, least)}, "
            "which no continuous law explains"
        )
    if law.xi < 0:  # a value whose weight is zero does not hold the law's end above it
        end, most = law.location - law.scale / law.xi, sample.values[:, 0].max()
        if end < most:
            short_of = f"{sample.worded('below', 'above')} the observed {sample.spelled(most)}"
            found.append(f"the fitted law ends at {sample.spelled(end)}, {short_of}")
    return tuple(found)


def _least_value(sample: TopSample, least: float) -> str:
    return f"the {sample.worded('least', 'greatest')} value, {sample.spelled(least)}"


def _tied(sample: TopSample, top: int, least: float) -> int:
    return int(np.count_nonzero(sample.table[:, top - 1] == least))
