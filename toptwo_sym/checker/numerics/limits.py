"""Limits and orders of growth at one point of the parameters, from rigorous expansions.

No value of the formula along the way is used. A limit is the constant term of an expansion that
holds at every point near enough. It fails to exist if two paths to the point give different ones:
the two sides, or the places where an oscillation has two given phases.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple, TypeVar

import sympy as sp
from flint import arb

from ..expressions.asymptotics import long_form
from ..expressions.integrands import SUMS, counts_with
from ..expressions.nodes import Approaching, Germ, Limit, Root
from ..expressions.walks import differentiate, find, put, symbols_of
from .evaluator import Evaluator
from .integrals import growth
from .integrals.expansions import DivergenceError, Expansion
from .integrals.growth import ONE, ZERO, Monomial, Number, Terms, UnsettledError, ball_of, compare
from .moving_ends import MovingEnds, formula_of_monomial

T = TypeVar("T")

# How many terms are kept, and the logarithm of the place from which on an expansion must hold.
_ATTEMPTS = ((3, 2**40), (6, 2**40), (10, 2**40), (16, 2**40), (4, 2**2000))
_FEWEST_CONDITIONS = ((1, 2**40), (2, 2**40))  # a longer expansion compares more exponents
_MAX_IMPLICIT_ORDER = 3  # derivatives of a root or an integral are costly
_PHASES = (sp.pi / 2, 3 * sp.pi / 2, sp.S.Zero, sp.pi, sp.pi / 4)
_STEP = sp.Dummy("step", positive=True)


class UndefinedError(UnsettledError):
    """The formula is shown to be undefined near the point."""


class _LongExpansion(MovingEnds):
    """With as many terms of Stirling's series and its like as the order asks for.

    It also expands roots and integrals, where they are smooth at a finite point.
    """

    def _near(self, node: sp.Expr, limit: sp.Expr | None) -> Terms:
        form = long_form(node, self.order) if limit == sp.oo else None
        return super()._near(node, limit) if form is None else self(form)

    def _function(self, node: sp.Expr) -> Terms:
        is_near = self.variable == _STEP and compare(self(_STEP)[0][0], ONE) < 0
        if is_near and isinstance(node, sp.Integral | Root) and self.order <= _MAX_IMPLICIT_ORDER:
            with suppress(UnsettledError, DivergenceError):
                return self._implicit(node)
        return super()._function(node)

    def _implicit(self, node: sp.Expr) -> Terms:
        """Taylor's formula in the step itself. The last derivative is finite only if it exists."""
        step, terms = sp.Dummy("step", real=True), []
        slope = put(node, self.variable, step)
        for k in range(self.order + 1):
            if k < self.order:
                exact = put(slope, step, sp.S.Zero)
                value = self._number(exact / sp.factorial(k))
                slope = differentiate(slope, step)
            else:
                ball = self.evaluator.at(slope / sp.factorial(k), step, arb(0, 2.0**-60))
                value = growth.number(ball, None, self.evaluator)
            terms += [(growth.exponential(-k) if k else ONE, value)] if value != 0 else []
        return tuple(terms)


class Path(NamedTuple):
    """A way to the point: from above if `side` is 1, and from below if it is −1.

    With an `angle`, it visits only the places where that equals `phase`, modulo 2π.
    """

    evaluator: Evaluator
    node: Approaching
    side: int
    angle: sp.Expr | None = None
    phase: sp.Expr = sp.S.Zero

    def settled(
        self, question: Callable[["_Along"], T], attempts: Sequence[tuple[int, int]] = _ATTEMPTS
    ) -> T:
        """The answer from the shortest expansion that gives one, or else `UnsettledError`."""
        shortest = _FEWEST_CONDITIONS if self.evaluator.parameters else ()
        for order, start in (*shortest, *attempts):
            is_outward = bool(self.node.point.is_infinite)
            expansion = _LongExpansion(self.evaluator, _STEP, is_outward, arb(start), order)
            with suppress(UnsettledError, DivergenceError):
                return question(_Along(self, expansion))
        raise UnsettledError

    def local(self, formula: sp.Expr) -> sp.Expr:
        """The formula in a positive step, which tends to ∞ or to 0."""
        if self.angle is not None:
            waves = (wave for wave in find(formula, (sp.sin, sp.cos)) if self.angle in wave.args)
            formula = formula.xreplace({wave: wave.func(self.phase) for wave in waves})
        point = self.node.point
        place = -self.side * _STEP if point.is_infinite else point + self.side * _STEP
        return put(formula, self.node.variable, place)

    def rate(self, monomial: Monomial) -> sp.Expr:
        """A monomial as a formula in the variable, for a reader."""
        point, variable = self.node.point, sp.Symbol(self.node.variable.name)
        distance = sp.Dummy(positive=True)
        scale = sp.log(distance) if point.is_infinite else -sp.log(distance)
        written = -self.side * variable if point.is_infinite else self.side * (variable - point)
        return formula_of_monomial(monomial, scale, rounded).xreplace({distance: written})


