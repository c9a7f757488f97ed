"""The bias correction (3.20), for one fit or for arrays of fits."""

from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import digamma, gamma, zeta

from .checks import as_rho0
from .frechet import Frechet, Value

_DIGAMMA_AT_2 = float(digamma(2))
_NEWTON_STEPS = 4  # ϖ lies in (0.9, 1], so the errors fall as 1e-1, 1e-3, 1e-5, 1e-10, 1e-20


def varpi(rho0: ArrayLike) -> Any:
    """ϖ of (3.8), the root of Π(y) = 1/y − Υ′(y)/Υ(y) + ρ₀/2 − γ; it is 1 at ρ₀ = 0 and 1.

    Args:
        rho0: ρ₀ = ρ(0), the chance that a cluster of extremes has one value.
    """
    return _constants(as_rho0(rho0))[0]


def correct_bias(raw: Frechet[Value], rho0: ArrayLike) -> Frechet[Value]:
    """Turn the uncorrected top-two fit into (α/ϖ, σ (Υ(ϖ)/2)^(1/α)); ρ₀ = 1 changes nothing.

    Args:
        raw: the result of `fit_top_two`.
        rho0: ρ₀ = ρ(0), the chance that a cluster of extremes has one value.
    """
    root, half_upsilon = _constants(as_rho0(rho0))
    return Frechet(raw.shape / root, raw.scale * half_upsilon ** (1 / raw.shape))


def _constants(rho0: Any) -> tuple[Any, Any]:
    return _scalar_constants(rho0) if isinstance(rho0, float) else _solve(rho0)


@lru_cache(maxsize=256)
def _scalar_constants(rho0: float) -> tuple[float, float]:
    root, half_upsilon = _solve(rho0)
    return float(root), float(half_upsilon)


def _solve(rho0: Any) -> tuple[Any, Any]:
    """ϖ and Υ(ϖ)/2, where Υ(y) = Γ(1 + y) (1 + ρ₀ y) by (3.7)."""
    y = np.float64(1)
    for _ in range(_NEWTON_STEPS):
        ratio = rho0 / (1 + rho0 * y)
        # γ = 1 − ψ(2), written so that Π(1) is exactly 0 at ρ₀ = 0 and 1.
        value = (1 / y - 1) - (digamma(1 + y) - _DIGAMMA_AT_2) + (rho0 / 2 - ratio)
        y = y + value / (1 / (y * y) + zeta(2, 1 + y) - ratio * ratio)
    return y, gamma(1 + y) * (1 + rho0 * y) / 2
