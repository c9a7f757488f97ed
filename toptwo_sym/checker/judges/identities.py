"""Judges identities and printed decimals: one printed value against one true value.

The first reader compares the sides at one point, tries a proof, and searches for a
counterexample. Whatever it finds stands only if the second reader finds the same values.
"""

from collections.abc import Iterable
from dataclasses import replace

import sympy as sp
from flint import arb

from ...errors import shorten
from ..claims.domain import Point
from ..claims.statement import Statement
from ..claims.verdicts import Evidence, Verdict
from ..prover.proof import proves
from . import routes, tolerance
from .routes import OUR_FAULT, at, format_ball
from .trial_points import corner_points, generic_points, is_slow, trial_points
from .trials import (
    COARSE_DIGITS,
    DIGITS,
    Trial,
    is_certified,
    make_witness,
    try_point,
    undefined_part,
)
from .witnesses import clearest

_DEEP_BITS, _DEEP_POINTS = 4400, 11  # for a cheap formula that no proof covers
INTEGRAL_DIGITS = 15  # enough for the second reader to show that an integral was read rightly


def judge_value(statement: Statement, monte_carlo: bool, thorough: bool) -> Verdict:
    comparison = _Comparison(statement)
    comparison.run(generic_points(statement)[:1])
    proved = comparison.is_clear and not comparison.rounded and proves(statement)
    if proved and not is_slow(statement):
        comparison.run(corner_points(statement), proved)
    elif not (proved or comparison.counterexample):
        comparison.run(trial_points(statement))
        if comparison.rounded and not comparison.counterexample:
            comparison.run(tolerance.excursions(statement))
    verdict = comparison.refute() if comparison.counterexample else comparison.accept(proved)
    if monte_carlo and verdict.verdict != "undecided":
        return _with_monte_carlo(
            verdict, comparison.subject.central, comparison.trials[0], thorough
        )
    return verdict


