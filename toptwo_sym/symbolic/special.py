"""The hypergeometric functions in which the sliding covariances have no singularities.

Each carries the orders of its derivatives in its parameters as its last arguments. Written
with 2F1 alone, as in Appendix E, the same values are 0/0 at ϖ = 1.
"""

import math
from functools import partial
from typing import Any

import numpy as np
import sympy as sp
from flint import acb, arb

from ..checker.expressions.nodes import Numerical
from ..checker.expressions.walks import differentiate
from ..checker.functions.real_values import is_wide, monotone
from ..checker.numerics.arrays import ArrayEvaluator
from ..checker.numerics.evaluator import Evaluator
from ..errors import PrecisionError

LEGEND = {
    "B": "B(p, s, i, k) = ∂ₚⁱ ∂ₛᵏ ∫₀¹ z^(p−1) (1+z)^−s dz, of 2F1(s, p; p+1; −1)/p",
    "D": "D(p, m, s, i, k) = ∂ₚⁱ ∂ₛᵏ ∫₀¹∫₀¹ z^(p−1) t^m (1+tz)^−s dt dz,"
    " of 3F2(s, p, m+1; p+1, m+2; −1)/(p(m+1))",
    "F": "F(z, m, s, k) = ∂ₛᵏ ∫₀¹ t^m (1+tz)^−s dt, of 2F1(s, m+1; m+2; −z)/(m+1)",
}


class _Special(Numerical, sp.Expr):
    is_commutative = is_real = True
    order_slots: dict[int, int]  # position of a parameter -> position of its order

    def __new__(cls, *arguments: Any) -> "_Special":
        return super().__new__(
            cls, *(sp.Integer(a) if isinstance(a, int) else a for a in arguments)
        )

    def _eval_derivative(self, variable: sp.Symbol) -> sp.Expr:
        return differentiate(self, variable)

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        arguments = list(self.args)
        arguments[self.order_slots[argindex - 1]] += 1
        return self.func(*arguments)

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        printed = [printer._print(argument) for argument in self.args]
        split = -len(self.order_slots)
        orders = f"^{{({','.join(printed[split:])})}}" if any(self.args[split:]) else ""
        call = rf"\mathcal{{{self.func.__name__}}}{orders}\left({', '.join(printed[:split])}\right)"
        return f"{call}^{{{exp}}}" if exp else call


class B(_Special):
    """∂ₚⁱ ∂ₛᵏ ∫₀¹ z^(p−1) (1+z)^−s dz. At p = 0, its finite part."""

    order_slots = {0: 2, 1: 3}  # noqa: RUF012

    def evaluate_with(self, evaluator: Evaluator) -> Any:
        p, s, i, k = self.args
        return _sum_series(evaluator, p, None, s, int(i), int(k))


class D(_Special):
    """∂ₚⁱ ∂ₛᵏ ∫₀¹∫₀¹ z^(p−1) t^m (1+tz)^−s dt dz. At p = 0, its finite part."""

    order_slots = {0: 3, 2: 4}  # noqa: RUF012

    def evaluate_with(self, evaluator: Evaluator) -> Any:
        p, m, s, i, k = self.args
        return _sum_series(evaluator, p, int(m), s, int(i), int(k))


class F(_Special):
    """∂ₛᵏ ∫₀¹ t^m (1+tz)^−s dt, an elementary function of z."""

    order_slots = {2: 3}  # noqa: RUF012

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        if argindex != 1:
            return super().fdiff(argindex)
        z, m, s, k = self.args
        return -s * F(z, m + 1, s + 1, k) - (k * F(z, m + 1, s + 1, k - 1) if k else 0)

    def evaluate_with(self, evaluator: Evaluator) -> Any:
        z, m, s, k = self.args
        if isinstance(evaluator, ArrayEvaluator):
            return _by_gauss(evaluator, z, int(m), s, int(k))
        point = evaluator.value(z)
        if is_wide(point) or point.is_zero():
            return _by_range(1 + point.union(arb(0)), int(m), evaluator.value(s), int(k))
        return _by_binomials(evaluator, z, int(m), s, int(k))

    def continued(self, evaluator: Evaluator) -> acb:
        """A bound for complex arguments."""
        z, m, s, k = self.args
        base = 1 + acb(evaluator.value(z)).union(acb(0))
        return _by_range(base, int(m), evaluator.value(s), int(k))


def _by_range(base: Any, m: int, s: Any, k: int) -> Any:
    """A mean lies in any ball that holds all values; `base` holds those of 1 + tz."""
    log = base.log(analytic=True) if isinstance(base, acb) else monotone(arb.log, base)
    return math.prod([-log] * k, start=(-s * log).exp()) / (m + 1)


_GAUSS_NODES, _GAUSS_WEIGHTS = np.polynomial.legendre.leggauss(12)


