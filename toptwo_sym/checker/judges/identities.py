"""Judges identities and printed decimals: one printed value against one true value."""

from dataclasses import replace
from itertools import islice

import sympy as sp
from flint import arb

from .. import second_reader
from ..claims.domain import Point
from ..claims.statement import Statement
from ..claims.verdicts import OUR_FAULT, Evidence, Verdict
from ..numerics.extended import direction
from ..prover.proof import proves
from . import routes, tolerance
from .blame import no_value
from .coverage import representatives, undefined_points
from .inquiry import Inquiry
from .objections import Objection, OurLimit, UnsettledPart
from .routes import at, format_ball, format_bound
from .trial_points import corner_points, is_slow
from .trials import (
    COARSE_DIGITS,
    DIGITS,
    Trial,
    is_certified,
    is_sharp,
    make_witness,
    require_defined,
    sharp_value,
    try_point,
    undefined_part,
)
from .witnesses import clearest

_DEEP_BITS, _DEEP_POINTS = 4400, 11  # for a cheap formula that no proof covers
INTEGRAL_DIGITS = 15  # enough for the second reader to show that an integral was read rightly
_SECOND_LOOKS, _LOOK_DIGITS = 6, 8  # at ends that the first reader cannot evaluate


def judge_value(statement: Statement, monte_carlo: bool, thorough: bool) -> Verdict:
    identity = Identity(statement)
    verdict = identity.verdict()
    if monte_carlo and verdict.verdict != "undecided":
        return _with_monte_carlo(verdict, identity, thorough)
    return verdict


