"""The catalogue of named quantities."""

from collections.abc import Callable
from functools import lru_cache, partial
from typing import Any, NamedTuple

import sympy as sp

from ..errors import InputError, choose
from ..model.gev import MAX_TOP
from ..model.symbols import alpha, rho1, second_order, tau_bar, varpi, y
from . import assembly, cluster_weights, finite_blocks, gev, return_levels
from .assembly import Variant
from .optimum import TARGETS, optimum
from .primitives import placeholder

ESTIMATORS = ("top-two", "max", "all-block-maxima")


class Quantity(NamedTuple):
    summary: str
    build: Callable[..., sp.Basic]
    estimators: tuple[str, ...] = ESTIMATORS
    iid_only: bool = False
    """Whether it takes no other ρ, unless the setting `model` implies one."""
    pointwise: bool = False
    """Whether the formula depends on the point: `build` then also takes ρ and the values."""
    any_top: bool = False
    """Whether it takes the setting `top`."""
    any_sizes: bool = False
    """Whether it takes `cluster_sizes`."""


_WITH_BOTH = (*ESTIMATORS, "both")
_WITH_MIXES = (*ESTIMATORS, "botw", "blend", "best")
_BLOCKWISE = ("top-two", "max")
_MODELS = (
    ("iid", "iid", _WITH_MIXES),
    ("mori", "Mori", (*_BLOCKWISE, *return_levels.MIXES)),
    ("armax", "ARMAX", (*_BLOCKWISE, *return_levels.MIXES)),
)
_armax_bias = partial(assembly.bias, "armax")
_of_clusters = partial(
    Quantity, estimators=_BLOCKWISE, pointwise=True, any_top=True, any_sizes=True
)

QUANTITIES = {
    "varpi": Quantity("ϖ of (3.8)", lambda _: varpi),
    "varpi-slope": Quantity("dϖ/dρ₀", lambda _: placeholder("varpi_slope")),
    "alpha1": Quantity("α₁ of (3.9)", lambda _: varpi * alpha),
    "s1": Quantity("s₁ of (3.13)", lambda _: placeholder("s1")),
    "rho1": Quantity("ρ₁ of Lemma E.1", lambda _: rho1),
    "upsilon": Quantity("Υ of (3.7), or a derivative, at a point", assembly.upsilon),
    "pi": Quantity("Π of (3.6) at a point", lambda _: placeholder("Pi", y)),
    "moments": Quantity("E f₁ … E f₄", assembly.moments, _WITH_BOTH),
    "M": Quantity("M of Theorem 3.8", lambda variant: assembly.sensitivity("M", variant)),
    "M-bc": Quantity("M^bc of (3.22)", lambda variant: assembly.sensitivity("M_bc", variant)),
    "sigma": Quantity("Σ of Theorems 4.7 and 4.9", assembly.sigma, _WITH_BOTH),
    "covariance": Quantity("limit covariance of shape and scale, (4.14)", assembly.covariance),
    "joint-covariance": Quantity(
        "the same for top-two and max-only together", assembly.joint_covariance, _BLOCKWISE
    ),
    **{
        f"lambda{k}": Quantity(
            f"Λ{'₁₂₃'[k - 1]} of (5.9), or of Lemma C.1 for max",
            partial(assembly.over_functions, f"Lambda{k}"),
            _WITH_BOTH,
            iid_only=True,
        )
        for k in (1, 2, 3)
    },
    "mori-bias": Quantity(
        "B'(f₁) … B'(f₆) of Section B.3",
        lambda _: assembly.over_functions("mori_bias", Variant("both")),
        _WITH_BOTH,
    ),
    "abias-iid": Quantity("bias of shape and scale, Remark 5.5", assembly.iid_bias, iid_only=True),
    "abias-mori": Quantity("bias of shape and scale, Example 4.12", assembly.mori_bias, _BLOCKWISE),
    "amse-iid": Quantity(
        "AMSE of shape and scale, Remark 5.5", assembly.amse(assembly.iid_bias), iid_only=True
    ),
    "amse-mori": Quantity(
        "AMSE of shape and scale, Example 4.12", assembly.amse(assembly.mori_bias), _BLOCKWISE
    ),
    # The rest is not in the paper.
    "abias-armax": Quantity("bias of shape and scale, ARMAX", _armax_bias, _BLOCKWISE),
    "amse-armax": Quantity(
        "AMSE of shape and scale, ARMAX", assembly.amse(_armax_bias), _BLOCKWISE
    ),
    "return-level-variance": Quantity(
        "limit variance of the log return level", return_levels.variance, _WITH_MIXES
    ),
    **{
        f"return-level-{name}-{model}": Quantity(
            f"{title} of the log return level, {source}",
            partial(build, model),
            estimators,
            model == "iid",
        )
        for name, title, build in (
            ("abias", "bias", return_levels.bias),
            ("amse", "AMSE", return_levels.amse),
        )
        for model, source, estimators in _MODELS
    },
    "best-weights": Quantity(
        "weights of top-two in the best shape and scale for a return level",
        return_levels.best_weights,
        ("top-two", "blend", "best"),
    ),
    "best-gain": Quantity(
        "the share of botw's variance that those weights save",
        return_levels.best_gain,
        ("top-two", "blend", "best"),
    ),
    **{
        f"optimum-{model}": Quantity(
            f"optimal block size and least AMSE, {source}",
            partial(optimum, model),
            estimators,
            model == "iid",
            pointwise=True,
        )
        for model, source, estimators in _MODELS
    },
    "pi-hat-bias": Quantity(
        "the limit of r′(E π̂(1) − ρ₀) for (4.11), Mori or iid",
        lambda _: placeholder("pi_hat_bias"),
    ),
    "finite-pi-hat-bias": Quantity(
        "E π̂(1) − ρ₀ itself, with --r for r′", finite_blocks.pi_hat_bias, pointwise=True
    ),
    "pi-hat-variance": Quantity(
        "limit variance of √k′ π̂(1)", lambda _: placeholder("pi_hat_variance")
    ),
    "rho0-response": Quantity(
        "derivative in ρ̂₀ of the corrected shape, log scale and log return level",
        return_levels.rho0_response,
        ("top-two",),
    ),
    "tail": Quantity(
        "α₀, τ and c of Condition 5.1 for a distribution",
        lambda _: sp.Matrix([alpha, -alpha * tau_bar, second_order]),
        iid_only=True,
    ),
    "finite-bias": Quantity(
        "exact bias of the limit of shape and scale at block size r, in a model",
        finite_blocks.model_bias,
        _BLOCKWISE,
        iid_only=True,
        pointwise=True,
    ),
    "finite-bias-mori": Quantity(
        "the same in Mori's model, for any rho",
        finite_blocks.mori_bias,
        _BLOCKWISE,
        pointwise=True,
    ),
    "cluster-weights": _of_clusters(
        "weights of the largest to the m-th largest value in the likelihood",
        cluster_weights.weights,
    ),
    "unweighted-limit": _of_clusters(
        "limit of the unweighted top-m shape and scale, over the true ones",
        cluster_weights.unweighted_limit,
    ),
}
"""The paper's quantities by name, for `exact`, `evaluate` and `floats`."""


