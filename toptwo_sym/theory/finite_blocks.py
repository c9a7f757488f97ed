"""Where the estimators converge when the block size stays finite and only k grows."""

from collections.abc import Callable
from functools import partial
from typing import Any

import sympy as sp

from ..checker.expressions.nodes import Root
from ..errors import InputError
from ..model.symbols import alpha, block_size, varpi
from .assembly import Variant
from .named_models import read_process
from .primitives import placeholder

Moment = Callable[[int, Any, int], Any]
"""E[t^(−α·power) log(t)^logs] of (rank, power, logs), for the statistic t over its scale."""

RATIO_BOUNDS = sp.Rational(1, 20), sp.Integer(20)
MAX_ARMAX_BLOCK = 10**9
"""Its moments cancel to about 2·log₂ r bits, which the guard bits of an evaluation must cover."""


def profile_score(rank: int, moment: Moment, ratio: Any, shape: Any) -> Any:
    """Ψ of (3.5) for the `rank` largest values, at `ratio` times the true `shape`."""
    logs = sum(moment(k, 0, 1) for k in range(1, rank + 1))
    return rank / (ratio * shape) + rank * moment(rank, ratio, 1) / moment(rank, ratio, 0) - logs


def limit_bias(
    rank: int, moment: Moment, ratio: Any, shape: Any, limit: tuple[Any, Any]
) -> list[Any]:
    """The bias of shape and relative scale after (3.20); `limit` is ϖ and Υ(ϖ), or 1 and 1."""
    scale = (limit[1] / moment(rank, ratio, 0)) ** (1 / (ratio * shape))
    return [shape * (ratio / limit[0] - 1), scale - 1]


def _check_size(point: tuple[Any, ...]) -> None:
    size = dict(point)[block_size]
    if not (size.is_Symbol or (size.is_Integer and size >= 2)):
        raise InputError("the exact bias needs a whole block size of at least 2")


def _exact_bias(variant: Variant, point: tuple[Any, ...], moment: Moment) -> sp.Matrix:
    _check_size(point)
    rank, ratio = 2 if variant.estimator == "top-two" else 1, sp.Symbol("w", positive=True)
    root = Root.of(profile_score(rank, moment, ratio, alpha), ratio, *RATIO_BOUNDS)
    limit = (varpi, placeholder("moment", 2, varpi, 0)) if rank == 2 else (1, 1)
    return sp.Matrix(limit_bias(rank, moment, root, alpha, limit))


def mori_bias(variant: Variant, _rho: Any, point: tuple[Any, ...]) -> sp.Matrix:
    """The exact bias in the model of Example 4.12. With ρ = iid that is the Pareto series."""
    return _exact_bias(variant, point, partial(placeholder, "mori_moment"))


def _frechet_moment(rank: int, power: Any, logs: int) -> sp.Expr:
    """Of r independent Fréchet values, for `logs` up to 1. Their maximum has the limit law.

    The second largest has r times the law of the maximum of r − 1, less r − 1 times that of all r.
    """
    of_all = placeholder("moment", 1, power, logs)
    if rank == 1:
        return of_all
    share = 1 - 1 / block_size
    shift = logs * sp.log(share) / alpha * placeholder("moment", 1, power, 0)
    return block_size * share**-power * (of_all + shift) - (block_size - 1) * of_all


def model_bias(variant: Variant, rho: Any, point: tuple[Any, ...]) -> sp.Matrix:
    """The exact bias in a simulated series, Pareto by default, against its own `Process.scale`."""
    family, process = read_process(variant.model or "pareto")
    if family == "mori":
        return mori_bias(variant, rho, point)
    if family == "pareto":
        shape, scale = mori_bias(variant, rho, point)
        over_own_scale = (block_size * (1 - sp.exp(-1 / block_size))) ** (1 / alpha)
        return sp.Matrix([shape, (1 + scale) * over_own_scale - 1])
    if family == "armax":
        if (size := dict(point)[block_size]).is_number and size > MAX_ARMAX_BLOCK:
            raise InputError("the exact ARMAX bias takes r up to 1e9; beyond, use abias-armax")
        return _exact_bias(variant, point, partial(placeholder, "armax_moment"))
    if family == "frechet":
        bias = _exact_bias(variant, point, _frechet_moment)
        return sp.zeros(2, 1) if variant.estimator == "max" else bias
    raise InputError(
        f"no exact law is known for a block of {process.name}, so no digit is certain; "
        f"toptwo amse --model {process.name} simulates the bias and gives its standard error"
    )


def pi_hat_bias(_variant: Variant, _rho: Any, point: tuple[Any, ...]) -> sp.Expr:
    """E π̂(1) − ρ₀ in the same model, from the pairs of blocks that are not neighbours."""
    _check_size(point)
    return placeholder("finite_pi_hat_bias")