class Identity(Inquiry[Trial]):
    def __init__(self, statement: Statement) -> None:
        super().__init__(statement)
        assert statement.subject_side and statement.printed_side
        self.subject, self.printed = statement.subject_side, statement.printed_side
        self.rounded = bool(self.subject.allowances or self.printed.allowances)
        self.digits = COARSE_DIGITS if self.rounded else DIGITS
        self.has_quantities = statement.theory.has_quantities(*statement.formulas)
        self.routes = routes.route_names(statement, self.subject.expression)
        self.trials: dict[Point, Trial] = {}
        self.is_searching = self.is_cheap = False

    @property
    def first_trial(self) -> Trial:
        return next(iter(self.trials.values()))

    def examine(self, point: Point) -> Trial | None:
        if point in self.trials and self.trials[point].agrees:
            return None
        require_defined(self.statement, point)
        bits = _DEEP_BITS if self.is_cheap and len(self.trials) < _DEEP_POINTS else 0
        # Once the claim cannot pass, only a counterexample in plain sight is worth seeking.
        persist = self.is_searching and not self.obstacle
        self.trials[point] = trial = try_point(self.subject, self.printed, point, bits, persist)
        awaits_proof = not self.is_searching and _is_consistent(trial)
        if trial.agrees is None and not (self.is_proved or awaits_proof):
            raise self._unclear(trial)
        return trial if trial.agrees is False else None

    def prove(self) -> None:
        """Only where the numbers leave room for it, at the first point and in the corners."""
        self.is_proved = not (self.objections or self.rounded) and proves(self.statement)
        if self.is_proved and not is_slow(self.statement):
            self.try_points(corner_points(self.statement))
            self.is_proved = not self.objections

    def search(self) -> None:
        """Without a proof, a point that was inconclusive deserves a higher precision."""
        for point in self.trials:
            self.objections.pop(point, None)
        self.trials = {point: trial for point, trial in self.trials.items() if trial.agrees}
        self.is_searching, self.is_cheap = True, bool(self.trials) and not self.has_quantities
        super().search()
        if self.rounded and not self.counterexample:
            self.try_points(tolerance.excursions(self.statement))

    def _unclear(self, trial: Trial) -> Objection:
        """Why the sides could not be compared."""
        place = at(trial.point)
        if trial.true.is_finite() and trial.printed.is_finite() and self.rounded:
            return OurLimit(f"the subject is too near the edge of the printed range{place}")
        if trial.is_unresolved:
            return OurLimit(
                f"both sides are below {format_bound(*trial.values)} in size{place}, "
                "which leaves no digit to compare"
            )
        is_known = direction(trial.true) or trial.true.rad() < trial.printed.rad()
        side = self.printed if is_known and not direction(trial.printed) else self.subject
        return no_value(self.statement, side, trial.point)

    def reread_trial(self, trial: Trial, digits: int) -> None:
        pairs = ((self.subject, trial.true), (self.printed, trial.printed))
        if any(side.expression.has(sp.Integral) for side, _ in pairs):
            digits = min(digits, max(INTEGRAL_DIGITS, _digits_to_part(trial)))
        for side, value in pairs:
            self.reread(side, trial.point, value, digits)

    def clearest(self, found: Trial) -> Trial:
        return clearest(self.statement, found, self._failure_at)

    def _failure_at(self, point: Point) -> Trial | None:
        if undefined_part(self.statement, point):
            return None
        trial = try_point(self.subject, self.printed, point)
        return trial if trial.agrees is False else None

    def holds_at(self, point: Point) -> bool:
        return bool(try_point(self.subject, self.printed, point).agrees)

    def refutation(self, found: Trial) -> Verdict:
        trial = self._sharpened(found)
        witness = make_witness(trial.point, trial.printed, trial.true, trial.gap, self.printed)
        # Where it is cheap, the second reader goes far enough to see the difference itself.
        digits = max(self.digits, len(witness.true) if self._is_plain(trial.point) else 0)
        self.reread_trial(trial, digits)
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

    def confirmation(self) -> Verdict:
        proved, trials = self.is_proved, self.trials.values()
        agreeing = [trial for trial in trials if trial.agrees or (proved and _is_consistent(trial))]
        if not agreeing:
            raise OurLimit("the sides could be compared at no point tried")
        # The second reader takes the first point, and where it is cheap some far from that.
        inner = [trial for trial in agreeing if not trial.point.edge] or agreeing
        others = inner[:0:-1] if self._is_plain(inner[0].point) else []
        for trial in (inner[0], *others[:2], *others[2 :: len(others) // 2 + 1]):
            self.reread_trial(trial, self.digits)
        unclear = (point for point in self.objections if point in self.trials)
        for point in islice(representatives(self.statement, unclear), _SECOND_LOOKS):
            self._second_look(point)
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
            unexamined=(*self.skipped(undefined_points(self.statement)), *self.caveats[:1]),
        )

    def _agreement(self, trials: list[Trial]) -> str:
        """What the numbers showed: significant digits where there are any, and else a bound."""
        infinite = [trial for trial in trials if direction(trial.true)]
        if infinite:
            finite = [trial for trial in trials if not direction(trial.true)]
            parts = [self._agreement(finite)] if finite else []
            return "; ".join([*parts, f"both sides are the same infinity at {_count(infinite)}"])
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

    def _second_look(self, point: Point) -> None:
        """Object if the second reader sees the claim fail where the first sees nothing."""
        if self.rounded or self.has_quantities:
            return
        try:
            true, printed = (
                routes.second_value_with_ties(self.statement, side, point, _LOOK_DIGITS)
                for side in (self.subject, self.printed)
            )
        except (second_reader.Undefined, second_reader.Unsettled):
            return
        size = 1 if true.is_zero() or printed.is_zero() else abs(true)
        if not abs(true - printed) < size * arb(10) ** (2 - _LOOK_DIGITS):
            raise UnsettledPart(
                f"{self.objections[point]}; the second reader alone finds the subject "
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
    if trial.agrees is not False or trial.printed.overlaps(trial.true):
        return 0
    return len(make_witness(trial.point, trial.printed, trial.true).true)


def _with_monte_carlo(verdict: Verdict, identity: Identity, thorough: bool) -> Verdict:
    trial = identity.first_trial
    measured = identity.statement.theory.measure(identity.subject.central, trial.point, thorough)
    if measured is None or not (ball := measured.ball).is_finite():
        return verdict
    detail = (
        f"{float(ball.mid()):.5g} ± {float(ball.rad()):.2g}{at(trial.point)}; "
        f"detects an error of {measured.detectable:.2g}"
    )
    if not ball.overlaps(trial.true):
        values = f"derived {format_ball(trial.true, 6)}, simulated {detail}"
        reason = f"{OUR_FAULT}: our routes disagree: {values}"
        return Verdict(
            verdict.claim,
            "undecided",
            verdict.routes,
            reason,
            defaults=verdict.defaults,
            fault="ours",
        )
    agrees = verdict.holds or (None if ball.overlaps(trial.printed) else False)
    return replace(verdict, routes={**verdict.routes, "monte-carlo": Evidence(agrees, detail)})