def rounded(number: Number) -> sp.Expr:
    """A short fraction as it is, and any other number to six digits."""
    if (
        not isinstance(number, growth.Inexact)
        and max(abs(number.numerator), number.denominator) < 10**6
    ):
        return growth.formula_of(number)
    digits = sp.Float(ball_of(number).mid().str(6, radius=False), 6)
    whole = ball_of(number).unique_fmpz()
    return digits if whole is None or growth.is_varying(number) else sp.Integer(int(whole))


class _Along(NamedTuple):
    """The questions that one expansion may settle along a path."""

    path: Path
    expansion: Expansion

    def terms(self, formula: sp.Expr) -> Terms:
        return self.expansion(self.path.local(formula))

    def sign(self, formula: sp.Expr) -> int:
        return self.expansion.sign(self.path.local(formula))

    def limit(self, formula: sp.Expr) -> Number | sp.Expr:
        """A constant coefficient, or SymPy's ∞ or −∞."""
        terms = self.terms(formula)
        if not terms or (order := compare(terms[0][0], ONE)) < 0:
            return ZERO
        _, coefficient = terms[0]
        if order > 0:
            return growth.sign(coefficient) * sp.oo
        if growth.is_varying(coefficient):
            raise UnsettledError
        return coefficient

    def meets(self, kind: str, formula: sp.Expr) -> bool:
        """Whether a requirement holds everywhere near the point; otherwise it holds nowhere."""
        if kind == "unchecked":  # unless an integral or a sum shows it by having a value
            if not isinstance(formula, (sp.Integral, *SUMS)):
                raise UnsettledError
            kind = "exists"
        if kind == "off-poles" and self.sign(formula) > 0:
            return True
        if kind in ("exists", "off-poles"):  # what has an expansion is defined
            self.terms(formula if kind == "exists" else sp.gamma(formula, evaluate=False))
            return True
        allowed = {"positive": (1,), "nonnegative": (0, 1), "nonzero": (-1, 1)}
        return self.sign(formula) in allowed[kind]


def defined_sides(evaluator: Evaluator, node: Approaching) -> list[Path]:
    """The sides asked for, less one on which the formula is shown to be undefined."""
    paths = (Path(evaluator, node, side) for side in node.sides)
    defined = [path for path in paths if all(_meets(path, *need) for need in node.needs)]
    if not defined:
        raise UndefinedError
    return defined


def _meets(path: Path, kind: str, formula: sp.Expr) -> bool:
    return path.settled(lambda along: along.meets(kind, formula))


def _phases(path: Path) -> Iterator[Path]:
    """An angle that is continuous and tends to ±∞ takes each phase again and again."""
    variable = path.node.variable
    typed = sp.Tuple(path.node.body, *(formula for _, formula in path.node.needs))
    if counts_with(typed, variable):
        return  # the ends of a sum are whole, so the variable may miss these places
    angles = {wave.args[0] for wave in find(path.node.body, (sp.sin, sp.cos))}
    for angle in sorted(angles, key=str):
        with suppress(UnsettledError):
            if _is_continuous(angle, variable) and _is_infinite(_limit(path, angle)):
                yield from (path._replace(angle=angle, phase=phase) for phase in _PHASES)


def _is_continuous(formula: sp.Expr, variable: sp.Symbol) -> bool:
    if formula == variable or variable not in symbols_of(formula):
        return True
    is_elementary = isinstance(formula, sp.Add | sp.Mul | sp.Pow | sp.exp | sp.log)
    return is_elementary and all(_is_continuous(part, variable) for part in formula.args)


def _limit(path: Path, formula: sp.Expr) -> Number | sp.Expr:
    return path.settled(lambda along: along.limit(formula))


def _is_infinite(value: Number | sp.Expr) -> bool:
    return isinstance(value, sp.Expr)


class Tendency(NamedTuple):
    """The limit along one path: a ball, or SymPy's ∞ or −∞."""

    path: Path
    value: arb | sp.Expr


def tendencies(evaluator: Evaluator, node: Limit) -> list[Tendency]:
    """One if the limit exists, be it infinite, and two that differ if it does not.

    Raises `UnsettledError` if neither is shown.
    """
    found, is_whole = [], True
    for side in defined_sides(evaluator, node):
        try:
            found.append((side, _limit(side, node.body)))
        except UnsettledError:
            is_whole = False
            for path in _phases(side):
                with suppress(UnsettledError):
                    found.append((path, _limit(path, node.body)))
    if not found:
        raise UnsettledError
    first, *others = (
        Tendency(path, value if _is_infinite(value) else ball_of(value)) for path, value in found
    )
    for other in others:
        if _differ(first.value, other.value):
            return [first, other]
    values = [value for _, value in found]
    if is_whole and (_is_infinite(values[0]) or not others or values[0] + -values[1] == 0):
        return [first]
    raise UnsettledError


