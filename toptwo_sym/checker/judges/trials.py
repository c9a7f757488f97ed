"""Compares the two sides of a claim at one point. The outcome is true, false or unknown."""

from typing import NamedTuple

import sympy as sp
from flint import arb

from ...errors import shorten
from ..claims.domain import Point
from ..claims.statement import Side, Statement
from ..claims.verdicts import Witness
from ..expressions.requirements import Requirement
from . import routes, tolerance

DIGITS = 30
COARSE_DIGITS = 12
_CLOSED_BITS, _INTEGRAL_BITS, _ROUNDED_BITS = (320, 1280), (150, 250), (80, 200, 800)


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


def is_sharp(value: arb, digits: int) -> bool:
    scale = 1 if value.contains(0) else abs(value).mid()
    return bool(value.is_finite() and value.rad() <= scale * arb(10) ** -digits)


def try_point(subject: Side, printed: Side, point: Point, least_bits: int = 0) -> Trial:
    """Raise the precision until the balls part, or agree to all the digits that count."""
    if subject.allowances or printed.allowances:
        return _try_rounded(subject, printed, point)
    closed = all(routes.is_closed(side.expression, point) for side in (subject, printed))
    for bits in _CLOSED_BITS if closed else _INTEGRAL_BITS:
        bits = max(bits, least_bits if closed else 0)
        theirs, ours = (
            routes.by_balls(side.expression, point, bits) for side in (printed, subject)
        )
        if _one_diverges(theirs, ours):
            return Trial(point, theirs, ours, False)
        if not (ours.is_finite() and theirs.is_finite()):
            continue
        if not ours.overlaps(theirs):
            return Trial(point, theirs, ours, False)
        if is_sharp(ours, DIGITS + 1) and is_sharp(theirs, DIGITS + 1):
            gap = _residue(printed.expression, subject.expression, point, bits)
            return Trial(point, theirs, ours, gap is None, gap)
    return Trial(point, theirs, ours, None)


def _one_diverges(*values: arb) -> bool:
    return any(value == arb.pos_inf() for value in values) and any(
        value.is_finite() for value in values
    )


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
    for bits in _ROUNDED_BITS[: None if closed else 2]:
        theirs, ours = (routes.by_balls(side.central, point, bits) for side in (printed, subject))
        if _one_diverges(theirs, ours):
            return Trial(point, theirs, ours, False)
        (low, high), (least, greatest) = (
            tolerance.span(side, point, bits) for side in (printed, subject)
        )
        pairs = ((low, greatest), (least, high))
        if all(small < large for small, large in pairs):
            return Trial(point, theirs, ours, True)
        if any(small > large for small, large in pairs):
            return Trial(point, theirs, ours, False)
    finite = theirs.is_finite() and ours.is_finite()
    agrees = tolerance.meet_at_ends(subject, printed, point) if finite else None
    return Trial(point, theirs, ours, agrees)


def is_certified(subject: Side, printed: Side, trial: Trial) -> bool:
    """Whether rigorous enclosures of the two sides are disjoint at the witness."""
    ends = [tolerance.extremes(side, trial.point) for side in (printed, subject)]
    if None in ends:
        return all(routes.is_closed(side.central, trial.point) for side in (subject, printed))
    (low, high), (least, greatest) = ends  # type: ignore[misc]
    if _one_diverges(trial.printed, trial.true):
        return _one_diverges(*(routes.enclosure(end, trial.point, 48) for end in (low, least)))
    gap = high - least if trial.printed.mid() < trial.true.mid() else low - greatest
    closed = routes.is_closed(gap, trial.point)
    balls = (
        routes.enclosure(gap, trial.point, bits) for bits in ((320, 4400) if closed else (48, 150))
    )
    return any(ball > 0 or ball < 0 for ball in balls) or (
        tolerance.meet_at_ends(subject, printed, trial.point) is False
    )


def undefined_part(statement: Statement, point: Point) -> str:
    """The side and the part that are undefined at the point, if one is shown to be."""
    for side in statement.sides:
        for requirement in side.requirements:
            if not requirement.bound and _fails(requirement, point.having(side.centres)):
                return (
                    f"the {side.name} is undefined{routes.at(point)}, "
                    f"in {shorten(requirement.part)}"
                )
    return ""


def _fails(requirement: Requirement, point: Point) -> bool:
    kind, expression, guards = requirement.kind, requirement.expression, requirement.guards
    if kind == "exists" or routes.is_slow(point.theory, expression):
        return False
    value = routes.by_balls(expression, point, 128)
    fails = {
        "positive": value <= 0,
        "nonnegative": value < 0,
        "nonzero": value.is_zero(),
        "off-poles": value <= 0 and value.is_integer(),
    }[kind]
    indicators = (sp.Piecewise((1, guard), (0, True), evaluate=False) for guard in guards)
    return fails and all(routes.by_balls(indicator, point, 128) == 1 for indicator in indicators)


def make_witness(point: Point, printed: arb, true: arb, gap: arb | None = None) -> Witness:
    """Both values, with enough digits to tell them apart."""
    if gap is not None:
        shown = routes.format_ball(true, 12)
        sign = "+" if gap > 0 else "-"
        return Witness(point.describe(), f"{shown} {sign} {routes.format_ball(abs(gap), 6)}", shown)
    digits = 12
    while (
        digits < 1400
        and not printed.overlaps(true)
        and routes.format_ball(printed.mid(), digits - 2) == routes.format_ball(true, digits - 2)
    ):
        digits += 6
    sides = routes.format_ball(printed.mid(), digits), routes.format_ball(true, digits)
    if sides[0] == sides[1] and not printed.overlaps(true):
        return make_witness(point, printed, true, printed - true)
    return Witness(point.describe(), *sides)
