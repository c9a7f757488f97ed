"""`root` and `minimum`: scan the whole range, then refine."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from . import arithmetic as ar
from . import scanning
from .arithmetic import Near, Value
from .outcomes import Imprecise, NoValue, Undefined
from .scanning import Body, Sample

MAX_VALLEYS = 200


def root(body: Body, low: Value, high: Value, hints: Sequence[Any]) -> Value:
    """The one sign change in the range, which must be at a zero."""
    samples = _survey(body, low, high, hints)
    changes = scanning.sign_changes([*samples, *scanning.dips(body, samples)])
    if len(changes) != 1:
        blurred = any(not it.y and it.error > ar.NOTHING for it in samples)
        raise Imprecise if blurred and not changes else Undefined
    place, is_zero = scanning.close_in(body, *changes[0])
    if not is_zero:
        raise Undefined
    return place


def minimum(body: Body, low: Value, high: Value, corners: list[Value], hints: list[Any]) -> Value:
    """The least of the values at the ends, at the corners and on the floor of each valley."""
    if ar.subtract(high, low) == 0:
        return body(low)
    samples = _survey(body, low, high, [*hints, *map(ar.centre, corners)])
    candidates = [body(x) for x in (low, high, *corners)]
    for a, m, b in sorted(scanning.valleys(samples), key=lambda it: it[1].y)[:MAX_VALLEYS]:
        _, y, error = scanning.descend(body, a, m, b)
        if max(a.y, b.y) - m.y < (m.y - y) / 2**40 and error > ar.size(y) - 20:
            raise Undefined  # the valley is a pole
        candidates.append(Near(y, error))
    return ar.least(candidates)


def _survey(body: Body, low: Value, high: Value, hints: Sequence[Any]) -> list[Sample]:
    """Samples over the range. The body may fail at single points, but not along a stretch."""
    if ar.sign(ar.subtract(high, low)) <= 0:
        raise Undefined
    ends = ar.centre(low), ar.centre(high)
    found = scanning.survey(body, [*scanning.grid(*ends, hints), *ends])
    for a, b in pairwise(found):
        if isinstance(a, NoValue) and isinstance(b, NoValue):
            raise b
    return [it for it in found if isinstance(it, Sample)]
