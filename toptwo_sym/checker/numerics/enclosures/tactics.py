"""Proves a sign where bisection cannot: where the formula touches 0, or is unbounded.

Each tactic reduces the sign to simpler ones, and bisection settles those. What is shown holds at
every point of the box at which the formula is defined and the given signs hold.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

import sympy as sp

from ...expressions.branches import Sign, cases
from ...expressions.nodes import RECORDS
from ...expressions.substitution import replace
from ...expressions.walks import symbols_of
from ...functions.record import everywhere
from .bisection import Bisection, Effort, Outcome
from .boxes import Box, Span
from .enclosures import Enclosure, choose, constant, cost, parts, slope, switches
from .factors import SignTest, factorise, pull_powers, split_powers

_QUICK = 12  # boxes of bisection before the tactics that guess
_GUESSES = 4  # how many such tactics may be nested
_SMALL = 120  # the cost above which a formula is not differentiated on a guess
_STEP = 25  # a symbolic step on a formula, in enclosures of it


class Task(NamedTuple):
    """A sign to show on a box, where the `given` signs hold. `guesses` counts nested guesses."""

    gap: sp.Expr
    strict: bool
    box: Box
    given: tuple[Sign, ...] = ()
    guesses: int = 0

    def of(self, gap: sp.Expr, strict: bool | None = None) -> "Task":
        """The same task for another formula."""
        return self._replace(gap=gap, strict=self.strict if strict is None else strict)

    def guess(self) -> "Task":
        return self._replace(guesses=self.guesses + 1)

    def without(self, x: sp.Symbol) -> "Task":
        """The task without the given signs that involve x."""
        return self._replace(
            given=tuple(sign for sign in self.given if x not in symbols_of(sign.gap))
        )


@dataclass
class Prover:
    """Proves signs within a counted effort. False means only that no proof was found."""

    vanishes: Callable[[sp.Expr], bool]  # a sound test for zero
    effort: Effort
    _known: dict[Task, bool] = field(default_factory=dict)

    def proves(self, goal: Sign, box: Box, given: tuple[Sign, ...] = ()) -> bool:
        return self._assuming(Task(*goal, box), given)

    def _shows(self, task: Task) -> bool:
        task = task._replace(box=task.box.of(task.gap, *(sign.gap for sign in task.given)))
        over = Enclosure(task.box)
        self.effort.spend(cost(task.gap) + 10)
        if over(task.gap).is_above_zero(task.strict):
            return True
        if task not in self._known and self.effort.left > 0:
            self._known[task] = False
            self._known[task] = self._try_tactics(task.of(over.resolved(task.gap)))
        return self._known.get(task, False)

    def _try_tactics(self, task: Task) -> bool:
        gap = task.gap
        if any(gap == sign.gap and sign.strict >= task.strict for sign in task.given):
            return True
        centre = Enclosure(task.box.centre())
        if all(centre.truth(sign) for sign in task.given) and centre(gap).high < 0:
            return False
        if gap.has(sp.nan, sp.zoo):
            return False
        if not symbols_of(gap):
            return self._bisect(task, _QUICK).holds or self._by_slack_variable(task)
        if centre(gap).has_zero and not task.strict and self.vanishes(gap):
            return True
        self.effort.spend(_STEP * len(parts(gap)))
        powers, rest = pull_powers(split_powers(gap, self._sign_test(task)))
        simpler = symbols_of(rest) < symbols_of(gap) or cost(rest) + 20 < cost(gap)
        if simpler and rest != 1 and self._shows(task.of(powers, True)):
            return self._shows(task.of(rest))
        if self._by_form(task):
            return True
        if switches(gap):
            return self._by_cases(task) or self._bisect(task).holds
        if self._guess(self._by_logarithms, task) or self._by_factors(task):
            return True
        outcome = self._bisect(task, _QUICK)
        if outcome.holds or outcome.witness:
            return outcome.holds
        if task.guesses < _GUESSES:
            tactics = (self._by_terms, self._by_slack_variable, self._by_slopes)
            if self._by_ends(task) or any(self._guess(tactic, task) for tactic in tactics):
                return True
        return self._bisect(task).holds

    def _guess(self, tactic: Callable[[Task], bool], task: Task, part: int = 3) -> bool:
        """Try what may well fail, with a part of the effort."""
        whole, self.effort = self.effort, self.effort.share(self.effort.left // part)
        shown = tactic(task)
        self.effort = whole
        return shown

    def _bisect(self, task: Task, boxes: int = 0) -> Outcome:
        """A few boxes, or else half of the effort that is left."""
        own = symbols_of(task.gap)
        given = tuple(sign for sign in task.given if symbols_of(sign.gap) <= own)
        share = 8 * boxes * (cost(task.gap) + 10) or self.effort.left // 2
        search = Bisection(
            Sign(task.gap, task.strict), given, self.vanishes, self.effort.share(share)
        )
        outcome = search.settle(task.box.of(task.gap))
        return outcome if given == task.given else Outcome(outcome.holds)

    def _sign(self, task: Task) -> int:
        """1 or −1 if the formula is shown to keep that sign, and otherwise 0."""
        return next((side for side in (1, -1) if self._shows(task.of(side * task.gap))), 0)

    def _is_nonzero(self, task: Task, gap: sp.Expr) -> bool:
        return bool(self._sign(task.of(gap, True)))

    # Tactics that lose nothing.

    def _by_form(self, task: Task) -> bool:
        """Signs that follow from the outermost operation.

        A power has the sign of its base, log x that of x − 1, and an integral that of its
        integrand.
        """
        gap = task.gap
        if gap.is_Pow and not gap.exp.is_Integer:
            return self._shows(task.of(gap.base))
        if isinstance(gap, sp.gamma):
            return self._shows(task.of(gap.args[0], False))
        if isinstance(gap, sp.log):
            return self._shows(task.of(gap.args[0] - 1))
        if isinstance(gap, sp.Integral) and len(gap.limits) == 1:
            (t, low, high), share = gap.limits[0], sp.Dummy(positive=True)
            length = sp.S.One if high == sp.oo else high - low
            span = Span(sp.S.Zero, sp.oo if high == sp.oo else sp.S.One, True, True)
            inner = task._replace(box=task.box.having(share, span))
            return (
                not low.is_infinite
                and not high.has(-sp.oo)
                and self._shows(task.of(length))
                and self._shows(inner.of(choose(gap.function, t, low + share * length)))
            )
        record = RECORDS.get(gap.func)  # strictly monotone on the line, it attains no bound
        if record and record.monotone and record.analytic is everywhere:
            lower_bound, _ = record.bounds
            return lower_bound >= 0
        return False

    def _by_cases(self, task: Task) -> bool:
        """Each branch of a switch, under its conditions.

        The outermost Piecewise comes first, since a switch inside it may be unused.
        """
        inner_first = switches(task.gap)
        piecewise = [switch for switch in inner_first if isinstance(switch, sp.Piecewise)]
        node = piecewise[-1] if piecewise else inner_first[0]
        for value, signs in cases(node):
            if all(self._guess(self._shows, task.of(*sign), 8) for sign in signs):
                return self._shows(task.of(choose(task.gap, node, value)))
        return all(
            self._assuming(task.of(choose(task.gap, node, value)), signs)
            for value, signs in cases(node)
        )

    def _assuming(self, task: Task, signs: tuple[Sign, ...]) -> bool:
        """With more signs given. One that is linear in its only symbol narrows the box."""
        for gap, strict in signs:
            if self._guess(self._shows, task.of(-gap, not strict).guess(), 16):
                return True  # the case cannot occur
            gap = self._drop_signed_factors(task, gap)
            x = next(iter(symbols_of(gap)), None)
            if len(symbols_of(gap)) != 1 or not (_is_linear(gap, x) and slope(gap, x).is_Rational):
                task = task._replace(given=(*task.given, Sign(gap, strict)))
                continue
            end = -choose(gap, x, sp.S.Zero) / slope(gap, x)
            span = _narrowed(task.box[x], end, 1 if slope(gap, x) > 0 else -1, strict)
            task = task._replace(box=task.box.having(x, span))
        if pinned := task.box.pinned():
            given = tuple(Sign(replace(sign.gap, pinned), sign.strict) for sign in task.given)
            task = task._replace(gap=replace(task.gap, pinned), given=given)
        return self._shows(task)

    def _sign_test(self, task: Task) -> SignTest:
        """A quick test for the signs that a rewriting needs."""
        plain = task._replace(guesses=_GUESSES)
        return lambda sign: self._guess(self._shows, plain.of(*sign), 16)

    def _factors(self, task: Task) -> list[tuple[sp.Expr, int]] | None:
        return factorise(task.gap, self._sign_test(task), squares=task.strict)

    def _drop_signed_factors(self, task: Task, gap: sp.Expr) -> sp.Expr:
        """A formula of the same sign, without the factors that are plainly positive or negative."""
        over, kept = Enclosure(task.box), []
        for factor, power in self._factors(task.of(gap, True)) or [(gap, 1)]:
            plain = Task(factor, True, task.box, (), _GUESSES)
            side = next(
                (sign for sign in (1, -1) if self._guess(self._shows, plain.of(sign * factor), 32)),
                0,
            )
            kept.append(side ** abs(power) if side else factor**power)
        return over.resolved(sp.Mul(*kept))

    def _by_factors(self, task: Task) -> bool:
        """The sign of each factor: of the formula as a rational function, or as it is written."""
        written = [
            (factor.base, int(factor.exp))
            if factor.is_Pow and factor.exp.is_Integer
            else (factor, 1)
            for factor in sp.Mul.make_args(task.gap)
        ]
        found = self._factors(task)
        if found is not None and found[0][0] == 0:
            return not task.strict
        return any(
            _is_simpler(factors, task.gap) and self._product_sign(task, factors) > 0
            for factors in (found, written)
            if factors is not None
        )

    def _product_sign(self, task: Task, factors: list[tuple[sp.Expr, int]]) -> int:
        product = 1
        for factor, power in sorted(factors, key=lambda pair: cost(pair[0])):
            strict = task.strict and power > 0  # a denominator is not 0 where it is defined
            if strict or power % 2:
                product *= self._sign(task.of(factor, strict)) ** abs(power)
            if not product:
                break
        return product

    def _by_ends(self, task: Task) -> bool:
        """A formula that is linear in a variable lies between its values at the two ends."""
        for x, span in task.box.of(task.gap).items():
            if sp.oo in (-span.low, span.high) or not _is_linear(task.gap, x):
                continue
            low, high = (
                task.without(x).of(choose(task.gap, x, span.end(side))) for side in (1, -1)
            )
            if self._shows(low) and self._shows(high):
                return True
            for side, near, far in ((1, low, high), (-1, high, low)):
                if task.strict and span.is_open(side) and self._shows(far):
                    return self._shows(near._replace(strict=False))
        return False

    # Tactics that guess.

    def _by_logarithms(self, task: Task) -> bool:
        """Two positive products of steep powers compare as their logarithms do."""
        if not task.gap.is_Add or len(task.gap.args) != 2:
            return False
        powers = [
            [factor.as_base_exp() for factor in sp.Mul.make_args(term)] for term in task.gap.args
        ]
        if all(k.is_Rational and abs(k) < 4 for term in powers for _, k in term):
            return False
        holds, total, sides = self._sign_test(task), sp.S.Zero, set()
        for term in task.gap.args:
            side = -1 if term.as_coeff_Mul()[0] < 0 else 1
            sides.add(side)
            for base, exponent in (
                factor.as_base_exp() for factor in sp.Mul.make_args(side * term)
            ):
                if not holds(Sign(base, True)):
                    return False
                total += side * exponent * sp.log(base)
        return len(sides) == 2 and self._shows(task.of(total))

    def _by_terms(self, task: Task) -> bool:
        """The sign of each term, with those gathered that have the same positive factors."""
        groups: dict[sp.Expr, sp.Expr] = {}
        over, terms = Enclosure(task.box), sp.Add.make_args(task.gap)
        for term in terms:
            factors = [factor for factor in sp.Mul.make_args(term) if symbols_of(factor)]
            key = sp.Mul(*(factor for factor in factors if over(factor).is_above_zero(True)))
            groups[key] = groups.get(key, sp.S.Zero) + term
        return any(
            len(summands) > 1
            and all(self._shows(task.guess().of(summand, False)) for summand in summands)
            and (
                not task.strict
                or any(self._shows(task.guess().of(summand)) for summand in summands)
            )
            for summands in (terms, groups.values())
        )

    def _by_slack_variable(self, task: Task) -> bool:
        """For a given sign g ≥ 0 that is linear in x, takes g as the variable in place of x."""
        for k, (gap, strict) in enumerate(task.given):
            for x in task.box.of(gap).of(task.gap):
                steepness, others = slope(gap, x), task.given[:k] + task.given[k + 1 :]
                if not _is_linear(gap, x) or not self._is_nonzero(
                    task.without(x).guess(), steepness
                ):
                    continue
                excess, top = sp.Dummy(nonnegative=True), Enclosure(task.box)(gap).high
                high = sp.Integer(int(top.ceil().unique_fmpz())) + 1 if top < 10**9 else sp.oo
                value = (excess - choose(gap, x, sp.S.Zero)) / steepness
                given = tuple(Sign(choose(sign.gap, x, value), sign.strict) for sign in others)
                box = task.box.having(excess, Span(sp.S.Zero, high, strict, True))
                if self._shows(
                    Task(choose(task.gap, x, value), task.strict, box, given, task.guesses + 1)
                ):
                    return True
        return False

    def _by_slopes(self, task: Task) -> bool:
        """A sign on a face holds throughout, if the formula does not fall away from the face."""
        if cost(task.gap) > _SMALL:
            return False
        for x, span in task.box.of(task.gap).items():
            plain = task.without(x).guess()
            for side in (1, -1):
                end, inwards = span.end(side), slope(task.gap, x) * side
                closed = plain._replace(box=task.box.having(x, span.closed(side)))
                if end.is_infinite or not Enclosure(task.box.centre())(inwards).is_finite:
                    continue
                if not (self._shows(plain.of(inwards, False)) and self._is_continuous(closed)):
                    continue
                face = plain.of(choose(task.gap, x, end))
                if self._shows(face):
                    return True
                rising, touching = plain.of(inwards), face._replace(strict=False)
                may_touch = task.strict and span.is_open(side) and self._shows(touching)
                if may_touch and self._shows(rising) and self._is_continuous(rising):
                    return True
        return False

    def _is_continuous(self, task: Task) -> bool:
        """Whether the formula is defined and continuous on the box, which may have open ends."""
        task = task._replace(given=())
        for node in Enclosure(task.box).doubts(task.gap):
            if node.is_Pow and node.exp.is_Integer:
                shown = self._is_nonzero(task, node.base)
            elif node.is_Pow:
                shown = self._shows(task.of(node.base, not self._shows(task.of(node.exp, True))))
            elif (record := RECORDS.get(node.func)) and record.analytic:
                shown = all(
                    kind == "positive" and self._shows(task.of(part, True))
                    for kind, part in record.analytic(*node.args)
                )
            else:
                shown = False
            if not shown:
                return False
        return True


def _is_simpler(factors: list[tuple[sp.Expr, int]], gap: sp.Expr) -> bool:
    """Whether the factors are more than a multiple of the formula."""
    varying = [(factor, power) for factor, power in factors if not factor.is_Rational]
    if len(varying) != 1:
        return True
    ((factor, power),) = varying
    return power != 1 or cost(factor) + 2 < cost(gap) or not (factor.is_Add or factor == gap)


def _is_linear(gap: sp.Expr, x: sp.Symbol) -> bool:
    """Whether the formula is of the first degree in x as written."""
    if gap == x or x not in symbols_of(gap):
        return True
    varying = [argument for argument in gap.args if x in symbols_of(argument)]
    return (gap.is_Add or (gap.is_Mul and len(varying) == 1)) and all(
        _is_linear(argument, x) for argument in varying
    )


def _narrowed(span: Span, end: sp.Expr, side: int, strict: bool) -> Span:
    """The part of the span above `end` for side 1, or below it; all if that cannot be told."""
    if end == span.end(side):
        strict = strict or span.is_open(side)
    elif end == span.end(-side):
        return Span(end, end)
    elif not _is_inside(end, span):
        return span
    if side > 0:
        return span._replace(low=end, low_open=strict)
    return span._replace(high=end, high_open=strict)


def _is_inside(number: sp.Expr, span: Span) -> bool:
    above = constant(number - span.low, 256).low > 0 or span.low.is_infinite
    below = constant(span.high - number, 256).low > 0 or span.high.is_infinite
    return bool(above and below and constant(number, 256).is_finite)
