"""Fixed quadrature rules, and an evaluator for whole grids of multiprecision numbers.

Nested `mpmath.quad` would take minutes for one entry of Σ. These rules are evaluated once on
arrays of gmpy2 numbers, which many integrals then share.
"""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import lru_cache, partial, wraps
from typing import Any, ClassVar, NamedTuple

import gmpy2
import numpy as np
import sympy as sp
from mpmath import libmp, mp

from ..formula.evaluator import Bindings, Evaluator, bits_for
from ..formula.multiprecision import MpmathEvaluator

GUARD_DIGITS = 12

_exp, _log = (np.frompyfunc(function, 1, 1) for function in (gmpy2.exp, gmpy2.log))


@contextmanager
def working_precision(digits: int) -> Iterator[None]:
    bits = bits_for(digits + GUARD_DIGITS)
    with gmpy2.context(precision=bits), mp.workprec(bits):
        yield


def to_digits(function: Callable[..., Any] | None = None, *, keep: int = 512) -> Any:
    """Cache a function whose last argument is a number of digits, and run it at that precision."""
    if function is None:
        return partial(to_digits, keep=keep)

    @lru_cache(maxsize=keep)
    @wraps(function)
    def run(*arguments: Any) -> Any:
        with working_precision(arguments[-1]):
            return function(*arguments)

    return run


def to_gmpy(value: Any) -> Any:
    numerator, denominator = libmp.to_rational(mp.mpf(value)._mpf_)
    return gmpy2.mpfr(numerator) / denominator


def to_mpmath(value: Any) -> Any:
    value = gmpy2.mpfr(value)
    return mp.mpf(tuple(map(int, value.as_mantissa_exp()))) if gmpy2.is_finite(value) else mp.nan


class Grid(Evaluator):
    """Evaluates on arrays of gmpy2 numbers, at the working precision."""

    functions: ClassVar = {
        sp.exp: _exp,
        sp.log: _log,
    }

    def __init__(self, bindings: Bindings, bits: int = 0) -> None:
        convert = {key: to_gmpy(it) for key, it in bindings.items() if isinstance(it, mp.mpf)}
        super().__init__({**bindings, **convert}, bits)

    def rational(self, numerator: int, denominator: int) -> Any:
        return gmpy2.mpfr(numerator) / denominator


def in_mpmath(expression: sp.Expr, bindings: Bindings) -> Any:
    return MpmathEvaluator(bindings, mp.prec)(expression)


class Rule(NamedTuple):
    nodes: np.ndarray
    weights: np.ndarray

    def integrate(self, values: Any) -> Any:
        return to_mpmath((self.weights * values).sum())


def _steps(low: float, high: float, step: float) -> tuple[np.ndarray, Any]:
    counts = range(math.floor(low / step), math.ceil(high / step) + 1)
    return np.array([gmpy2.mpfr(step) * count for count in counts]), gmpy2.mpfr(step)


@to_digits
def half_line(lowest_power: float, digits: int) -> Rule:
    """For e^−v times logarithms and powers of v from `lowest_power` > −1 up to about 10."""
    reach = (digits + 6) * math.log(10)
    t, step = _steps(
        -math.log(reach / (1 + lowest_power)), math.log(reach + 60), 3.2 / (digits + 6)
    )
    nodes = _exp(t - _exp(-t))
    return Rule(nodes, nodes * (1 + _exp(-t)) * step)


@to_digits
def interval(low: Any, high: Any, digits: int) -> Rule:
    """The tanh-sinh rule, which bears logarithms and mild powers at both ends."""
    reach = math.asinh((digits + 8) * math.log(10) / (0.9 * math.pi))
    t, step = _steps(-reach, reach, 2.6 / (digits + 5))
    growth, pi = _exp(t), gmpy2.const_pi()
    odds = _exp((growth - 1 / growth) * (pi / 2))
    length = to_gmpy(high - low)
    weights = (growth + 1 / growth) * odds / (1 + odds) ** 2 * (pi / 2 * step * length)
    return Rule(odds / (1 + odds) * length + to_gmpy(low), weights)


@to_digits
def gauss(digits: int) -> Rule:
    """The Gauss-Legendre rule on (0, 1), for integrands that are analytic up to −1."""
    nodes, weights = mp.gauss_quadrature(math.ceil((digits + 6) / 1.53), "legendre01")
    return Rule(*(np.array([to_gmpy(entry) for entry in column]) for column in (nodes, weights)))
