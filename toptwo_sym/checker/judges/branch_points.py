"""Places where a formula changes its branch, which short fractions along the axes would miss.

A branch may hold at a single irrational point, or only in a narrow well in several variables.
These are only places to look. No verdict rests on the list being complete.
"""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from fractions import Fraction

import numpy as np
import sympy as sp

from ...errors import PrecisionError
from ..claims.domain import Range
from ..expressions.nodes import Root
from ..expressions.substitution import replace
from ..expressions.walks import is_linear, symbols_of
from ..numerics.arrays import ArrayEvaluator
from ..numerics.evaluator import Evaluator

MAX_WELLS = 8
_MAX_OPERATIONS, _MAX_DEGREE = 40, 12  # of an equation that is solved exactly
_LONG = 10**20  # a denominator beyond which a fraction stands for an irrational number
_CLOSE = sp.Rational(1, 10**30)
_GENERATIONS = 300


def exact_zeros(
    evaluator: Evaluator, among: Iterable[sp.Expr], variable: sp.Symbol, marks: list[sp.Rational]
) -> list[sp.Expr]:
    """The irrational zeros for which some of the marks stand: in closed form, or else as roots."""
    rounded = [mark for mark in marks if mark.q > _LONG]
    others = {
        symbol: value
        for symbol, value in evaluator.bindings.items()
        if symbol != variable and isinstance(value, sp.Expr) and value.is_number
    }
    equations = [replace(body, others) for body in among] if rounded else []
    equations = sorted(
        (body for body in equations if symbols_of(body) == {variable}), key=sp.default_sort_key
    )
    solved = [solution for body in equations for solution in solutions(body, variable)]
    found = []
    for mark in rounded:
        step = abs(mark) * _CLOSE
        roots = (Root.of(body, variable, mark - step, mark + step) for body in equations)
        jumps = (place for body in equations for place in _jumps(body, variable, mark))
        for candidate in (*solved, *jumps, _multiple_of_pi(mark), *roots):
            with suppress(PrecisionError):
                if abs(evaluator(candidate - mark)) < evaluator(step):
                    found.append(candidate)
                    break
    return found


def _jumps(body: sp.Expr, variable: sp.Symbol, mark: sp.Rational) -> list[sp.Expr]:
    """Near the mark, the zeros of sin πu, at which ⌊u⌋ jumps: where u is a whole number."""
    wave = body.as_coeff_Mul()[1]
    if not isinstance(wave, sp.sin) or not wave.has(sp.pi):
        return []
    inside = wave.args[0] / sp.pi
    value = replace(inside, {variable: mark}).evalf(20)
    return solutions(inside - value.round(), variable) if value.is_Float else []


def _multiple_of_pi(mark: sp.Rational) -> sp.Expr:
    """The nearest simple one, as the zeros of the trigonometric functions are."""
    return sp.pi * sp.Rational(float(mark) / np.pi).limit_denominator(64)


def solutions(body: sp.Expr, variable: sp.Symbol) -> list[sp.Expr]:
    """What SymPy suggests for the zeros, by undoing functions and then solving a polynomial."""
    from sympy.solvers.solveset import invert_real

    if sp.count_ops(body) > _MAX_OPERATIONS:
        return []
    unknown, found = sp.Dummy(real=True), []
    with suppress(ArithmeticError, NotImplementedError, TypeError, ValueError, sp.PolynomialError):
        inner, values = invert_real(body.xreplace({variable: unknown}), 0, unknown)
        for value in (value for finite in values.atoms(sp.FiniteSet) for value in finite):
            numerator, _ = (inner - value).as_numer_denom()
            if all(abs(power.exp) <= _MAX_DEGREE for power in numerator.atoms(sp.Pow)):
                found += sp.roots(sp.Poly(numerator, unknown), cubics=False, quartics=False)
    return [value for value in found if value.is_number and not value.has(sp.I)]


def extreme_places(
    among: Iterable[sp.Expr], ranges: Mapping[sp.Symbol, Range]
) -> Iterator[dict[sp.Symbol, sp.Expr]]:
    """Where each formula in several variables is least, and where it is greatest.

    The extremes of a linear one are corners, which are tried anyway.
    """
    usable = [
        body
        for body in among
        if len(symbols_of(body)) > 1 and symbols_of(body) <= ranges.keys() and not is_linear(body)
    ]
    for body in sorted(usable, key=lambda body: (-sp.count_ops(body), str(body)))[:MAX_WELLS]:
        spans = {symbol: span for symbol, span in ranges.items() if symbol in symbols_of(body)}
        for direction in (1, -1):
            with suppress(PrecisionError, ArithmeticError):
                least = _least_place(direction * body, spans)
                for denominator in (10**3, 10**15):  # the very place, if that is a short fraction
                    yield {
                        symbol: _inside(Fraction(value).limit_denominator(denominator), span)
                        for (symbol, span), value in zip(spans.items(), least, strict=True)
                    }


def _least_place(body: sp.Expr, spans: Mapping[sp.Symbol, Range]) -> np.ndarray:
    """By differential evolution in float64, which needs neither smoothness nor a good start."""
    from scipy.optimize import differential_evolution

    def heights(places: np.ndarray) -> np.ndarray:
        values = ArrayEvaluator(dict(zip(spans, places, strict=True)))(body)
        return np.nan_to_num(values, nan=1e100, posinf=1e100, neginf=-1e100)

    bounds = [tuple(map(float, span.ends)) for span in spans.values()]
    with np.errstate(all="ignore"):
        return differential_evolution(
            heights,
            bounds,
            maxiter=_GENERATIONS,
            tol=1e-13,
            rng=0,
            polish=False,
            vectorized=True,
            updating="deferred",
        ).x


def _inside(value: Fraction, span: Range) -> sp.Expr:
    low, high = span.near_ends()
    return min(max(sp.Rational(value.numerator, value.denominator), low), high)
