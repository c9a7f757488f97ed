"""The variances in the authors' notebooks, rebuilt from our derivation and two omissions.

Let G(p, q) = Cov(Vᵖ, B^q)/(pq) be the generating function of the sliding covariance, at α = 1.
As f₂ = V^ϖ, f₁ = −∂ₚVᵖ at p = ϖ, and f₃ and f₄ are −∂_q B^q at q = 0,

    s₂₂ = ϖ²G,    s₁₂ = −ϖ(G + ϖ∂ₚG),    s₁₁ = G + 2ϖ∂ₚG + ϖ²∂ₚ∂_qG,
    s₂ⱼ = −ϖG,    s₁ⱼ = G + ϖ∂ₚG         for j = 3, 4.

So Σ determines each term, and a factor ϖ can be taken from any of them.
"""

import numpy as np
from numpy.typing import ArrayLike

from ..theory import floats

__all__ = ["notebook_variances"]
__dir__ = __all__.copy


def short_of_varpi(sigma: np.ndarray, varpi: np.ndarray) -> np.ndarray:
    """Σ with one factor ϖ less: on ∂ₚ∂_qG in s₁₁, on all of s₁₂, and on ∂ₚG in s₁₃ and s₁₄."""
    level = sigma[..., 1, 1] / varpi**2
    slope_term = -sigma[..., 0, 1] / varpi - level
    kept = [level + 2 * slope_term, 0, -sigma[..., 1, 2] / varpi, -sigma[..., 1, 3] / varpi]
    short = sigma.copy()
    for j, rest in enumerate(kept):
        short[..., 0, j] = short[..., j, 0] = rest + (sigma[..., 0, j] - rest) / varpi
    return short


def notebook_variances(blocks: str, family: str, rho0: ArrayLike) -> np.ndarray:
    """The top-two variances at α = 1 as the notebooks have them; the last axis is shape, scale.

    Sliding blocks have the Σ of `short_of_varpi`. The disjoint shape is not divided by ϖ.

    Args:
        blocks: `disjoint` or `sliding`.
        family: the family of ρ: `linear`, `power` or `kink`.
        rho0: ρ₀ = ρ(0), the chance that a cluster of extremes has one value.

    >>> notebook_variances("sliding", "linear", 0.28).round(3).tolist()
    [0.423, 0.958]
    """
    varpi = floats("varpi", family, rho0=rho0)
    response = floats("M-bc", family, rho0=rho0, alpha=1)
    sigma = floats("sigma", family, rho0=rho0, alpha=1, blocks=blocks)
    if blocks == "sliding":
        sigma = short_of_varpi(sigma, varpi)
    else:
        response[..., 0, :] = floats("M", family, rho0=rho0, alpha=1)[..., 0, :]
    return np.einsum("...ij,...jk,...ik->...i", response, sigma, response)
