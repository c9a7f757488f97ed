"""Settles the sign of a formula on a box by bisection, or finds a point at which it fails.

A box is done with when an enclosure has the sign: the plain one, or a mean-value form. If the
formula is monotone in a variable, the face on which it is least stands for the box. Where it is
exactly 0 on a face, the sign of its derivative inwards decides. Any other box is cut in two.
"""

import heapq
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import count
from typing import NamedTuple

import sympy as sp
from flint import arb, ctx

from ...expressions.branches import Sign
from ...expressions.substitution import replace
from ...expressions.walks import symbols_of
from . import intervals
from .boxes import Box, narrowness
from .enclosures import BITS, Enclosure, cost, is_expensive, slope, switches, value_at
from .intervals import LINE, Interval
from .taylor import taylor_form

NARROWEST = 240  # bits: no span is cut below this relative width
_MAX_CONTACT = 8  # the highest order of a zero on a face
_EXACT = 1500  # the cost of an exact test for zero
_FORM_COST = 400  # derivatives costlier than this get no mean-value form of their own


class Outcome(NamedTuple):
    """`holds` if the sign is proved. Else `witness` is a point at which it fails, if one is found.

    `tie` is a point near which the formula could not be told from 0, nor shown to be 0.
    """

    holds: bool
    witness: dict[sp.Symbol, sp.Expr] | None = None
    tie: dict[sp.Symbol, sp.Expr] | None = None


class _Rank(NamedTuple):
    """Orders boxes by their lower bound, and then the newest first."""

    bound: arb
    minus_number: int

    @property
    def number(self) -> int:
        return -self.minus_number


class _Fails(Exception):
    """Carries the point at which the sign fails."""


@dataclass
class Effort:
    """How many operations are left. They are counted, so that verdicts do not vary."""

    left: int
    whole: "Effort | None" = None

    def spend(self, operations: int) -> None:
        self.left -= operations
        if self.whole:
            self.whole.spend(operations)

    def share(self, operations: int) -> "Effort":
        """An allowance for a part of the work, which also counts against this one."""
        return Effort(min(operations, self.left), self)


