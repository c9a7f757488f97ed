"""Compares the two sides of a claim at one point. The outcome is true, false or unknown."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import sympy as sp
from flint import arb, ctx

from ...errors import shorten
from ..claims.domain import Point
from ..claims.statement import Side, Statement
from ..claims.verdicts import Witness
from ..expressions.requirements import Requirement
from ..numerics.extended import DIVERGENT, direction, has_value
from ..prover import signs
from . import routes, tolerance
from .objections import OurLimit, Undefined

DIGITS = 30
COARSE_DIGITS = 12
_MAX_SHOWN = 1400
_CLOSED_BITS, _INTEGRAL_BITS, _ROUNDED_BITS = (320, 1280), (150, 250), (80, 200, 800)
_TINY_CLOSED_BITS, _TINY_INTEGRAL_BITS = (4400,), (500, 1200)  # 30 digits of 1e-300 take 1100
NEGLIGIBLE = arb(10) ** -(300 + DIGITS)
"""Below this size, a side that cannot be told from 0 agrees with one that is exactly 0."""


class Trial(NamedTuple):
    """Both values at one point. `agrees` is None where they could not be compared."""

    point: Point
    printed: arb
    true: arb
    agrees: bool | None
    gap: arb | None = None
    """Printed minus true, where that is far below the precision of either."""

    @property
    def values(self) -> tuple[arb, arb]:
        return self.printed, self.true

    @property
    def is_unresolved(self) -> bool:
        """Whether the balls overlap around 0, so that they share no significant digit."""
        finite = all(value.is_finite() for value in self.values)
        return finite and self.printed.overlaps(self.true) and any(map(is_around_zero, self.values))


def is_around_zero(value: arb) -> bool:
    """Whether the ball is finite, and neither has a sign nor is exactly 0."""
    return bool(value.is_finite() and value.contains(0) and not value.is_zero())


def is_sharp(value: arb, digits: int) -> bool:
    """Whether that many significant digits are certain. Around 0 only an exact value is sharp."""
    return bool(value.is_finite() and value.rad() <= abs(value.mid()) * arb(10) ** -digits)


def value_at(formula: sp.Expr, point: Point, bits: int) -> arb:
    """Like `routes.by_balls`, but exactly 0 where algebra shows what a ball never can."""
    value = routes.by_balls(formula, point, bits)
    return arb(0) if is_around_zero(value) and signs.is_zero_at(formula, point) else value


def sharp_value(formula: sp.Expr, point: Point, bits: int, digits: int) -> arb:
    """The value at `bits`, or at a higher precision if cancellation leaves too few digits."""
    value = value_at(formula, point, bits)
    closed = routes.is_closed(formula, point)
    for higher in _precisions(closed):
        if higher > bits and value.is_finite() and not is_sharp(value, digits):
            finer = routes.by_balls(formula, point, higher)
            if not finer.is_finite():
                break
            value = finer
    return value


def _precisions(closed: bool, for_tiny: bool = True) -> Iterator[int]:
    yield from _CLOSED_BITS if closed else _INTEGRAL_BITS
    if for_tiny:
        yield from _TINY_CLOSED_BITS if closed else _TINY_INTEGRAL_BITS


def try_point(
    subject: Side, printed: Side, point: Point, least_bits: int = 0, persist: bool = True
) -> Trial:
    """Raise the precision until the balls part, or agree to all the digits that count.

    Agreement is relative. Without `persist`, no effort is spent on a ball around 0.
    """
    if subject.allowances or printed.allowances:
        return _try_rounded(subject, printed, point)
    closed = all(routes.is_closed(side.expression, point) for side in (subject, printed))
    usual, trial = max(_precisions(closed, for_tiny=False)), None
    last_width = arb.pos_inf()
    for bits in _precisions(closed, for_tiny=persist):
        bits = max(bits, least_bits if closed else 0)
        evaluate = value_at if persist else routes.by_balls
        theirs, ours = (evaluate(side.expression, point, bits) for side in (printed, subject))
        finite = ours.is_finite() and theirs.is_finite()
        if (agrees := _agree_at_infinity(theirs, ours)) is not None:
            return Trial(point, theirs, ours, agrees)
        if finite and not ours.overlaps(theirs):
            return Trial(point, theirs, ours, False)
        if is_sharp(ours, DIGITS + 1) and is_sharp(theirs, DIGITS + 1):
            gap = _residue(printed.expression, subject.expression, point, bits)
            return Trial(point, theirs, ours, gap is None, gap)
        if trial and bits > usual and not finite:
            break
        trial = Trial(point, theirs, ours, None)
        width = theirs.rad() + ours.rad() if finite else arb.pos_inf()
        is_narrow = width < arb(10) ** -DIGITS
        gains_digits, last_width = is_narrow or width < last_width / 2**20, width
        if (trial.is_unresolved and not persist) or (bits >= usual and not gains_digits):
            break
    assert trial is not None
    return _against_zero(subject, printed, trial, bits) if trial.is_unresolved else trial


def _against_zero(subject: Side, printed: Side, trial: Trial, bits: int) -> Trial:
    """Two balls around 0 may hide opposite signs, so one side must be exactly 0 to agree."""
    if (gap := _residue(printed.expression, subject.expression, trial.point, bits)) is not None:
        return trial._replace(agrees=False, gap=gap)
    negligible = all(abs(value) < NEGLIGIBLE for value in trial.values)
    is_zero = any(value.is_zero() for value in trial.values)
    return trial._replace(agrees=True) if negligible and is_zero else trial


def _agree_at_infinity(first: arb, second: arb) -> bool | None:
    """None unless one is shown to have no finite value, and that settles it."""
    if first is DIVERGENT or second is DIVERGENT:
        return False if first.is_finite() or second.is_finite() else None
    if has_value(first) and has_value(second) and (direction(first) or direction(second)):
        return direction(first) == direction(second)
    return None


def _residue(printed: sp.Expr, subject: sp.Expr, point: Point, bits: int) -> arb | None:
    """What is left when the terms that both sides have are cancelled, if that is plainly not 0."""
    terms = sp.Add.make_args(printed - subject)
    if len(terms) >= len(sp.Add.make_args(printed)) + len(sp.Add.make_args(subject)):
        return None
    gap = routes.by_balls(printed - subject, point, bits)
    return gap if gap.is_finite() and not gap.contains(0) else None


def _try_rounded(subject: Side, printed: Side, point: Point) -> Trial:
    """The sides agree if the values that they stand for overlap; no margin widens those."""
    closed = all(routes.is_closed(side.central, point) for side in (subject, printed))
    usual = _ROUNDED_BITS[: None if closed else 2]
    for bits in (*usual, *(_TINY_CLOSED_BITS if closed else _TINY_INTEGRAL_BITS)):
        theirs, ours = (routes.by_balls(side.central, point, bits) for side in (printed, subject))
        if (agrees := _agree_at_infinity(theirs, ours)) is not None:
            return Trial(point, theirs, ours, agrees)
        (low, high), (least, greatest) = (
            tolerance.span(side, point, bits) for side in (printed, subject)
        )
        pairs = ((low, greatest), (least, high))
        if all(small < large for small, large in pairs):
            return Trial(point, theirs, ours, True)
        if any(small > large for small, large in pairs):
            return Trial(point, theirs, ours, False)
        if bits >= usual[-1] and not is_around_zero(ours):
            break
    finite = theirs.is_finite() and ours.is_finite()
    agrees = tolerance.meet_at_ends(subject, printed, point) if finite else None
    return Trial(point, theirs, ours, agrees)


def is_certified(subject: Side, printed: Side, trial: Trial) -> bool:
    """Whether rigorous enclosures of the two sides are disjoint at the witness."""
    ends = [tolerance.extremes(side, trial.point) for side in (printed, subject)]
    if None in ends:
        return all(routes.is_closed(side.central, trial.point) for side in (subject, printed))
    (low, high), (least, greatest) = ends  # type: ignore[misc]
    if not all(value.is_finite() for value in trial.values):
        values = (routes.enclosure(end, trial.point, 48) for end in (low, least))
        return _agree_at_infinity(*values) is False
    gap = high - least if trial.printed.mid() < trial.true.mid() else low - greatest
    closed = routes.is_closed(gap, trial.point)
    precisions = (320, 4400) if closed else (48, *_precisions(closed))
    balls = (routes.enclosure(gap, trial.point, bits) for bits in precisions)
    return any(ball > 0 or ball < 0 for ball in balls) or (
        tolerance.meet_at_ends(subject, printed, trial.point) is False
    )


def undefined_part(
    statement: Statement, point: Point, sides: Iterable[Side] = ()
) -> Undefined | None:
    """The side and the part that are undefined at the point, if one is shown to be."""
    for side in sides or statement.sides:
        for requirement in side.requirements:
            if not requirement.bound and _fails(requirement, point.having(side.centres)):
                cause = ": a division by zero" if requirement.kind == "nonzero" else ""
                return Undefined(
                    f"the {side.name} is undefined{routes.at(point)}, "
                    f"in {shorten(requirement.part)}{cause}"
                )
        for _, typed, guards, bound, part in side.merged:
            if not bound and (found := _indeterminate(side, typed, part, point, guards)):
                return found
    return None


def _indeterminate(
    side: Side, formula: sp.Expr, part: str, point: Point, guards: Iterable[sp.Basic] = ()
) -> Undefined | None:
    centre = point.having(side.centres)
    if _hold(guards, centre) and (form := routes.indeterminate_form(formula, centre)):
        place = f"{routes.at(point)}, in {shorten(part)}"
        return Undefined(f"the {side.name} is undefined{place}: it is {form}")
    return None


def require_defined(statement: Statement, point: Point) -> None:
    if undefined := undefined_part(statement, point):
        raise undefined


def _fails(requirement: Requirement, point: Point) -> bool:
    kind, expression, guards = requirement.kind, requirement.expression, requirement.guards
    if kind == "exists" or routes.is_slow(point.theory, expression):
        return False
    value = routes.by_balls(expression, point, 128)
    if kind != "nonnegative" and is_around_zero(value) and signs.is_zero_at(expression, point):
        value = arb(0)
    fails = {
        "positive": value <= 0,
        "nonnegative": value < 0,
        "nonzero": value.is_zero(),
        "off-poles": value <= 0 and value.is_integer(),
    }[kind]
    return fails and _hold(guards, point)


def _hold(guards: Iterable[sp.Basic], point: Point) -> bool:
    indicators = (sp.Piecewise((1, guard), (0, True), evaluate=False) for guard in guards)
    return all(routes.by_balls(indicator, point, 128) == 1 for indicator in indicators)


def make_witness(
    point: Point, printed: arb, true: arb, gap: arb | None = None, side: Side | None = None
) -> Witness:
    """Both values, with enough digits to tell them apart. Objects if they cannot be told apart.

    As they are shown, the true value excludes the printed one, and all that the printed `side`
    stands for if it has rounded numbers.
    """
    if not (printed.is_finite() and true.is_finite()):
        return Witness(point.describe(), *(routes.format_ball(x, 12) for x in (printed, true)))
    if gap is not None:
        shown = routes.format_ball(true, 12)
        sign = "+" if gap > 0 else "-"
        return Witness(point.describe(), f"{shown} {sign} {routes.format_ball(abs(gap), 6)}", shown)
    if printed.overlaps(true):
        shown = routes.format_ball(true, 12)
        raise OurLimit.of(f"exclude the printed value{routes.at(point)}: we find only {shown}")
    digits, centre = 12, printed if is_around_zero(printed) else printed.mid()
    while digits < _MAX_SHOWN and (
        routes.format_ball(centre, digits - 2) == routes.format_ball(true, digits - 2)
    ):
        digits += 6
    ends = _ends_to_exclude(side, point, printed, true)
    for more in range(digits, _MAX_SHOWN + 6, 6):
        sides = routes.format_ball(centre, more), routes.format_ball(true, more)
        if _lies_outside(_as_read(sides[1]), (_as_read(sides[0]), *ends)):
            return Witness(point.describe(), *sides)
        if sides[1] == routes.format_ball(true, _MAX_SHOWN):
            break
    if sides[0] == sides[1] and not any(map(is_around_zero, (printed, true))):
        return make_witness(point, printed, true, printed - true)
    for more in range(2, _MAX_SHOWN, 6):  # the few digits that are certain were rounded too far
        sides = _with_radius(centre, max(more, digits)), _with_radius(true, more)
        if _lies_outside(_as_read(sides[1]), (_as_read(sides[0]), *ends)):
            return Witness(point.describe(), *sides)
    raise OurLimit.of(f"show a value that excludes the printed one{routes.at(point)}")


def _ends_to_exclude(side: Side | None, point: Point, printed: arb, true: arb) -> tuple[arb, ...]:
    """Those of the printed range. A sharp value may lie on an end that the range leaves out."""
    if side is None or not side.allowances:
        return (printed,)
    ends = tolerance.span(side, point, 200)
    is_on_end = is_sharp(true, COARSE_DIGITS) and any(end.overlaps(true) for end in ends)
    return (printed,) if is_on_end else ends


def _lies_outside(value: arb, ends: tuple[arb, ...]) -> bool:
    return all(value < end for end in ends) or all(value > end for end in ends)


def _as_read(shown: str) -> arb:
    """The numbers that a shown value stands for."""
    with ctx.workprec(4 * len(shown) + 256):
        return arb(shown.replace("±", "+/-"))


def _with_radius(value: arb, digits: int) -> str:
    """Such as 0.043 ± 0.0021, rounded outwards."""
    if value.is_exact():
        return routes.format_ball(value, digits)
    centre, _, radius = value.str(digits, more=True).strip("[]").partition("+/-")
    return f"{centre.strip() or 0} ± {radius.strip()}"
