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
from mpmath import mp
from sympy.codegen.cfunctions import expm1

from ..cache import cached
from ..checker.numerics.evaluator import Bindings, Evaluator, bits_for
from ..checker.numerics.multiprecision import MpmathEvaluator

GUARD_DIGITS = 12
MAX_POWER = 10_000
_LEVEL_STEP, _ODDS_STEP = 3.2, 2.6  # times the digits
_NO_NODES = 1000.0  # the spacing where a rule may have ended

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
    """gmpy2 has a bounded exponent, so a number may underflow to 0."""
    negative, mantissa, exponent, _ = (value := mp.mpf(value))._mpf_
    if not (mantissa and abs(exponent) < 2**29):
        return gmpy2.mpfr(float(value))
    return _scaled(gmpy2.mpfr(-mantissa if negative else mantissa), exponent)


def _scaled(mantissa: Any, exponent: int) -> Any:
    scale = gmpy2.mul_2exp if exponent > 0 else gmpy2.div_2exp
    return scale(mantissa, abs(exponent))


def to_mpmath(value: Any) -> Any:
    value = gmpy2.mpfr(value)
    return mp.mpf(tuple(map(int, value.as_mantissa_exp()))) if gmpy2.is_finite(value) else mp.nan


def stored(name: str, shape: tuple[int, ...], compute: Callable[[], Any]) -> Any:
    """An array of gmpy2 numbers that is kept between runs, bit for bit.

    The cache holds float64, so each number is an exponent and a sum of several mantissas.
    """
    count = math.ceil(gmpy2.get_context().precision / 53) + 1

    def in_floats(number: Any) -> list[float]:
        exponent, rest = gmpy2.frexp(number)
        parts = [float(exponent)]
        for _ in range(count):
            parts.append(float(rest))
            rest -= parts[-1]
        return parts

    def derive() -> Any:
        return np.array([in_floats(number) for number in np.ravel(compute())])

    rows = cached(name, (math.prod(shape), 1 + count), derive).tolist()
    numbers = [_scaled(gmpy2.fsum(parts), int(exponent)) for exponent, *parts in rows]
    return np.array(numbers, object).reshape(shape)


class Grid(Evaluator):
    """Evaluates on arrays of gmpy2 numbers, at the working precision."""

    functions: ClassVar = {
        sp.exp: _exp,
        sp.log: _log,
        expm1: np.frompyfunc(gmpy2.expm1, 1, 1),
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
    return wide_half_line(lowest_power, lowest_power, digits)


@to_digits
def wide_half_line(lowest_power: Any, highest_power: Any, digits: int) -> Rule:
    logs, weights = _log_half_line(lowest_power, highest_power, digits)
    nodes = _exp(logs)
    return Rule(nodes, nodes * weights)


@to_digits
def log_half_line(power: Any, digits: int) -> Rule:
    """A rule in log v for e^−v times powers near this one, however large or close to −1."""
    return _log_half_line(power, power, digits)


def _log_half_line(lowest: Any, highest: Any, digits: int) -> Rule:
    if not 1e-100 < 1 + lowest <= 1 + highest < MAX_POWER:
        raise ValueError("the moment diverges, or is beyond the reach of the rule")
    reach, excess = (digits + 6) * math.log(10), max(0, int(highest) - 5)
    first, last = -math.log(reach / min(1, float(1 + lowest))), math.log(reach + 60 + 3 * excess)
    t, step = _steps(first, last, _LEVEL_STEP / (digits + 6 + excess))
    return Rule(t - _exp(-t), (1 + _exp(-t)) * step)


def level_spacing(log_level: float, digits: int) -> float:
    """At most how far apart in log v the nodes on the half-line are, from this level upwards."""
    if -log_level > (digits + 6) * math.log(10):
        return _NO_NODES
    return _LEVEL_STEP / (digits + 6) * (2 + max(0, -log_level))


def odds_spacing(log_odds: float, digits: int) -> float:
    """The same in the log odds of z, for tanh-sinh on (0, 1), up to log odds of this size."""
    if log_odds > (digits + 8) * math.log(10):
        return _NO_NODES
    return _ODDS_STEP / (digits + 5) * math.hypot(math.pi, log_odds)


class Span(NamedTuple):
    """An interval and its rule: tanh-sinh, or else Gauss-Legendre in log z with `degree` nodes."""

    low: Any
    high: Any
    fineness: float = 1
    kept: tuple[int, int | None] = (0, None)
    degree: int = 0
    lowest_power: float = -0.1


@to_digits
def interval(span: Span, digits: int) -> Rule:
    if not span.degree:
        return _tanh_sinh(span, digits)
    nodes, weights = _legendre(span.degree, digits)
    length = to_gmpy(mp.log(span.high / span.low))
    nodes = _exp(nodes * length) * to_gmpy(span.low)
    return Rule(nodes, nodes * weights * length)


def _tanh_sinh(span: Span, digits: int) -> Rule:
    """It bears logarithms and mild powers at both ends."""
    reach = math.asinh((digits + 8) * math.log(10) / ((1 + span.lowest_power) * math.pi))
    t, step = _steps(-reach, reach, _ODDS_STEP / (digits + 5) / span.fineness)
    growth, pi = _exp(t[slice(*span.kept)]), gmpy2.const_pi()
    odds = _exp((growth - 1 / growth) * (pi / 2))
    length = to_gmpy(span.high - span.low)
    weights = (growth + 1 / growth) * odds / (1 + odds) ** 2 * (pi / 2 * step * length)
    return Rule(odds / (1 + odds) * length + to_gmpy(span.low), weights)


def gauss(digits: int) -> Rule:
    """The Gauss-Legendre rule on (0, 1), for integrands that are analytic up to −1."""
    return _legendre(math.ceil((digits + 6) / 1.53), digits)


@to_digits
def _legendre(count: int, digits: int) -> Rule:
    """Newton's method on the Legendre polynomial, from its zeros in float64."""
    x = np.array([gmpy2.mpfr(it) for it in np.polynomial.legendre.leggauss(count)[0].tolist()])
    for _ in range(2 + int(math.log2((digits + GUARD_DIGITS) / 12) + 1)):
        before, value = x**0, x
        for n in range(1, count):
            before, value = value, ((2 * n + 1) * x * value - n * before) / (n + 1)
        slope = count * (before - x * value) / (1 - x * x)
        x = x - value / slope
    return Rule((x + 1) / 2, 1 / ((1 - x * x) * slope**2))