@dataclass
class Bisection:
    """The search for one sign, at the points where all of `given` hold."""

    goal: Sign
    given: tuple[Sign, ...]
    vanishes: Callable[[sp.Expr], bool]  # a sound test for zero
    effort: Effort
    accepts: Callable[[dict[sp.Symbol, sp.Expr]], bool] = lambda _: True  # a point, as a witness
    _zeros: dict[tuple[sp.Expr, Box], bool] = field(default_factory=dict)
    _faces: dict[tuple[Sign, Box], bool] = field(default_factory=dict)
    _contacts: set[tuple[sp.Symbol, sp.Expr]] = field(default_factory=set)  # possible zeros
    _complete: bool = True
    _tie: dict[sp.Symbol, sp.Expr] | None = None

    def settle(self, box: Box) -> Outcome:
        """Searches a box. Two turns in three go to the part with the lowest bound, which finds
        dips; the third goes to the oldest.
        """
        self._contacts = {(x, end) for x, span in box.items() for end in span.ends if end.is_finite}
        pending, numbers = {0: (box, BITS)}, count(1)
        lowest: list[_Rank] = []
        try:
            for turn in count():
                if not pending or self.effort.left <= 0:
                    break
                while lowest and lowest[0].number not in pending:
                    heapq.heappop(lowest)
                number = lowest[0].number if lowest and turn % 3 else next(iter(pending))
                pieces, bound, bits = self._examine(*pending.pop(number))
                for piece in pieces:
                    pending[number := next(numbers)] = piece, bits
                    if bound.is_finite():
                        heapq.heappush(lowest, _Rank(bound, -number))
        except _Fails as failure:
            return Outcome(False, failure.args[0].pinned())
        return Outcome(self._complete and not pending, tie=self._tie)

    def _examine(self, box: Box, bits: int) -> tuple[list[Box], arb, int]:
        """The boxes that are still in doubt, a lower bound on them, and the precision to use."""
        depth = max(map(narrowness, box.values()), default=0)
        bits = max(bits, BITS * (1 + (depth + 20) // 32))
        over = Enclosure(box, bits)
        truths = {sign: over.truth(sign) for sign in self.given}
        undecided = [sign for sign, truth in truths.items() if truth is None]
        gap = over.resolved(self.goal.gap)
        values = self._enclose(over, gap)
        if False in truths.values() or values.is_above_zero(self.goal.strict):
            return [], values.low, bits
        needed = box.of(gap, *(sign.gap for sign in undecided))
        free = [x for x, span in needed.items() if not span.is_point]
        needs = self._try_point(gap, box.centre(), bits, alone=not free)
        if not free:
            return [], values.low, bits
        if needs > bits:
            bits, over = needs, Enclosure(box, needs)
        if not self.goal.strict and self._is_zero(gap, box):
            return [], values.low, bits
        slopes: dict[sp.Symbol, Interval] = {}
        if not switches(gap) and over.is_continuous(gap):
            values, slopes = self._centred_forms(
                gap, over, [x for x in free if x in symbols_of(gap)]
            )
            if values.is_above_zero(self.goal.strict):
                return [], values.low, bits
            faces = self._reduce_to_face(gap, over, slopes, undecided)
            if faces is not None:
                return faces, values.low, bits
        return self._cut(gap, over, free, {} if undecided else slopes), values.low, bits

    def _enclose(self, over: Enclosure, gap: sp.Expr) -> Interval:
        self.effort.spend(cost(gap) + 10)
        return over(gap)

    def _is_zero(self, gap: sp.Expr, face: Box) -> bool:
        """Whether the formula is exactly 0 once the pinned symbols take their values."""
        key = gap, Box({x: span for x, span in face.of(gap).items() if span.is_point})
        if key not in self._zeros:
            values = self._enclose(Enclosure(face.centre()), gap)
            self._zeros[key] = False
            if values.has_zero and values.is_finite:
                self.effort.spend(_EXACT + cost(gap))
                self._zeros[key] = vanishes_at(gap, face.pinned(), self.vanishes)
        return self._zeros[key]

    def _try_point(self, gap: sp.Expr, point: Box, bits: int, alone: bool) -> int:
        """Raises if the sign fails at the point. Returns the precision that its value needs.

        With `alone` the point is all that is left of its box, so that a doubt there is final.
        """
        at = Enclosure(point, bits)
        gap = at.resolved(gap)
        if any(isinstance(switch, sp.Piecewise) for switch in switches(gap)):
            gap = at.resolved(replace(gap, point.pinned()))
        values = self._enclose(at, gap)
        zero = values.has_zero and self._is_zero(gap, point)
        if values.has_zero and not zero:
            values, needs = value_at(gap, point, bits, 4096 if alone else 1024)
            self.effort.spend(cost(gap) * needs // 128)
            bits = bits if values.has_zero else needs
        if zero:
            self._contacts.update(point.pinned().items())
        fails = self.goal.strict if zero else values.high < 0
        defined = values.is_finite and all(
            map(is_expensive, Enclosure(point, bits).doubts(gap) if fails else ())
        )
        if fails and defined and all(map(at.truth, self.given)) and self.accepts(point.pinned()):
            raise _Fails(point)
        if alone and (fails or not (zero or values.is_above_zero(self.goal.strict))):
            self._complete = False
            self._tie = self._tie or (point.pinned() if defined and not zero else None)
        return bits

    def _centred_forms(
        self, gap: sp.Expr, over: Enclosure, free: list[sp.Symbol]
    ) -> tuple[Interval, dict[sp.Symbol, Interval]]:
        """Narrower enclosures of a continuous formula, and those of its slopes."""
        middle = Enclosure(over.box.centre(), over.bits)
        if len(free) == 1 and (form := taylor_form(gap, free[0], over, middle)):
            self.effort.spend(3 * cost(gap) + 40)
            if not form.slopes.has_zero or form.values.is_above_zero(self.goal.strict):
                return form.values, {free[0]: form.slopes}
            values, slopes = self._mean_value(gap, over, middle, free, 1)
            return intervals.intersection(values, form.values), slopes
        return self._mean_value(gap, over, middle, free, 3 if len(free) == 1 else 2)

    def _mean_value(
        self, gap: sp.Expr, over: Enclosure, middle: Enclosure, free: list[sp.Symbol], order: int
    ) -> tuple[Interval, dict[sp.Symbol, Interval]]:
        """Encloses f by the mean value theorem, as f(centre) + Σ ∂f(box)·(x − centre).

        Each ∂f is enclosed in the same way, down to `order` derivatives, and is returned too.
        """
        slopes, total = {}, self._enclose(middle, gap)
        for x in (x for x in free if x in symbols_of(gap)):
            derivative = slope(gap, x)
            slopes[x] = self._enclose(over, derivative)
            if over.doubts(derivative):
                slopes[x] = LINE
            elif order > 1 and slopes[x].has_zero and cost(derivative) < _FORM_COST:
                slopes[x] = self._mean_value(derivative, over, middle, free, order - 1)[0]
            with ctx.workprec(over.bits):
                step = intervals.add(over(x), intervals.negate(middle(x)))
                total = intervals.add(total, intervals.multiply(slopes[x], step))
        return intervals.intersection(total, over(gap)), slopes

    def _reduce_to_face(
        self,
        gap: sp.Expr,
        over: Enclosure,
        slopes: dict[sp.Symbol, Interval],
        undecided: list[Sign],
    ) -> list[Box] | None:
        """The face that stands for the box, or no box if a face settles it; else None.

        A formula that does not fall inwards from a face is least there. If the face is open, and so
        outside the domain, ≥ 0 on it and a strict rise are enough for > 0 inside.
        """
        box, strict = over.box, self.goal.strict
        for x, steepness in slopes.items():
            for side in (1, -1):
                end, is_open = box[x].end(side), box[x].is_open(side)
                if end.is_infinite:
                    continue
                face = box.at(x, end)
                inwards = steepness.is_above_zero if side > 0 else steepness.is_below_zero
                if inwards(False):
                    if not is_open and not any(x in symbols_of(sign.gap) for sign in undecided):
                        return [face]
                    if self._holds_on(Sign(gap, strict and not (is_open and inwards(True))), face):
                        return []
                elif (x, end) in self._contacts and self._rises(gap, over, x, side):
                    if is_open or not strict:
                        return []
                    self._try_point(gap, face.centre(), over.bits, alone=False)
        return None

    def _holds_on(self, goal: Sign, face: Box) -> bool:
        """For a face that is outside the domain, so that a failure there refutes nothing."""
        if (goal, face) not in self._faces:
            search = Bisection(goal, (), self.vanishes, self.effort.share(self.effort.left // 4))
            self._faces[goal, face] = search.settle(face).holds
        return self._faces[goal, face]

    def _rises(self, gap: sp.Expr, over: Enclosure, x: sp.Symbol, side: int) -> bool:
        """Whether the formula is 0 on a face and has the goal's sign off it.

        If f and its inward derivatives below order k are 0 on the face, Taylor's theorem gives f =
        f⁽ᵏ⁾(ξ) hᵏ/k! at the distance h, with ξ in the box. So f has the sign of f⁽ᵏ⁾.
        """
        face = over.box.at(x, over.box[x].end(side))
        for _ in range(_MAX_CONTACT):
            if cost(gap) > 5 * _FORM_COST or not self._is_zero(gap, face):
                return False
            gap = slope(gap, x) * side
            values = self._enclose(over, gap)
            if not over.is_continuous(gap):
                return False
            if values.is_above_zero(self.goal.strict):
                return True
        return False

    def _cut(
        self,
        gap: sp.Expr,
        over: Enclosure,
        free: list[sp.Symbol],
        slopes: dict[sp.Symbol, Interval],
    ) -> list[Box]:
        """Halve the span over which the formula varies most."""
        box = over.box

        def spread(x: sp.Symbol) -> tuple[arb, int]:
            if len(slopes) == len(free) and all(
                steepness.is_finite for steepness in slopes.values()
            ):
                size = intervals.absolute(slopes[x]).high * (over(x).high - over(x).low)
            else:  # what is left when only x varies
                low, high = self._enclose(Enclosure(box.centre().having(x, box[x]), over.bits), gap)
                size = high - low if over(gap).is_finite else arb(0)
            return size.mid() if size.is_finite() else arb.pos_inf(), -narrowness(box[x])

        x = max(free, key=spread) if len(free) > 1 else free[0]
        if narrowness(box[x]) < (NARROWEST if over(gap).is_finite else NARROWEST // 2):
            return [box.having(x, half) for half in box[x].halves()]
        self._complete = False
        if over.is_continuous(gap) and not any((x, end) in self._contacts for end in box[x].ends):
            self._tie = self._tie or box.centre().pinned()
        return []


def vanishes_at(
    gap: sp.Expr, values: dict[sp.Symbol, sp.Expr], vanishes: Callable[[sp.Expr], bool]
) -> bool:
    """Whether the formula is exactly 0 at these values.

    Numbers can hide an identity, so the terms that they do not make rational are tried as written.
    """
    terms = {term: replace(term, values) for term in sp.Add.make_args(gap)}
    if vanishes(sp.Add(*terms.values())):
        return True
    rational = [value for value in terms.values() if value.is_Rational]
    others = [term for term, value in terms.items() if not value.is_Rational]
    return bool(values) and sum(rational) == 0 and vanishes(sp.Add(*others))
