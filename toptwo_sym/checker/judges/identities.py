"""Judges identities and printed decimals: one printed value against one true value.

The first reader compares the sides at one point, tries a proof, and searches for a
counterexample. Whatever it finds stands only if the second reader finds the same values.
"""

from collections.abc import Iterable
from dataclasses import replace
from itertools import islice

import sympy as sp
from flint import arb

from ...errors import shorten
from .. import second_reader
from ..claims.domain import Point
from ..claims.statement import Statement
from ..claims.verdicts import Evidence, Verdict
from ..prover.proof import proves
from . import routes, tolerance
from .coverage import representatives, skipped_points, undefined_ends, with_domain
from .routes import OUR_FAULT, Objection, at, format_ball, format_bound
from .trial_points import corner_points, generic_points, is_slow, trial_points
from .trials import (
    COARSE_DIGITS,
    DIGITS,
    Trial,
    is_certified,
    is_sharp,
    make_witness,
    sharp_value,
    try_point,
    undefined_part,
)
from .witnesses import clearest

_DEEP_BITS, _DEEP_POINTS = 4400, 11  # for a cheap formula that no proof covers
INTEGRAL_DIGITS = 15  # enough for the second reader to show that an integral was read rightly
_SECOND_LOOKS, _LOOK_DIGITS = 6, 8  # at ends that the first reader cannot evaluate


@with_domain
def judge_value(statement: Statement, monte_carlo: bool, thorough: bool) -> Verdict:
    comparison = Comparison(statement)
    verdict = comparison.judged()
    if monte_carlo and verdict.verdict != "undecided":
        return _with_monte_carlo(
            verdict, comparison.subject.central, comparison.trials[0], thorough
        )
    return verdict


