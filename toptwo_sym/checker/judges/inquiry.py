"""The one loop of all judges: try, prove, refute and reread.

The first reader tries a few points, and then a proof. Without one it searches the trial points for
a counterexample. Whatever it finds stands only if the second reader finds the same values.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Generic, Protocol, TypeVar

from flint import arb

from ..claims.domain import Point
from ..claims.statement import Side, Statement
from ..claims.verdicts import Verdict
from . import routes
from .coverage import skipped_points
from .objections import Objection, UnsettledPart
from .trial_points import generic_points, trial_points


class Counterexample(Protocol):
    @property
    def point(self) -> Point: ...


Found = TypeVar("Found", bound=Counterexample)


class Inquiry(ABC, Generic[Found]):
    """One claim on its way to a verdict. A judge fills in the steps, and may object in any."""

    def __init__(self, statement: Statement) -> None:
        self.statement = statement
        self.regions = statement.domain.regions(statement.formulas)
        self.points = trial_points(statement)
        self.is_proved = False
        self.counterexample: Found | None = None
        self.objections: dict[Point, Objection] = {}
        self.unsettled: UnsettledPart | None = None
        self.caveats: list[str] = []  # what the second reader left unchecked

    def verdict(self) -> Verdict:
        statement = self.statement
        try:
            self.try_points(self.first_points())
            if not self.counterexample:
                self.prove()
            if not (self.counterexample or self.is_proved):
                self.search()
            verdict = self._refute(self.counterexample) if self.counterexample else self._accept()
        except Objection as objection:
            reason, fault = str(objection), objection.fault
            verdict = Verdict(statement.claim, "undecided", reason=reason, fault=fault)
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
        if caveat := routes.second_check(self.statement, side, point, value, digits):
            self.caveats.append(caveat)

    def _accept(self) -> Verdict:
        if not self.is_proved and (obstacle := self.obstacle):
            raise obstacle
        return self.confirmation()

    def _refute(self, first: Found) -> Verdict:
        """At the clearest point, unless the refutation is not certified there."""
        if (clear := self.clearest(first)) is not first:
            with suppress(Objection):
                if (verdict := self.refutation(clear)).certified:
                    return verdict
            self.caveats.clear()
        return self.refutation(first)
