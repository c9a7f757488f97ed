"""The limit law of the cluster-weighted GEV fit, which is not in the paper.

Rows and columns are the location, the scale and ξ, at scale 1 and with the weights known.
"""

import sympy as sp

from ..errors import InputError
from ..model import Rho
from ..model.symbols import block_size, sample_size, second_order, tau_bar, xi
from .assembly import Variant, sandwich
from .gev_tails import read_gev_tail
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


_NO_POWER = "A(r) then falls slower than any power; toptwo amse --family gev covers such tails"


def iid_bias(variant: Variant, _: Rho | None, point: tuple) -> sp.Matrix:
    """The terms in A(r) = c·r^−τ̄ and in 1/r. They are the same for both kinds of blocks."""
    values = dict(point)
    if values[tau_bar] == 0:
        raise InputError(f"the GEV bias needs tau_bar > 0: at 0, {_NO_POWER}")
    size = values[block_size]
    if size.is_number and size < variant.depth:
        raise InputError(f"a block of r = {size} has no {variant.depth} largest values")
    top, tail = variant.depth, (values[xi], values[tau_bar])
    factors = sp.Matrix(3, 2, lambda i, j: placeholder("gev_bias", top, i + 1, j + 1, *tail))
    return factors * sp.Matrix([second_order * block_size**-tau_bar, 1 / block_size])


def iid_amse(variant: Variant, rho: Rho | None, point: tuple) -> sp.Matrix:
    variance = covariance(variant).diagonal().T * block_size / sample_size
    return variance + iid_bias(variant, rho, point).applyfunc(lambda entry: entry**2)


def settings_of(distribution: str) -> dict[str, sp.Expr]:
    """ξ, τ̄ and c of a distribution."""
    tail = read_gev_tail(distribution)
    if tail.tau_bar == 0:
        raise InputError(f"{tail.name} has tau_bar = 0: {_NO_POWER}")
    return {"xi": tail.xi, "tau_bar": tail.tau_bar, "c": tail.rate.xreplace({block_size: sp.S.One})}