class _Comparison:
    """The trials of one claim, and what stands in the way of a pass."""

    def __init__(self, statement: Statement) -> None:
        assert statement.subject_side and statement.printed_side
        self.statement = statement
        self.subject, self.printed = statement.subject_side, statement.printed_side
        self.rounded = bool(self.subject.allowances or self.printed.allowances)
        self.digits = COARSE_DIGITS if self.rounded else DIGITS
        self.routes = routes.route_names(statement, self.subject.expression)
        self.trials: list[Trial] = []
        self.counterexample: Trial | None = None
        self.obstacle = ""

    @property
    def is_clear(self) -> bool:
        return not (self.counterexample or self.obstacle)

    def run(self, points: Iterable[Point], proved: bool = False) -> None:
        """Try each new point until the sides differ visibly."""
        tried = {trial.point for trial in self.trials}
        deep = bool(tried) and not (
            proved or self.statement.theory.has_quantities(*self.statement.formulas)
        )
        for point in (point for point in points if point not in tried):
            if undefined := undefined_part(self.statement, point):
                if not point.edge:
                    self.obstacle = self.obstacle or undefined
                continue
            bits = _DEEP_BITS if deep and len(self.trials) < _DEEP_POINTS else 0
            self.trials.append(trial := try_point(self.subject, self.printed, point, bits))
            if trial.agrees is None and not (point.edge or proved):
                self.obstacle = self.obstacle or self._unclear(trial)
            if trial.agrees is False:
                self.counterexample = trial
                return

    def _unclear(self, trial: Trial) -> str:
        """Why the sides could not be compared, with the part at fault if one can be named."""
        if trial.true.is_finite() and trial.printed.is_finite() and self.rounded:
            return f"the subject is too near the edge of the printed range{at(trial.point)}"
        side = self.printed if trial.true.rad() < trial.printed.rad() else self.subject
        parts = [
            requirement
            for requirement in side.requirements
            if requirement.kind == "exists" and not requirement.bound
        ]
        point = trial.point.having(side.centres)
        values = {part.part: routes.by_balls(part.expression, point, 150) for part in parts}
        part = next(
            (text for text, value in values.items() if not value.is_finite()), side.tree.text
        )
        fault = "is undefined, or cannot be evaluated to all digits"
        if values.get(part) == arb.pos_inf():
            fault = "diverges"
        return f"the {side.name} {fault}{at(trial.point)}, in {shorten(part)}"

    def _readers_differ(self, trial: Trial, digits: int) -> str:
        pairs = ((self.subject, trial.true), (self.printed, trial.printed))
        if any(side.expression.has(sp.Integral) for side, _ in pairs):
            digits = min(digits, max(INTEGRAL_DIGITS, _digits_to_part(trial)))
        reasons = (
            routes.readers_differ(self.statement, side, trial.point, value, digits)
            for side, value in pairs
        )
        return next(filter(None, reasons), "")

    def _undecided(self, reason: str) -> Verdict:
        return Verdict(self.statement.claim, "undecided", reason=reason)

    def refute(self) -> Verdict:
        first = self.counterexample
        assert first is not None
        clear = clearest(self.statement, first, self._failure_at)
        verdict = self._refute_at(clear)
        return verdict if verdict.certified or clear is first else self._refute_at(first)

    def _failure_at(self, point: Point) -> Trial | None:
        if undefined_part(self.statement, point):
            return None
        trial = try_point(self.subject, self.printed, point)
        return trial if trial.agrees is False else None

    def _refute_at(self, trial: Trial) -> Verdict:
        witness = make_witness(trial.point, trial.printed, trial.true, trial.gap)
        # Where it is cheap, the second reader goes far enough to see the difference itself.
        digits = max(self.digits, len(witness.true) if self._is_plain(trial.point) else 0)
        if reason := self._readers_differ(trial, digits):
            return self._undecided(reason)
        value = Evidence(False, f"{format_ball(trial.true, self.digits)}{at(trial.point)}")
        return Verdict(
            self.statement.claim,
            "refuted",
            dict.fromkeys(self.routes, value),
            witness=witness,
            certified=is_certified(self.subject, self.printed, trial),
        )

    def _is_plain(self, point: Point) -> bool:
        formulas = (self.subject.central, self.printed.central)
        closed = all(routes.is_closed(formula, point) for formula in formulas)
        return closed and not self.statement.theory.has_quantities(*formulas)

    def accept(self, proved: bool) -> Verdict:
        agreeing = [trial for trial in self.trials if trial.agrees]
        if self.obstacle or not agreeing:
            return self._undecided(self.obstacle or "the sides are defined at no point tried")
        # The second reader takes the first point, and where it is cheap some far from that.
        inner = [trial for trial in agreeing if not trial.point.edge] or agreeing
        others = inner[:0:-1] if self._is_plain(inner[0].point) else []
        for trial in (inner[0], *others[:2], *others[2 :: len(others) // 2 + 1]):
            if reason := self._readers_differ(trial, self.digits):
                return self._undecided(reason)
        accuracy = "the stated accuracy" if self.rounded else f"{DIGITS} digits"
        agreement = (
            f"agreement to {accuracy} at {len(agreeing)} point{'s' if len(agreeing) > 1 else ''}"
        )
        value = f"{format_ball(agreeing[0].true, self.digits)}{at(agreeing[0].point)}"
        first, second = self.routes
        if proved:
            first, agreement = "symbolic", f"the difference reduces to zero; {agreement}"
        found = {first: Evidence(True, agreement), second: Evidence(True, value)}
        return Verdict(self.statement.claim, "proved" if proved else "confirmed", found)


def _digits_to_part(trial: Trial) -> int:
    """How many digits it takes to see a counterexample."""
    return 0 if trial.agrees else len(make_witness(trial.point, trial.printed, trial.true).true)


def _with_monte_carlo(verdict: Verdict, subject: sp.Expr, trial: Trial, thorough: bool) -> Verdict:
    measured = trial.point.theory.measure(subject, trial.point, thorough)
    if measured is None or not (ball := measured.ball).is_finite():
        return verdict
    detail = (
        f"{float(ball.mid()):.5g} ± {float(ball.rad()):.2g}{at(trial.point)}; "
        f"detects an error of {measured.detectable:.2g}"
    )
    if not ball.overlaps(trial.true):
        values = f"derived {format_ball(trial.true, 6)}, simulated {detail}"
        reason = f"{OUR_FAULT}: our routes disagree: {values}"
        return Verdict(verdict.claim, "undecided", verdict.routes, reason)
    agrees = verdict.holds or (None if ball.overlaps(trial.printed) else False)
    return replace(verdict, routes={**verdict.routes, "monte-carlo": Evidence(agrees, detail)})