def _by_gauss(evaluator: Evaluator, z: sp.Expr, m: int, s: sp.Expr, k: int) -> Any:
    """Twelve nodes give 18 digits, and avoid the elementary form's cancellation at z = 0."""
    t = (_GAUSS_NODES + 1) / 2
    logs = evaluator.remember((F, z), lambda: -np.log1p(np.multiply.outer(evaluator.value(z), t)))

    def integrand(k: int) -> np.ndarray:
        if k:
            return evaluator.remember((F, z, s, k), lambda: integrand(k - 1) * logs)
        exponent = np.expand_dims(evaluator.value(s), -1)
        return evaluator.remember((F, z, s, 0), lambda: np.exp(exponent * logs))

    return integrand(k) @ (t**m * _GAUSS_WEIGHTS / 2)


def _by_binomials(evaluator: Evaluator, z: sp.Expr, m: int, s: sp.Expr, k: int) -> Any:
    """With 1 + tz = e^w, a sum of integrals of (−w)^k e^(cw), which are entire in c."""
    point, exponent = evaluator.value(z), evaluator.value(s)
    end = evaluator.remember((F, z), point.log1p)

    def term(j: int) -> Any:
        return ((j + 1 - exponent) * end).hypgeom_1f1(k + 1, k + 2)

    total = sum(
        (-1) ** (m - j + k)
        * math.comb(m, j)
        * evaluator.remember((F, z, s, k, j), partial(term, j))
        for j in range(m + 1)
    )
    return total * end ** (k + 1) / ((k + 1) * point ** (m + 1))


def _sum_series(evaluator: Evaluator, p: sp.Expr, m: int | None, s: sp.Expr, i: int, k: int) -> Any:
    """Expand (1+w)^−s in powers of (1−w)/2, for p ≥ 0 and −1 < s ≤ S, where S is 8 or 32.

    By Cauchy's estimate the k-th derivative of the n-th coefficient is at most
    4·k!·(S+1)ₙ/(n! 2ⁿ). A moment is at most n·i!·max(1, p^−(i+1)), and from n = 2S + 2 on the
    terms of that majorant shrink by 3/4, which bounds the tail.
    """
    exponent, limit = evaluator.value(s), 8
    if isinstance(exponent, arb):
        limit = 8 if exponent <= 8 else 32
        if not (-1 < exponent <= limit and (p == 0 or evaluator.value(p) > 0)):
            return arb.nan()
    count = evaluator.bits + 30 + limit // 2 * evaluator.bits.bit_length()
    pairs = zip(
        _coefficients(evaluator, s, k, count), _moments(evaluator, p, m, i, count), strict=True
    )
    total = sum(coefficient * moment for coefficient, moment in pairs)
    tail = 16 * math.factorial(k) * math.factorial(i) * count * math.comb(count + limit, limit)
    growth = 1 + evaluator.value(p) ** -(i + 1) if p else 1
    return evaluator.widen(total, evaluator.rational(tail, 2**count) * growth)


def _coefficients(evaluator: Evaluator, s: sp.Expr, k: int, count: int) -> list[Any]:
    """∂ₛᵏ of 2^−s (s)ₙ/(n! 2ⁿ)."""

    def compute() -> list[Any]:
        value, log2 = evaluator.value(s), evaluator.value(sp.log(2))
        lower = _coefficients(evaluator, s, k - 1, count) if k else [0] * count
        terms = [2**-value * (-log2) ** k]
        for n in range(1, count):
            terms.append(((value + n - 1) * terms[-1] + k * lower[n - 1]) / (2 * n))
        return terms

    return evaluator.remember((_coefficients, s, k, count), compute)


def _moments(evaluator: Evaluator, p: sp.Expr, m: int | None, i: int, count: int) -> list[Any]:
    """∂ₚⁱ of the integral of (1−w)ⁿ, with w = z for B (m is None) and w = tz for D."""

    def of_z() -> list[Any]:
        value = evaluator.value(p)
        lower = _moments(evaluator, p, None, i - 1, count) if i else [0] * count
        if p == 0 and i:
            raise PrecisionError("a finite part has no derivative in p")
        terms = [math.factorial(i) * (-1) ** i / value ** (i + 1) if p else value]
        for n in range(1, count):
            step = (n * terms[-1] - i * lower[n]) / (value + n) if p else None
            terms.append(step if p else terms[-1] - evaluator.rational(1, n))
        return terms

    def of_product(m: int) -> list[Any]:
        terms = [0]
        for n, moment in enumerate(_moments(evaluator, p, None, i, count)):
            terms.append((n * terms[-1] + moment) / (n + m + 1))
        return terms[1:]

    key = (_moments, p, m, i, count)
    return evaluator.remember(key, of_z if m is None else lambda: of_product(m))
