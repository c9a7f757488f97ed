"""`root` and `minimum`: scan the whole range, then refine."""

from collections.abc import Sequence
from itertools import pairwise

from mpmath import mp, mpf

from . import arithmetic as ar
from . import scanning
from .arithmetic import Near, Value
from .failures import Imprecise, NoValue, Undefined
from .scanning import Body, Sample

MAX_VALLEYS = 200


def root(body: Body, low: Value, high: Value, hints: Sequence[mpf]) -> Value:
    """The one sign change in the range, which must be at a zero."""
    samples = _survey(body, low, high, hints)
    changes = scanning.sign_changes([*samples, *scanning.dips(body, samples)])
    if len(changes) != 1:
        is_unclear = any(not sample.y and sample.error > ar.SIZE_OF_ZERO for sample in samples)
        raise Imprecise if is_unclear and not changes else Undefined
    place, is_zero = scanning.locate_sign_change(body, *changes[0])
    if not is_zero:
        raise Undefined
    return place


def minimum(body: Body, low: Value, high: Value, corners: list[Value], hints: list[mpf]) -> Value:
    """The least of the values at the ends, at the corners and on the floor of each valley."""
    if ar.subtract(high, low) == 0:
        return body(low)
    samples = _survey(body, low, high, [*hints, *map(ar.centre, corners)])
    step = mp.ldexp(samples[-1].x - samples[0].x, 4 - mp.prec)
    candidates = [_at_end(body, low, step), _at_end(body, high, -step)]
    for corner in corners:
        candidates += _around(body, corner, step)
    for a, m, b in sorted(scanning.valleys(samples), key=lambda valley: valley[1].y)[:MAX_VALLEYS]:
        x, y, error = scanning.descend(body, a, m, b)
        if max(a.y, b.y) - m.y < (m.y - y) / 2**40 and error > ar.size(y) - 20:
            raise Undefined  # the valley is a pole
        reach = mp.ldexp(b.x - a.x, 4 - mp.prec // 2)
        if all(abs(x - ar.centre(corner)) > reach for corner in corners):
            candidates.append(Near(y, error))
    return ar.least(candidates)


def _at_end(body: Body, end: Value, step: mpf) -> Value:
    """The value at an end, or where there is none, what the values approach."""
    try:
        return body(end)
    except Undefined:
        return _approached(body, end, step)


def _around(body: Body, corner: Value, step: mpf) -> list[Value]:
    """The value at a corner, and what the values approach from a side on which they jump."""
    sides = [_approached(body, corner, direction * step) for direction in (-1, 1)]
    try:
        value = body(corner)
    except (Undefined, Imprecise):
        return sides
    return [value, *(side for side in sides if not ar.may_be_zero(ar.subtract(side, value)))]


def _approached(body: Body, place: Value, step: mpf) -> Value:
    x, uncertainty = ar.near(place)
    step = mp.sign(step) * max(abs(step), mp.ldexp(1, int(max(uncertainty + 8, ar.size(step)))))
    with mp.workprec(2 * mp.prec):
        inner, outer = (ar.near(body(Near(x + k * step))) for k in (1, 4))
    change = outer.centre - inner.centre
    if change < 0 and ar.size(change) > ar.size(inner.centre) - 20:
        return inner  # it rises without bound
    return Near(inner.centre, max(inner.error, ar.size(change)))


def _survey(body: Body, low: Value, high: Value, hints: Sequence[mpf]) -> list[Sample]:
    """Samples over the range. The body may fail at single points, but not along a stretch."""
    if ar.sign(ar.subtract(high, low)) <= 0:
        raise Undefined
    ends = ar.centre(low), ar.centre(high)
    found = scanning.survey(body, [*scanning.grid(*ends, hints), *ends])
    for a, b in pairwise(found):
        if isinstance(a, NoValue) and isinstance(b, NoValue):
            raise b
    return [sample for sample in found if isinstance(sample, Sample)]