_of_gev = partial(Quantity, estimators=_BLOCKWISE, any_top=True)

GEV_QUANTITIES = {
    "information": _of_gev("minus the mean Hessian of a block's likelihood", gev.information),
    "sigma": _of_gev("limit covariance of the score", gev.sigma),
    "covariance": _of_gev("limit covariance of location, scale and ξ", gev.covariance),
    "return-level-variance": _of_gev("limit variance of the return level", gev.level_variance),
    **{
        name: _of_gev(summary, build, iid_only=True, pointwise=True)
        for name, summary, build in (
            ("abias-iid", "bias of location, scale and ξ, with A(r) = c r^-τ̄", gev.iid_bias),
            ("amse-iid", "AMSE of location, scale and ξ", gev.iid_amse),
        )
    },
}
"""Of the cluster-weighted GEV fit at scale 1. None is in the paper."""

CATALOGUES = {"frechet": QUANTITIES, "gev": GEV_QUANTITIES}


def quantities_of(family: str) -> dict[str, Quantity]:
    return CATALOGUES[choose("family", family, CATALOGUES)]


def _find(name: str, family: str) -> Quantity:
    own = quantities_of(family)
    for other, catalogue in CATALOGUES.items():
        if name in catalogue and name not in own:
            raise InputError(f"{name} belongs to the family {other}, not {family}")
    return own[choose("quantity", name, own)]


def _check_top(name: str, quantity: Quantity, variant: Variant) -> None:
    if not quantity.any_top:
        raise InputError(f"{name} takes no top in the family {variant.family}")
    if isinstance(variant.top, bool) or variant.top not in range(1, MAX_TOP + 1):
        raise InputError(f"top must be a whole number from 1 to {MAX_TOP}, not {variant.top}")
    if variant.estimator == "max" and variant.top != 1:
        raise InputError(f"the estimator max has top = 1, not {variant.top}")


def check_variant(name: str, variant: Variant) -> Quantity:
    quantity = _find(name, variant.family)
    if variant.top is not None:
        _check_top(name, quantity, variant)
    if variant.cluster_sizes is not None and not quantity.any_sizes:
        raise InputError(f"{name} takes no cluster sizes")
    choose("kind of blocks", variant.blocks, ("disjoint", "sliding"))
    choose("target", variant.target, TARGETS)
    if variant.estimator not in quantity.estimators:
        choose("estimator", variant.estimator, (*_WITH_MIXES, "both"))
        raise InputError(f"{name} is available for {', '.join(quantity.estimators)} only")
    if variant.order not in range(21):
        raise InputError("the order of a derivative must be a whole number from 0 to 20")
    return quantity


@lru_cache(maxsize=1024)
def assemble(name: str, variant: Variant, *point: Any) -> sp.Basic:
    """A quantity in terms of placeholders: a scalar, a column or a matrix."""
    result = check_variant(name, variant).build(variant, *point)
    return sp.ImmutableMatrix(result) if result.is_Matrix else result