class Comparison:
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
        self.undefined: dict[Point, str] = {}  # ends and poles
        self.caveats: list[str] = []

    @property
    def is_clear(self) -> bool:
        """Whether the numbers leave room for a proof."""
        return not (self.counterexample or self.obstacle)

    def judged(self) -> Verdict:
        statement = self.statement
        self.run(generic_points(statement)[:1], persist=False)
        proved = self.is_clear and not self.rounded and proves(statement)
        if proved and not is_slow(statement):
            self.run(corner_points(statement), proved, persist=False)
        elif not (proved or self.counterexample):
            self.forget_unclear()
            self.run(trial_points(statement))
            if self.rounded and not self.counterexample:
                self.run(tolerance.excursions(statement))
        return self.refute() if self.counterexample else self.accept(proved)

    def forget_unclear(self) -> None:
        """Without a proof, a point that was inconclusive deserves a higher precision."""
        self.trials = [trial for trial in self.trials if trial.agrees]
        self.obstacle = ""

    def run(self, points: Iterable[Point], proved: bool = False, persist: bool = True) -> None:
        """Try each new point until the sides differ visibly."""
        tried = {trial.point for trial in self.trials}
        deep = bool(tried) and not (
            proved or self.statement.theory.has_quantities(*self.statement.formulas)
        )
        for point in (point for point in points if point not in tried):
            if undefined := undefined_part(self.statement, point):
                if point.edge:
                    self.undefined[point] = undefined
                else:
                    self.obstacle = self.obstacle or undefined
                continue
            bits = _DEEP_BITS if deep and len(self.trials) < _DEEP_POINTS else 0
            # Once the claim cannot pass, only a counterexample in plain sight is worth seeking.
            trial = try_point(
                self.subject, self.printed, point, bits, persist and not self.obstacle
            )
            self.trials.append(trial)
            awaits_proof = not persist and _is_consistent(trial)
            if trial.agrees is None and not (point.edge or proved or awaits_proof):
                self.obstacle = self.obstacle or self._unclear(trial)
            if trial.agrees is False:
                self.counterexample = trial
                return

    def _unclear(self, trial: Trial) -> str:
        """Why the sides could not be compared, with the part at fault if one can be named."""
        if trial.true.is_finite() and trial.printed.is_finite() and self.rounded:
            return f"the subject is too near the edge of the printed range{at(trial.point)}"
        if trial.is_unresolved:
            return (
                f"both sides are below {format_bound(*trial.values)} in size{at(trial.point)}, "
                "which leaves no digit to compare"
            )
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

    def _readers_differ(self, trial: Trial, digits: int) -> Objection | None:
        pairs = ((self.subject, trial.true), (self.printed, trial.printed))
        if any(side.expression.has(sp.Integral) for side, _ in pairs):
            digits = min(digits, max(INTEGRAL_DIGITS, _digits_to_part(trial)))
        for side, value in pairs:
            objection, caveat = routes.second_check(
                self.statement, side, trial.point, value, digits
            )
            if objection:
                return objection
            self.caveats += [caveat] if caveat else []
        return None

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
        trial, self.caveats = self._sharpened(trial), []
        witness = make_witness(trial.point, trial.printed, trial.true, trial.gap)
        # Where it is cheap, the second reader goes far enough to see the difference itself.
        digits = max(self.digits, len(witness.true) if self._is_plain(trial.point) else 0)
        if objection := self._readers_differ(trial, digits):
            return objection.verdict_on(self.statement.claim)
        value = Evidence(False, f"{format_ball(trial.true, self.digits)}{at(trial.point)}")
        return Verdict(
            self.statement.claim,
            "refuted",
            dict.fromkeys(self.routes, value),
            witness=witness,
            certified=is_certified(self.subject, self.printed, trial),
            unexamined=tuple(self.caveats),
        )

    def _sharpened(self, trial: Trial) -> Trial:
        """The balls may part long before a small value has digits to show."""
        printed, true = (
            sharp_value(side.central, trial.point, 150, COARSE_DIGITS)
            if value.is_finite() and not is_sharp(value, COARSE_DIGITS)
            else value
            for side, value in zip((self.printed, self.subject), trial.values, strict=True)
        )
        return trial._replace(printed=printed, true=true)

    def _is_plain(self, point: Point) -> bool:
        formulas = (self.subject.central, self.printed.central)
        closed = all(routes.is_closed(formula, point) for formula in formulas)
        return closed and not self.statement.theory.has_quantities(*formulas)

    def accept(self, proved: bool) -> Verdict:
        agreeing = [
            trial for trial in self.trials if trial.agrees or (proved and _is_consistent(trial))
        ]
        if self.obstacle or not agreeing:
            return self._undecided(self.obstacle or "the sides are defined at no point tried")
        # The second reader takes the first point, and where it is cheap some far from that.
        inner = [trial for trial in agreeing if not trial.point.edge] or agreeing
        others = inner[:0:-1] if self._is_plain(inner[0].point) else []
        for trial in (inner[0], *others[:2], *others[2 :: len(others) // 2 + 1]):
            if objection := self._readers_differ(trial, self.digits):
                return objection.verdict_on(self.statement.claim)
        unclear = {
            trial.point: trial for trial in self.trials if trial.agrees is None and not proved
        }
        for point in islice(representatives(self.statement, unclear), _SECOND_LOOKS):
            if reason := self._second_look(unclear[point]):
                return self._undecided(reason)
        skipped = undefined_ends(self.statement) | self.undefined
        skipped |= {point: self._unclear(trial) for point, trial in unclear.items()}
        agreement = self._agreement(agreeing)
        value = f"{format_ball(agreeing[0].true, self.digits)}{at(agreeing[0].point)}"
        first, second = self.routes
        if proved:
            first, agreement = "symbolic", f"the difference reduces to zero; {agreement}"
        found = {first: Evidence(True, agreement), second: Evidence(True, value)}
        return Verdict(
            self.statement.claim,
            "proved" if proved else "confirmed",
            found,
            unexamined=(*skipped_points(self.statement, skipped), *self.caveats[:1]),
        )

    def _agreement(self, trials: list[Trial]) -> str:
        """What the numbers showed: significant digits where there are any, and else a bound."""
        if self.rounded:
            return f"agreement to the stated accuracy at {_count(trials)}"
        sharp = [trial for trial in trials if trial.agrees and not trial.is_unresolved]
        small = [trial for trial in trials if trial.is_unresolved]
        coarse = [trial for trial in trials if not (trial.agrees or trial.is_unresolved)]
        parts = [f"agreement to {DIGITS} digits at {_count(sharp)}"] if sharp else []
        if coarse:
            parts.append(f"agreement to fewer digits at {_count(coarse)}")
        if small:
            bound = format_bound(*(value for trial in small for value in trial.values))
            parts.append(f"both sides are below {bound} in size at {_count(small)}")
        return "; ".join(parts)

    def _second_look(self, trial: Trial) -> str:
        """An objection if the second reader sees the claim fail where the first sees nothing."""
        if self.rounded or self.statement.theory.has_quantities(*self.statement.formulas):
            return ""
        try:
            true, printed = (
                routes.second_value_with_ties(self.statement, side, trial.point, _LOOK_DIGITS)
                for side in (self.subject, self.printed)
            )
        except (second_reader.Undefined, second_reader.Unsettled):
            return ""
        size = 1 if true.is_zero() or printed.is_zero() else abs(true)
        if abs(true - printed) < size * arb(10) ** (2 - _LOOK_DIGITS):
            return ""
        return (
            f"{self._unclear(trial)}; the second reader alone finds the subject "
            f"{format_ball(true, 6)} and the printed formula {format_ball(printed, 6)} there"
        )


def _is_consistent(trial: Trial) -> bool:
    """Whether the balls overlap, and only cancellation keeps them from being sharp."""
    narrow = all(value.rad() < arb(10) ** -DIGITS for value in trial.values)
    return bool(trial.agrees is None and narrow and trial.printed.overlaps(trial.true))


def _count(trials: list[Trial]) -> str:
    return f"{len(trials)} point{'s' if len(trials) > 1 else ''}"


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
        return Verdict(verdict.claim, "undecided", verdict.routes, reason, fault="ours")
    agrees = verdict.holds or (None if ball.overlaps(trial.printed) else False)
    return replace(verdict, routes={**verdict.routes, "monte-carlo": Evidence(agrees, detail)})
