"""Real functions of finite balls: not finite unless defined on the whole ball.

Arb overestimates on wide balls, so a monotone function is taken at the two ends.
"""

import math
from collections.abc import Callable, Iterable
from functools import reduce
from itertools import accumulate
from typing import Any

import sympy as sp
from flint import arb

from ..expressions.nodes import Abs, Max, Min

_MAX_SHIFT = 10_000
_MAX_PARAMETER = 1000


def hull(balls: Iterable[arb]) -> arb:
    balls = list(balls)
    return reduce(arb.union, balls) if all(it.is_finite() for it in balls) else arb.nan()


def is_wide(x: arb) -> bool:
    return x.rel_accuracy_bits() < 16


def monotone(function: Callable[[arb], arb], x: arb) -> arb:
    return hull([function(x.lower()), function(x.upper())]) if is_wide(x) else function(x)


def whole_power(base: arb, exponent: int) -> arb:
    if not is_wide(base) or exponent == 0:
        return base**exponent
    ends = [base.lower() ** exponent, base.upper() ** exponent]
    if not base.contains(0):
        return hull(ends)
    return hull([*ends, arb(0)]) if exponent > 0 else arb.nan()


def real_power(low: arb, high: arb, exponent: arb) -> arb:
    """Of a base between two exact numbers, the lower of which is not negative."""
    if low.is_zero() and not exponent > 0:
        return arb.nan()
    return hull(monotone(end.__pow__, exponent) if end > 0 else end for end in (low, high))


def _absolute(x: arb) -> arb:
    return arb(0).union(x.abs_upper()) if x.contains(0) else abs(x)


def _polygamma(order: arb, x: arb) -> arb:
    """Monotone between poles for even orders; negative arguments are shifted to positive ones."""
    if not (order.is_integer() and 0 <= order < _MAX_PARAMETER and x > -_MAX_SHIFT):
        return arb.nan()
    n = int(order.unique_fmpz())
    if n == 0:
        return monotone(arb.digamma, x) if x > 0 else x.digamma()
    shift = 0 if x > 0 else math.ceil(-float(x.lower())) + 1
    hurwitz = monotone(arb(n + 1).zeta, x + shift)
    hurwitz += sum(whole_power(x + k, -n - 1) for k in range(shift))
    return (-1) ** (n + 1) * math.factorial(n) * hurwitz


def _upper_gamma(a: arb, x: arb) -> arb:
    if x > 0 and is_wide(a):  # x^−a Γ(a, x) grows with a and falls with x
        return real_power(x.lower(), x.upper(), a) * _exponential_integral(1 - a, x)
    if x > 0 or (x >= 0 and a > 0):
        return monotone(lambda end: end.gamma_upper(a), x)
    return x.gamma_upper(a) if a.is_integer() and a > 0 else arb.nan()


def _lower_gamma(a: arb, x: arb) -> arb:
    if not (a > 0 and (x >= 0 or a.is_integer())):
        return arb.nan()
    return monotone(lambda end: end.gamma_lower(a), x) if x >= 0 else x.gamma_lower(a)


def _exponential_integral(order: arb, x: arb) -> arb:
    if not x > 0:
        return 1 / (order - 1) if x.is_zero() and order > 1 else arb.nan()
    return monotone(lambda end: monotone(end.expint, order), x)


def _binomial(n: arb, k: arb) -> arb:
    if k.is_integer() and abs(k) < _MAX_SHIFT:
        return (n - k + 1).rising(k) / k.fac() if k >= 0 else arb(0)
    return (n + 1).gamma() * (k + 1).rgamma() * (n - k + 1).rgamma()


FUNCTIONS: dict[Any, Callable[..., arb]] = {
    sp.exp: arb.exp,
    sp.log: lambda x: monotone(arb.log, x),
    sp.sin: arb.sin,
    sp.cos: arb.cos,
    sp.tan: arb.tan,
    sp.cot: arb.cot,
    sp.sinh: arb.sinh,
    sp.cosh: arb.cosh,
    sp.atan: lambda x: monotone(arb.atan, x),
    sp.re: lambda x: x,
    sp.im: lambda _: arb(0),
    sp.sign: arb.sgn,
    sp.Abs: _absolute,
    Abs: _absolute,
    Min: lambda *values: reduce(arb.min, values),
    Max: lambda *values: reduce(arb.max, values),
    sp.gamma: arb.gamma,
    sp.loggamma: lambda x: x.lgamma() if x > 0 else arb.nan(),
    sp.factorial: lambda x: (x + 1).gamma(),
    sp.binomial: _binomial,
    sp.beta: lambda a, b: a.gamma() * b.gamma() * (a + b).rgamma(),
    sp.polygamma: _polygamma,
    sp.harmonic: lambda x: (x + 1).digamma() + arb.const_euler(),
    sp.zeta: arb.zeta,
    sp.Ei: lambda x: monotone(arb.ei, x) if x < 0 else x.ei(),
    sp.erf: lambda x: monotone(arb.erf, x),
    sp.erfc: lambda x: monotone(arb.erfc, x),
    sp.expint: _exponential_integral,
    sp.uppergamma: _upper_gamma,
    sp.lowergamma: _lower_gamma,
    type(sp.pi): arb.pi,
    type(sp.E): arb.const_e,
    type(sp.EulerGamma): arb.const_euler,
    type(sp.Catalan): arb.const_catalan,
    **{type(undefined): arb.nan for undefined in (sp.nan, sp.zoo, sp.oo, -sp.oo, sp.I)},
}


def alternating_series(upper: list[arb], lower: list[arb], z: arb, bits: int) -> arb:
    """Σ tₙ zⁿ, the series of pFq, for −1 ≤ z < 0: N terms, then k steps of Euler's transformation.

    That leaves at most 2^−k Σ |Δᵏ tₙ| over n ≥ N. With n counted from beyond all parameters,
    |t′/t| ≤ C/Re n, where C = Σ |aᵢ − bᵢ|. So Cauchy's estimate on discs of radius n/2 bounds
    the rest by k! (2e)^C (1 + N) N^−k |t_N|.
    """
    lower = [*lower, arb(1)]
    reach = max(float(it.abs_upper()) for it in upper + lower)
    if reach > _MAX_PARAMETER:
        return arb.nan()
    spread = (
        math.ceil(sum(float((a - b).abs_upper()) for a, b in zip(upper, lower, strict=True))) + 1
    )
    steps = bits // 2 + 2 * spread
    start = 2 * steps + math.ceil(reach) + 2
    terms = [arb(1)]
    for n in range(start + steps):
        terms.append(
            terms[-1] * z * math.prod(a + n for a in upper) / math.prod(b + n for b in lower)
        )
    sums = list(accumulate(terms))[start - 1 :]
    total = sum(math.comb(steps, j) * (-z) ** (steps - j) * sums[j] for j in range(steps + 1))
    # The sum may start one further out than 2k, which the factor 3 + N allows for.
    rest = arb.fac_ui(steps) * arb(6) ** spread * (3 + start) / arb(2 * steps) ** steps
    return total / (1 - z) ** steps + arb(0, (rest * terms[start]).abs_upper())