def _differ(first: arb | sp.Expr, second: arb | sp.Expr) -> bool:
    if _is_infinite(first) or _is_infinite(second):
        return first is not second
    return not first.overlaps(second)


def limit_value(evaluator: Evaluator, node: Limit) -> arb:
    """Not finite if it is not found. Raises `DivergenceError` if there is no finite limit."""
    try:
        first, *others = tendencies(evaluator, node)
    except UnsettledError:
        return arb.nan()
    if others:
        raise DivergenceError("a limit does not exist")
    if _is_infinite(first.value):
        raise DivergenceError("a limit is infinite", 1 if first.value > 0 else -1)
    return first.value


def record_convergence(
    recorder: Evaluator, body: sp.Expr, variable: sp.Symbol, end: sp.Expr, side: int
) -> None:
    """Ask what the convergence of an integral or a series at this end rests on."""
    germ = Germ(sp.Lambda(variable, body), end, sp.Integer(side), sp.Lambda(variable, sp.Tuple()))
    border = growth.exponential(-1 if end.is_infinite else 1)

    def ask(along: _Along) -> None:
        for monomial, coefficient in along.terms(body)[:1]:
            if compare(monomial, border) >= 0:
                growth.note_sign(coefficient)
                compare(monomial, ONE)  # an oscillation converges if it dies down

    Path(recorder, germ, side).settled(ask, _ATTEMPTS[:1])


class Size(NamedTuple):
    """The g of an order term, which is o(g) if `is_little` and else O(g)."""

    formula: sp.Expr
    is_little: bool


class Remainder(NamedTuple):
    """How a remainder compares with the order that is claimed for it, along one path."""

    path: Path
    holds: bool
    leading: tuple[Monomial, Number] | None
    """Its leading term, or a bound on it if the coefficient varies. None if it is 0."""
    largest: int | None
    """The position of the size that decides. None if all sizes are 0."""
    scale: tuple[Monomial, Number] | None
    """The leading term of that size."""
    is_exact: bool
    """False if a larger term was passed over, whose coefficient is 0 to the working precision."""


def remainders(evaluator: Evaluator, node: Approaching, sizes: Sequence[Size]) -> list[Remainder]:
    """One on which the body of `node` exceeds the sizes, or else one for each side.

    Raises `UnsettledError` if neither is shown.
    """
    found, is_whole = [], True
    for side in defined_sides(evaluator, node):
        try:
            found.append(_remainder(side, sizes))
        except UnsettledError:
            is_whole = False
            for path in _phases(side):
                with suppress(UnsettledError):
                    found.append(_remainder(path, sizes))
    if failures := [remainder for remainder in found if not remainder.holds]:
        return failures[:1]
    if not (found and is_whole):
        raise UnsettledError
    return found


def _remainder(path: Path, sizes: Sequence[Size]) -> Remainder:
    """A longer expansion may give the leading coefficient, where a short one only bounds it."""

    def with_coefficient(along: _Along) -> Remainder:
        found = _compared(along, sizes)
        if found.leading and growth.is_varying(found.leading[1]):
            raise UnsettledError
        return found

    if not path.evaluator.parameters:
        with suppress(UnsettledError):
            return path.settled(with_coefficient, _ATTEMPTS[:2])
    return path.settled(lambda along: _compared(along, sizes))


def _compared(along: _Along, sizes: Sequence[Size]) -> Remainder:
    largest, scale = _largest(along, sizes)
    is_little = largest is None or sizes[largest].is_little
    noise = arb(2) ** (-3 * along.path.evaluator.bits // 4)
    is_exact = True
    for term in along.terms(along.path.node.body):
        monomial, coefficient = term
        order = compare(monomial, scale[0]) if scale else 1
        if order < 0 or (order == 0 and not is_little):
            return Remainder(along.path, True, term, largest, scale, is_exact)
        if not ball_of(coefficient).contains(0):
            # A term that was passed over is 0 or larger still, so the claim fails either way.
            return Remainder(along.path, False, term, largest, scale, is_exact)
        if growth.is_varying(coefficient) or not ball_of(coefficient).rad() < noise:
            raise UnsettledError
        is_exact = False
    return Remainder(along.path, True, None, largest, scale, is_exact)


def _largest(
    along: _Along, sizes: Sequence[Size]
) -> tuple[int | None, tuple[Monomial, Number] | None]:
    """The position and the leading term of the size that allows most; O(g) beats o(g)."""
    largest, scale = None, None
    for position, size in enumerate(sizes):
        if terms := along.terms(size.formula):
            monomial, coefficient = terms[0]
            growth.sign(coefficient)  # raises unless the size is of this very order
            order = compare(monomial, scale[0]) if scale else 1
            if order > 0 or (order == 0 and not size.is_little):
                largest, scale = position, terms[0]
    return largest, scale
