"""Judges identities and printed decimals: one printed value against one true value."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import sympy as sp
from flint import arb, ctx

from ..formula.nodes import Operator, Rounded
from . import routes
from .domain import Point
from .proof import proves
from .statement import Statement
from .verdicts import Evidence, Verdict, Witness, describe

DIGITS = 30
COARSE_DIGITS = 12
_SAFETY = 1000  # an estimated radius must miss by this factor

Side = Callable[[Point, int], arb]


class Trial(NamedTuple):
    """Both values at one point. `agrees` is None where they could not be compared."""

    point: Point
    printed: arb
    true: arb
    agrees: bool | None


def is_sharp(value: arb, digits: int) -> bool:
    scale = 1 if value.contains(0) else abs(value).mid()
    return bool(value.is_finite() and value.rad() <= scale * arb(10) ** -digits)


def try_point(printed: Side, true: Side, point: Point, closed: bool, rounded: bool) -> Trial:
    """Raise the precision until the balls part, or agree to all the digits that count."""
    for bits in (80, 200) if rounded else (320, 1280) if closed else (150, 250):
        ours, theirs = true(point, bits), printed(point, bits)
        if theirs == arb.pos_inf() and ours.is_finite() and not point.edge:
            return Trial(point, theirs, ours, False)
        if not (ours.is_finite() and theirs.is_finite()):
            continue
        with ctx.workprec(bits):
            margin = (
                ours
                if closed
                else ours + arb(0, _SAFETY * (ours.rad() + theirs.rad() * (not rounded)))
            )
        if not margin.overlaps(theirs):
            return Trial(point, theirs, ours, False)
        if rounded or (is_sharp(ours, DIGITS + 1) and is_sharp(theirs, DIGITS + 1)):
            return Trial(point, theirs, ours, True)
    return Trial(point, theirs, ours, None)


def sample(statement: Statement) -> list[Point]:
    """Fewer points, and no extreme ones, where a formula spells out an integral or a search."""
    formulas = statement.formulas
    dear = any(formula.has(sp.Integral) or _searches(formula) for formula in formulas)
    return statement.domain.points(formulas, 2 if dear else 6, edges=not dear)


def _searches(formula: sp.Expr) -> bool:
    return any(type(node).__name__ != "Slope" for node in formula.atoms(Operator))


def judge_value(statement: Statement, monte_carlo: bool, thorough: bool) -> Verdict:
    subject, printed = statement.subject, statement.printed
    assert subject is not None and printed is not None
    rounded = printed.has(Rounded) or subject.has(Rounded)
    trials = []
    for point in sample(statement):
        closed = routes.is_closed(subject, point) and routes.is_closed(printed, point)
        trials.append(try_point(side(printed), side(subject), point, closed, rounded))
        if trials[-1].agrees is False:
            break
    verdict = conclude(statement, trials, COARSE_DIGITS if rounded else DIGITS)
    if verdict.verdict == "refuted":
        verdict = replace(verdict, certified=closed)
    tried = [trial.point for trial in trials if not trial.point.edge]
    if verdict.holds and not rounded and proves(subject, printed, statement.domain, tried):
        name = routes.route_names(subject)[0]
        reduced = Evidence(True, f"the difference reduces to zero; {verdict.routes[name].detail}")
        others = {key: found for key, found in verdict.routes.items() if key != name}
        verdict = replace(verdict, verdict="proved", routes={"symbolic": reduced, **others})
    if monte_carlo and verdict.verdict != "undecided":
        verdict = _with_monte_carlo(verdict, subject, trials[0], thorough)
    return verdict


def side(formula: sp.Expr) -> Side:
    return lambda point, bits: routes.by_balls(formula, point, bits)


def conclude(statement: Statement, trials: list[Trial], digits: int) -> Verdict:
    """The verdict from the trials, once the second route has backed their true value."""
    claim, subject = statement.claim, statement.subject
    assert subject is not None
    first_route, second_route = routes.route_names(subject)
    failed = trials[-1].agrees is False
    # A closed form may have a removable singularity on the edge, but nowhere else.
    unclear = [t for t in trials if t.agrees is None and not (t.point.edge and _is_undefined(t))]
    if unclear and not failed:
        trial = unclear[0]
        what = "printed formula" if trial.true.is_finite() else "subject"
        fault = (
            "is undefined" if _is_undefined(trial) else f"cannot be evaluated to {DIGITS} digits"
        )
        return Verdict(claim, "undecided", reason=f"the {what} {fault}{at(trial.point)}")

    # The first point comes last: it is reported, and the Monte Carlo route measures there too.
    backed = [trial for trial in trials if trial.agrees][: 1 if routes.is_dear(subject) else 2]
    for trial in trials[-1:] if failed else backed[::-1]:
        second, agrees = routes.second_opinion(subject, trial.point, trial.true, digits)
        if not agrees:
            values = f"{routes.spell(trial.true, digits)} and {routes.spell(second, digits)}"
            return Verdict(
                claim, "undecided", reason=f"our routes disagree{at(trial.point)}: {values}"
            )
    value = f"{routes.spell(second, digits)}{at(trial.point)}"
    if failed:
        witness = make_witness(trial.point, trial.printed, trial.true)
        found = {
            first_route: Evidence(False, f"{routes.spell(trial.true, digits)}{at(trial.point)}"),
            second_route: Evidence(False, value),
        }
        return Verdict(claim, "refuted", found, witness=witness)
    count = sum(bool(trial.agrees) for trial in trials)
    accuracy = f"{DIGITS} digits" if digits == DIGITS else "the stated accuracy"
    agreement = f"agreement to {accuracy} at {count} point{'s' * (count > 1)}"
    return Verdict(
        claim,
        "confirmed",
        {first_route: Evidence(True, agreement), second_route: Evidence(True, value)},
    )


def _is_undefined(trial: Trial) -> bool:
    return not (trial.true.is_finite() and trial.printed.is_finite())


def at(point: Point) -> str:
    return f" at {describe(point.describe())}" if point.describe() else ""


def make_witness(point: Point, printed: arb, true: arb) -> Witness:
    """Both values, with enough digits to tell them apart."""
    digits = 12
    while (
        digits < 400
        and not printed.overlaps(true)
        and routes.spell(printed.mid(), digits - 2) == routes.spell(true, digits - 2)
    ):
        digits += 6
    return Witness(
        point.describe(), routes.spell(printed.mid(), digits), routes.spell(true, digits)
    )


def _with_monte_carlo(verdict: Verdict, subject: sp.Expr, trial: Trial, thorough: bool) -> Verdict:
    simulated = routes.by_monte_carlo(subject, trial.point, thorough)
    if simulated is None or not (ball := simulated("tolerance")).is_finite():
        return verdict
    detail = (
        f"{float(ball.mid()):.5g} ± {float(ball.rad()):.2g}{at(trial.point)}; "
        f"detects an error of {float(simulated('detectable').rad()):.2g}"
    )
    if not ball.overlaps(trial.true):
        reason = f"our routes disagree: derived {routes.spell(trial.true, 6)}, simulated {detail}"
        return Verdict(verdict.claim, "undecided", verdict.routes, reason)
    agrees = verdict.holds or (None if ball.overlaps(trial.printed) else False)
    return replace(verdict, routes={**verdict.routes, "monte-carlo": Evidence(agrees, detail)})


def judge_function(
    statement: Statement, function: Callable[..., float], arguments: list[sp.Expr], tolerance: float
) -> Verdict:
    """Judge a float function in place of a printed formula. It may fail on the domain's edge."""
    assert statement.subject is not None

    def call(point: Point, _: int) -> arb:
        try:
            value = float(function(*(float(routes.by_balls(it, point, 80)) for it in arguments)))
        except (ArithmeticError, ValueError):
            return arb.nan()
        return arb(value, tolerance * (max(1, abs(value)) if point.edge else abs(value)))

    trials = []
    for point in sample(statement):
        trials.append(try_point(call, side(statement.subject), point, closed=False, rounded=True))
        if trials[-1].agrees is False:
            break
    return conclude(statement, trials, COARSE_DIGITS)
