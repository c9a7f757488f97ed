"""Numbers that mark a missing value, told from measurements by where they lie.

A fill value stands apart at one end of the data. What gives it away is that it repeats there, that
no tail could reach it, or that it is spelled like a code. In rain, any negative number is one.
The order of the values plays no part.
"""

import re

import numpy as np

from ..arrays import Floats, Integers

MOST_CODES = 6  # at each end
NEIGHBOURS = 10  # distinct values that show the usual spacing and the usual number of ties
TAIL = 50  # values that show the weight of a tail
_CODE_DIGITS = re.compile(r"9{3,}|3276[678]|6553[45]|2147484")  # nines, or an integer type's end


def fill_values(values: Floats, reach: float = 1.5) -> list[float]:
    """The fill values, in order. One spelled like a code is `reach` times any measurement."""
    distinct, counts = np.unique(values[~np.isnan(values)], return_counts=True)
    high = _apart(distinct[::-1], counts[::-1], reach)
    rest, counts = distinct[: len(distinct) - high], counts[: len(counts) - high]
    low = _apart(-rest, counts, reach)
    low += _negative_in_rain(rest[low:], counts[low:])
    found = [*rest[:low].tolist(), *distinct[len(rest) :].tolist()]
    return [code for code in found if code != 99 or (values == code).sum() > 2]  # 99 mm is rain


def chance_of_gap(falling: Floats, count: int) -> float:
    """How often a Pareto tail leaves so wide a gap below its `count` largest values.

    There the terms i log(Xᵢ/Xᵢ₊₁) are independent exponentials of one mean (Rényi), so the ratio of
    one to the sum of m later ones exceeds t with probability (1 + t)^−m, whatever α is.
    """
    logs = np.log(falling[falling > 0][: count + TAIL + 1])
    terms = -np.diff(logs) * np.arange(1, len(logs))
    later = terms[count:]
    return float((1 + terms[count - 1] / later.sum()) ** -len(later)) if later.any() else 1.0


def _apart(falling: Floats, counts: Integers, reach: float) -> int:
    """How many of the largest values are fills. Each is held against those that would remain."""
    for number in range(min(MOST_CODES, int((falling > 0).sum())), 0, -1):
        rest, ties = falling[number:], counts[number:]
        if all(
            _spelled_as_code(value, rest, reach)
            or _repeats_apart(value, count, rest, ties)
            or _beyond_any_tail(value, rest)
            for value, count in zip(
                falling[number - 1 :: -1], counts[number - 1 :: -1], strict=True
            )
        ):
            return number
    return 0


def _spelled_as_code(value: float, rest: Floats, reach: float) -> bool:
    digits = f"{value:.7g}".split("e")[0].replace(".", "")
    spelled = value in (99, 1e20) or (value > 99 and bool(_CODE_DIGITS.fullmatch(digits)))
    return spelled and value > reach * rest[:1].max(initial=0)


def _repeats_apart(value: float, count: int, rest: Floats, ties: Integers) -> bool:
    if len(rest) <= NEIGHBOURS or value - rest[0] <= rest[0] - rest[NEIGHBOURS]:
        return False
    return bool(count >= 3 * np.median(ties[:NEIGHBOURS]))


def _beyond_any_tail(value: float, rest: Floats) -> bool:
    if len(rest) <= NEIGHBOURS or value / 1000 <= max(abs(rest[0]), abs(rest[len(rest) // 2])):
        return False
    return chance_of_gap(np.append(value, rest[: TAIL + 1]) - rest[len(rest) // 2], 1) < 1e-9


def _negative_in_rain(rising: Floats, counts: Integers) -> int:
    """How many of the least values are codes below a floor of zeros. Tiny ones are rounding."""
    negative = int((rising < 0).sum())
    return int((rising <= -0.5).sum()) if negative <= 3 and _is_rain(rising, counts) else 0


def _is_rain(distinct: Floats, counts: Integers) -> bool:
    """Whether zero is a floor: a tenth of the values at or above it, and twice as common as any."""
    zeros, positive = counts[distinct == 0].sum(), counts[distinct > 0]
    return bool(len(positive) > NEIGHBOURS and zeros >= max(positive.sum() / 9, 2 * positive.max()))
