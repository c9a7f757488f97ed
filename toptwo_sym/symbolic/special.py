"""The hypergeometric functions in which the sliding covariances have no singularities.

B and D belong to the checker, and F is the kernel against which the covariances integrate ρ.
Written with 2F1 alone, as in Appendix E, the same values are 0/0 at ϖ = 1.
"""

import math
from functools import partial
from typing import Any

import numpy as np
import sympy as sp
from flint import acb, arb

from ..checker.functions.real_balls import is_wide, monotone
from ..checker.numerics.arrays import ArrayEvaluator
from ..checker.numerics.evaluator import Evaluator
from ..checker.prover.hypergeometric.functions import ParameterIntegral

LEGEND = {
    "B": "B(p, s, i, k) = ∂ₚⁱ ∂ₛᵏ ∫₀¹ z^(p−1) (1+z)^−s dz, of 2F1(s, p; p+1; −1)/p",
    "D": "D(p, m, s, i, k) = ∂ₚⁱ ∂ₛᵏ ∫₀¹∫₀¹ z^(p−1) t^m (1+tz)^−s dt dz,"
    " of 3F2(s, p, m+1; p+1, m+2; −1)/(p(m+1))",
    "F": "F(z, m, s, k) = ∂ₛᵏ ∫₀¹ t^m (1+tz)^−s dt, of 2F1(s, m+1; m+2; −z)/(m+1)",
}


class F(ParameterIntegral):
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
    """Gauss-Legendre quadrature, which avoids the elementary form's cancellation at z = 0."""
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
