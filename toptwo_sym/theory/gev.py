"""The limit law of the cluster-weighted GEV fit, which is not in the paper.

Rows and columns are the location, the scale and ξ, at scale 1 and with the weights known.
"""

import sympy as sp

from .assembly import Variant, sandwich
from .primitives import placeholder


def _symmetric(name: str, top: int) -> sp.Matrix:
    return sp.Matrix(3, 3, lambda i, j: placeholder(name, *sorted((i + 1, j + 1)), top))


def information(variant: Variant) -> sp.Matrix:
    return _symmetric("gev_information", variant.depth)


def sigma(variant: Variant) -> sp.Matrix:
    return _symmetric(f"gev_sigma_{variant.blocks}", variant.depth)


def inverse_information(variant: Variant) -> sp.Matrix:
    a, b, c = (information(variant)[row, :] for row in range(3))
    return sp.Matrix([b.cross(c), c.cross(a), a.cross(b)]) / a.dot(b.cross(c))


def covariance(variant: Variant) -> sp.Matrix:
    """J⁻¹ Σ J⁻¹, written so that only J⁻¹ is left where Σ = J."""
    inverse = inverse_information(variant)
    upper = inverse + sandwich(inverse, sigma(variant) - information(variant))
    return sp.Matrix(3, 3, lambda i, j: upper[min(i, j), max(i, j)])


def level_gradient() -> sp.Matrix:
    return sp.Matrix([placeholder("gev_level_slope", index) for index in (1, 2, 3)])


def level_variance(variant: Variant) -> sp.Expr:
    """The limit variance of √k times the error in the T-block level, over the squared scale."""
    return sandwich(level_gradient().T, covariance(variant))[0]
