"""B and D at whole arguments, as polynomials in π, log 2 and values of ζ."""

from functools import cache

import sympy as sp

from ...expressions.walks import find
from .functions import B, D

_Z = sp.Symbol("z", positive=True)


def reduce_constants(expression: sp.Expr) -> sp.Expr:
    """Write B and D at small whole arguments in π, log 2 and ζ(3).

    Args:
        expression: a SymPy expression.
    """

    def whole(kind: type, within: sp.Expr) -> list[sp.Expr]:
        calls = find(within, kind)
        return [call for call in calls if all(a.is_Integer and abs(a) <= 12 for a in call.args)]

    singles = expression.xreplace(
        {call: double_by_singles(*call.args) for call in whole(D, expression)}
    )
    return singles.xreplace({call: _single(*map(int, call.args)) for call in whole(B, singles)})


def _single(p: int, s: int, i: int, k: int) -> sp.Expr:
    return (-1) ** k * _log_integral(p - 1, -s, i, k)


def double_by_singles(p: sp.Expr, m: sp.Expr, s: sp.Expr, i: sp.Expr, k: sp.Expr) -> sp.Expr:
    """D(p) = {B(m+1) − B(p)}/(p − m − 1), differentiated i times in p."""
    gap = p - m - 1
    if gap == 0:
        return -B(p, s, i + 1, k) / (i + 1)
    if i:
        return -(B(p, s, i, k) + i * double_by_singles(p, m, s, i - 1, k)) / gap
    pole_residue = 1 if p == 0 and k == 0 else 0
    return (B(m + 1, s, 0, k) - B(p, s, 0, k)) / gap + pole_residue / gap**2


def finite_part_at_zero(p: sp.Expr, s: sp.Expr, k: sp.Expr) -> sp.Expr:
    """The constant term in the series of ∂ₛᵏ z^p (1+z)^−s."""
    if not (p.is_Integer and p <= 0):
        return sp.S.Zero
    t = sp.Dummy()
    return sp.Mul(*((-t - j) / (j + 1) for j in range(-p))).diff(t, k).xreplace({t: s})


@cache
def _log_integral(m: int, n: int, a: int, b: int) -> sp.Expr:
    """The finite part of ∫₀¹ zᵐ (1+z)ⁿ log(z)^a log(1+z)^b dz."""
    if m and n:  # 1 = (1+z) − z reduces the rational factor to pure powers
        if n > 0:
            return _log_integral(m, n - 1, a, b) + _log_integral(m + 1, n - 1, a, b)
        if m > 0:
            return _log_integral(m - 1, n + 1, a, b) - _log_integral(m - 1, n, a, b)
        return _log_integral(m, n + 1, a, b) - _log_integral(m + 1, n, a, b)
    at_one = sp.log(2) ** b if a == 0 else 0
    if m == -1:
        return _over_z(a, b)
    if n == -1:  # by parts, with log(1+z)^(b+1) as the antiderivative
        return (at_one * sp.log(2) - (a * _over_z(a - 1, b + 1) if a else 0)) / (b + 1)
    # By parts, with z^(m+1) or (1+z)^(n+1) as the antiderivative.
    if n:
        exponent, n, boundary = n + 1, n + 1, at_one * sp.Integer(2) ** (n + 1) - int(a == b == 0)
    else:
        exponent, m = m + 1, m + 1
        boundary = at_one - (_log_coefficient(b, -m) if a == 0 else 0)
    from_a = a * _log_integral(m - 1, n, a - 1, b) if a else 0
    from_b = b * _log_integral(m, n - 1, a, b - 1) if b else 0
    return sp.expand((boundary - from_a - from_b) / sp.Integer(exponent))


def _log_coefficient(b: int, n: int) -> sp.Expr:
    """The coefficient of zⁿ in log(1+z)^b."""
    if n < b or (b == 0 and n):
        return sp.S.Zero
    stirling = sp.functions.combinatorial.numbers.stirling(n, b, kind=1, signed=True)
    return stirling * sp.factorial(b) / sp.factorial(n)


def _over_z(a: int, b: int) -> sp.Expr:
    """The finite part of ∫₀¹ log(z)^a log(1+z)^b dz/z, from the series of the logarithm."""
    if b == 0:
        return sp.S.Zero
    if b == 1:
        return (-1) ** a * sp.factorial(a) * (1 - sp.Integer(2) ** -(a + 1)) * sp.zeta(a + 2)
    if (a, b) == (0, 2):  # Euler's alternating sum 2 Σ (−1)ⁿ Hₙ₋₁/n²
        return sp.zeta(3) / 4
    return sp.Integral(sp.log(_Z) ** a * sp.log(1 + _Z) ** b / _Z, (_Z, 0, 1))
