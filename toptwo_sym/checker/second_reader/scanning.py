"""Looks along a range for the places where a function changes sign or has a valley."""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from mpmath import mp, mpf

from . import arithmetic as ar
from .arithmetic import Near, Value, size
from .failures import Exhausted, Imprecise, NoValue, Undefined, Unsettled

Body = Callable[[Value], Value]
EVEN_POINTS = 24
MAX_POINTS = 3000
GOLDEN = 0.381966


class Sample(NamedTuple):
    x: mpf
    y: mpf  # 0 where the value cannot be told from it
    error: float


def sample(body: Body, x: mpf) -> Sample:
    value = ar.near(body(Near(x)))
    return Sample(x, mpf(0) if ar.may_be_zero(value) else value.centre, value.error)


def grid(low: mpf, high: mpf, hints: Sequence[mpf]) -> list[mpf]:
    """Points inside the range: evenly spread, at every scale, and crowding at ends and hints."""
    reach = 64 if mp.isinf(high - low) else int(size(high - low))
    scales = [*range(-2, min(reach, 12)), *range(12, min(reach, 400), 4)]
    points = {side * mp.ldexp(1.0137, k) for k in scales for side in (-1, 1)}
    width = high - low if mp.isfinite(high - low) else mpf(16)
    start = next((end for end in (low, high - width) if mp.isfinite(end)), -width / 2)
    points |= {start + width * (k + GOLDEN) / EVEN_POINTS for k in range(EVEN_POINTS)}
    for anchor in filter(mp.isfinite, (low, high, *hints)):
        points |= {anchor + side * mp.ldexp(width, -k) for k in (8, 14, 28, 60) for side in (-1, 1)}
    return sorted(x for x in points | set(hints) if low < x < high)


def survey(body: Body, points: list[mpf]) -> list[Sample | NoValue]:
    """The samples at the points, and at more between them for as long as they zigzag."""
    found: dict[mpf, Sample | NoValue] = {}
    while True:
        for x in points:
            try:
                found[x] = sample(body, x)
            except Exhausted:
                raise
            except NoValue as failure:
                found[x] = failure
        ordered = [found[x] for x in sorted(found)]
        good = [entry for entry in ordered if isinstance(entry, Sample)]
        rises = [is_below(a, b) for a, b in pairwise(good) if is_below(a, b) or is_below(b, a)]
        turns = sum(a != b for a, b in pairwise(rises))
        if turns <= max(3, len(good) // 16) or 2 * len(found) > MAX_POINTS:
            return ordered
        points = [a + (b - a) * 0.4871 for a, b in pairwise(sorted(found))]


def is_below(a: Sample, b: Sample) -> bool:
    return a.y < b.y and size(b.y - a.y) > max(a.error, b.error) + 3


def valleys(samples: Sequence[Sample]) -> Iterator[tuple[Sample, Sample, Sample]]:
    for a, m, b in zip(samples, samples[1:], samples[2:], strict=False):
        if m.y <= min(a.y, b.y) and (is_below(m, a) or is_below(m, b)):
            yield a, m, b


def descend(body: Body, a: Sample, m: Sample, b: Sample) -> Sample:
    """The floor of a valley, by parabolas where they make progress and else by golden section."""
    least_step = mp.ldexp(b.x - a.x, -mp.prec // 2)
    widths = [mp.inf, mp.inf]
    best = [m, a, b]
    while b.x - a.x > 4 * least_step and (is_below(m, a) or is_below(m, b)):
        wider = max(a.x - m.x, b.x - m.x, key=abs)
        step = _to_vertex(*best)
        if step is None or not a.x < m.x + step < b.x or abs(step) > widths[-2] / 2:
            step = GOLDEN * wider
        widths.append(abs(step) if abs(step) >= least_step else widths[-1] / 4)
        if abs(step) < least_step:
            step = mp.sign(wider) * least_step
        if m.x + step in (a.x, m.x, b.x):
            break
        new = sample(body, m.x + step)
        best = sorted([*best, new], key=lambda point: point.y)[:3]
        if new.y < m.y:
            a, m, b = (m, new, b) if step > 0 else (a, new, m)
        else:
            a, b = (a, new) if step > 0 else (new, b)
    return Sample(m.x, m.y, max(m.error, size(max(a.y, b.y) - m.y)))


def _to_vertex(m: Sample, a: Sample, b: Sample) -> mpf | None:
    left, right = (m.x - a.x) * (m.y - b.y), (m.x - b.x) * (m.y - a.y)
    if left == right:
        return None
    return ((m.x - b.x) * right - (m.x - a.x) * left) / (2 * (left - right))


def dips(body: Body, samples: Sequence[Sample]) -> Iterator[Sample]:
    """Where the function comes far closer to zero than nearby, or crosses it between samples."""
    for side in (1, -1):
        facing = body if side > 0 else lambda x: ar.negate(body(x))
        for a, m, b in valleys([Sample(x, side * y, error) for x, y, error in samples]):
            if m.y > 0:
                x, y, error = descend(facing, a, m, b)
                if y < max(a.y, b.y) / 4:
                    yield Sample(x, side * y, error)


def sign_changes(samples: Sequence[Sample]) -> list[tuple[Sample, Sample]]:
    signed = sorted(point for point in samples if point.y and size(point.y) > point.error)
    return [(a, b) for a, b in pairwise(signed) if (a.y > 0) != (b.y > 0)]


def locate_sign_change(body: Body, a: Sample, b: Sample) -> tuple[Value, bool]:
    """The place of a sign change, and whether the function passes through zero there."""
    height, floor = max(abs(a.y), abs(b.y)), size(b.x - a.x) - 2 * mp.prec
    older, newer, steps = a, b, [mp.inf, mp.inf]
    while size(b.x - a.x) > (goal := max(size(a.x), size(b.x), floor + mp.prec) + 4 - mp.prec):
        x = (a.x + b.x) / 2
        if newer.y != older.y:
            step = newer.y * (older.x - newer.x) / (newer.y - older.y)
            step = mp.sign(step) * max(abs(step), mp.ldexp(1, int(goal) - 2))
            if a.x < newer.x + step < b.x and abs(step) < steps[-2] / 2:
                x = newer.x + step
        steps.append(abs(x - newer.x))
        try:
            older, newer = newer, sample(body, x)
        except (Undefined, Imprecise):
            return _simplest(body, Near(x, goal)), False
        if not newer.y:
            return _simplest(body, Near(x, _uncertainty(body, x, goal, size(b.x - a.x)))), True
        a, b = (newer, b) if (newer.y > 0) == (a.y > 0) else (a, newer)
    return _simplest(body, Near(a.x, goal)), max(abs(a.y), abs(b.y)) < height / 2**12


def _uncertainty(body: Body, x: mpf, least: float, most: float) -> float:
    """How far from x the function can still not be told from zero."""
    for reach in range(int(least), int(most), 6):
        if all(sample(body, x + side * mp.ldexp(1, reach)).y for side in (-1, 1)):
            return reach
    return most


def _simplest(body: Body, place: Near) -> Value:
    """A short fraction in place of the float, if the function is exactly zero there."""
    if size(place.centre) > 100 or place.error > -40:
        return place
    guess = Fraction(int(mp.ldexp(place.centre, mp.prec)), 2**mp.prec).limit_denominator(10**12)
    try:
        if size(ar.centre(guess) - place.centre) <= place.error + 2 and body(guess) == 0:
            return guess
    except (Undefined, Unsettled):
        pass
    return place
