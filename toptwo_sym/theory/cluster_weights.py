"""The weights of the top-m likelihood, and the limit of the Fréchet fit without them."""

from collections.abc import Sequence
from typing import Any

import sympy as sp

from ..checker.expressions.parsing import exact_number
from ..errors import InputError, shorten
from ..model import Rho
from ..model.compound_poisson import SIZES
from .assembly import Variant
from .primitives import placeholder


def with_sizes(name: str, indices: Sequence[Any], sizes: Sequence[sp.Expr]) -> sp.Expr:
    """A placeholder at these π(1), π(2), …, which are 0 after their end."""
    call, padding = placeholder(name, *indices), [0] * (len(SIZES) - len(sizes))
    return call.func(*call.args[: -len(SIZES)], *sizes, *padding)


def weights(variant: Variant, rho: Rho | None, _point: Any) -> sp.Matrix:
    top, sizes = variant.depth, _sizes(variant, rho)
    return sp.Matrix([with_sizes("cluster_weight", (top, j + 1), sizes) for j in range(top)])


def unweighted_limit(variant: Variant, rho: Rho | None, _point: Any) -> sp.Matrix:
    """The limits of the fitted shape and scale, each over its true value."""
    sizes = _sizes(variant, rho)
    names = "unweighted_ratio", "unweighted_scale"
    return sp.Matrix([with_sizes(name, [variant.depth], sizes) for name in names])


def _sizes(variant: Variant, rho: Rho | None) -> Sequence[sp.Expr]:
    """π(1) to π(m − 1), which is all that the m largest values depend on. ρ fixes π(1) only."""
    needed = variant.depth - 1
    if variant.cluster_sizes is not None:
        if not isinstance(variant.cluster_sizes, str):
            raise InputError("cluster_sizes is text, such as '0.5,0.5' or 'armax:0.5'")
        sizes = read_cluster_sizes(variant.cluster_sizes, needed)
        if rho is not None and rho.rho0 not in (1, sizes[0]):
            raise InputError("rho and the cluster sizes differ in π(1) = ρ₀; give only one of them")
        return sizes[:needed]
    if rho is None:
        return SIZES[:needed]
    if needed > 1 and rho.rho0 != 1:
        raise InputError(f"rho fixes π(1) only: the top {variant.depth} need `cluster_sizes`")
    return [rho.rho0][:needed]


def read_cluster_sizes(text: str, needed: int) -> list[sp.Expr]:
    """`armax:BETA` for the geometric sizes of that process, or π(1),π(2),… themselves.

    >>> read_cluster_sizes("armax:0.5", 3)[:3]
    [1/2, 1/4, 1/8]
    """
    name, colon, parameter = text.partition(":")
    if colon:
        if name.strip().lower() != "armax":
            raise InputError(f"cluster sizes are armax:BETA or a list, not {shorten(text)}")
        if not 0 <= (beta := exact_number(parameter, "beta")) < 1:
            raise InputError(f"beta must be from 0 to below 1, not {parameter}")
        return [(1 - beta) * beta**n for n in range(len(SIZES))]
    sizes = [exact_number(part, "a cluster size's chance") for part in text.split(",")]
    if min(sizes) < 0 or sum(sizes) > 1:
        raise InputError("the chances of the cluster sizes must not be negative or sum to over 1")
    if sum(sizes) < 1 and len(sizes) < needed:
        raise InputError(f"the chances of the cluster sizes must sum to 1, or reach π({needed})")
    return sizes
