"""The one loop of all judges: try, prove, refute and reread.

The first reader tries a few points, and then a proof. Without one it searches the trial points for
a counterexample. Whatever it finds stands only if the second reader finds the same values.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from itertools import chain, islice
from typing import Generic, Protocol, TypeVar

from flint import arb

from ..claims.domain import Point
from ..claims.statement import Side, Statement
from ..claims.verdicts import Verdict
from ..numerics.recording import Recorder
from . import routes
from .coverage import skipped_points
from .objections import Objection, Undefined, UnsettledPart
from .paths import NO_OPINION, implied_sides
from .side_conditions import Partition, record_sides
from .silence import is_excused, is_hard_to_estimate
from .trial_points import generic_points, trial_points
from .trials import COARSE_DIGITS
from .whole_numbers import whole_number_caveat


class Counterexample(Protocol):
    @property
    def point(self) -> Point: ...


Found = TypeVar("Found", bound=Counterexample)


class Inquiry(ABC, Generic[Found]):
    """One claim on its way to a verdict. A judge fills in the steps, and may object in any."""

    def __init__(self, statement: Statement) -> None:
        self.statement = statement
        self.regions = statement.domain.regions(statement.formulas)
        self.partition = Partition(statement, self.record)
        self.points = chain(trial_points(statement), self.partition.points())
        self.is_proved = False
        self.counterexample: Found | None = None
        self.objections: dict[Point, Objection] = {}
        self.unsettled: UnsettledPart | None = None
        self.caveats: list[str] = []  # what the second reader left unchecked
        self.is_backed: dict[Point, bool] = {}  # whether it found every side that it was given

    def verdict(self) -> Verdict:
        statement = self.statement
        try:
            self.try_points(self.first_points())
            if not self.counterexample:
                self.prove()
            if not (self.counterexample or self.is_proved):
                self.search()
            verdict = self._refute(self.counterexample) if self.counterexample else self._accept()
            verdict = self._qualified(verdict)
        except Objection as objection:
            verdict = self._undecided(objection)
        return replace(verdict, defaults=statement.domain.defaults(statement.formulas))

    # The steps

    @abstractmethod
    def examine(self, point: Point) -> Found | None:
        """The counterexample, or None if the claim holds. Raises an `Objection` if unknown."""

    def first_points(self) -> Iterable[Point]:
        """Those that are tried before a proof."""
        return generic_points(self.statement)[:1]

    def prove(self) -> None:
        """Set `is_proved` if the claim holds on the whole domain."""

    def search(self) -> None:
        self.try_points(self.points)

    def record(self, recorder: Recorder, point: Point) -> None:
        """Do that part of `examine` which rests on side conditions."""
        record_sides(self.statement, recorder, point)

    def holds_at(self, point: Point) -> bool:
        """Whether the values show it. Asked only once the claim has failed elsewhere."""
        try:
            return self.examine(point) is None
        except Objection:
            return False

    def clearest(self, found: Found) -> Found:
        """A counterexample that is easier to check."""
        return found

    @abstractmethod
    def refutation(self, found: Found) -> Verdict:
        """The verdict, once the second reader backs the counterexample."""

    @abstractmethod
    def confirmation(self) -> Verdict:
        """The verdict, once the second reader backs what was found at the points."""

    # Trying

    def try_points(self, points: Iterable[Point]) -> None:
        """Until one refutes the claim. Their source may object that it leaves a part out."""
        try:
            for point in points:
                if self.refutes(point, self.examine):
                    return
        except UnsettledPart as objection:
            self.unsettled = self.unsettled or objection

    def refutes(self, point: Point, examine: Callable[[Point], Found | None]) -> bool:
        """Examine the point, and keep the counterexample or the objection."""
        try:
            self.counterexample = examine(point)
        except Objection as objection:
            self.objections.setdefault(point, objection)
        return self.counterexample is not None

    def blocks(self, point: Point, objection: Objection) -> bool:
        """Whether an undecided point stops a pass. If not, the verdict names it as passed over."""
        if point.position in self.partition.cuts:
            return not isinstance(objection.cause, Undefined)
        return not point.edge or isinstance(objection, UnsettledPart)

    @property
    def obstacle(self) -> Objection | None:
        """The first objection that stands in the way of a pass without a proof."""
        blocking = (found for point, found in self.objections.items() if self.blocks(point, found))
        return next(blocking, self.unsettled)

    def skipped(self, ends: Mapping[Point, Objection] | None = None) -> list[str]:
        """The caveats on these `ends`, and on the undecided points that no proof covers."""
        undecided = {} if self.is_proved else self.objections
        return skipped_points(self.statement, {**(ends or {}), **undecided})

    # Concluding

    def reread(self, side: Side, point: Point, value: arb, digits: int) -> None:
        """Object unless the second reader finds the value too."""
        digits = min(digits, COARSE_DIGITS) if is_hard_to_estimate(side) else digits
        self.is_backed.setdefault(point, True)
        try:
            if caveat := routes.second_check(self.statement, side, point, value, digits):
                self.caveats.append(caveat)
        except Objection as objection:
            if not is_excused(objection, side, value):
                raise
            self.is_backed[point] = False

    def _qualified(self, verdict: Verdict) -> Verdict:
        """With the sides that limits took from ranges, and without a route that said nothing."""
        caveats = (*verdict.unexamined, *implied_sides(self.statement))
        if not self.is_backed or any(self.is_backed.values()):
            return replace(verdict, unexamined=caveats)
        first_route = dict(islice(verdict.routes.items(), 1))
        return replace(verdict, routes=first_route, unexamined=(*caveats, NO_OPINION))

    def _accept(self) -> Verdict:
        if not self.is_proved and (obstacle := self.obstacle):
            raise obstacle
        return self.confirmation()

    def _refute(self, first: Found) -> Verdict:
        """At the clearest point, unless the refutation is not certified there."""
        if (clear := self.clearest(first)) is not first:
            with suppress(Objection):
                if (verdict := self._refutation_at(clear)).certified:
                    return verdict
            self.caveats.clear()
            self.is_backed.clear()
        return self._refutation_at(first)

    def _refutation_at(self, found: Found) -> Verdict:
        return self._with_whole_numbers(self.refutation(found), found.point)

    def _undecided(self, objection: Objection) -> Verdict:
        claim = self.statement.claim
        verdict = Verdict(claim, "undecided", reason=str(objection), fault=objection.fault)
        for point, found in self.objections.items():
            if found is objection and isinstance(objection.cause, Undefined):
                return self._with_whole_numbers(verdict, point)
        return verdict

    def _with_whole_numbers(self, verdict: Verdict, failure: Point) -> Verdict:
        caveat = whole_number_caveat(self.statement, failure, self.holds_at)
        return replace(verdict, unexamined=(*verdict.unexamined, *caveat))
