"""AMSE curves of a user's estimators, beside those of the paper."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import cache, partial
from pathlib import Path

import numpy as np

from ..errors import InputError
from ..theory.mse.curve import Curve, trace
from ..theory.mse.design import Design, whole_range
from ..theory.mse.frechet import AmseCurves
from ..theory.mse.minimum import Moments
from ..theory.mse.models import ESTIMATORS
from ..theory.optimum import MIN_BLOCK_SIZE, MIN_BLOCKS, bound_of, has_usable_size
from . import bias
from .derivation import derive
from .equations import BLOCKS, TARGETS, Estimator, read_estimators

_NEEDED = {"shape": {"alpha"}, "scale": {"sigma"}, "return-level": {"alpha", "sigma"}}


def user_curves(curves: AmseCurves, estimators: str | Path | Iterable[Estimator]) -> AmseCurves:
    """`curves` with NAME-disjoint and NAME-sliding for each estimator, or each one of a file.

    An inconsistent estimator is drawn after its correction with the true ρ, like the paper's.

    Args:
        curves: a result of `amse_curves`.
        estimators: the estimators, or the path of their file.
    """
    if isinstance(estimators, str | Path):
        estimators = read_estimators(estimators).values()
    if curves.axis not in ("n", "r", "k"):
        raise InputError(f"estimators of your own are drawn along n, r or k, not {curves.axis}")
    for estimator in estimators:
        if missing := _NEEDED[curves.target] - set(map(str, estimator.targets)):
            raise InputError(
                f"estimator {estimator.name}: no parameter estimates {min(missing)}, "
                f"which the target {curves.target} needs"
            )
        curves = _with_estimator(curves, estimator)
    return curves


def _with_estimator(curves: AmseCurves, estimator: Estimator) -> AmseCurves:
    model = curves.model
    result = derive(estimator, model.limit_rho, model.alpha, simulate=False)
    try:
        terms = bias.first_order_terms(result.theory, model)
    except InputError as error:
        raise InputError(f"estimator {estimator.name} has no curve: {error}") from None
    if len(result.covariance) < len(BLOCKS):
        result = derive(estimator, model.limit_rho, model.alpha)
    if len(result.covariance) < len(BLOCKS):
        raise InputError(f"estimator {estimator.name} has no curve: {'; '.join(result.notes[:-1])}")
    # From the parameters to shape and scale; one that is not estimated has no weight in the target.
    place = np.array(
        [[own == each for each in TARGETS.values()] for own in estimator.targets], float
    )
    exact_at = cache(partial(bias.finite_bias, result.theory, model))

    def first_order(sizes: np.ndarray) -> np.ndarray:
        return np.sum([factors * sizes[:, None] ** -power for factors, power in terms], axis=0)

    def exact(sizes: np.ndarray) -> np.ndarray:
        return np.array([exact_at(size) for size in sizes.tolist()])

    def moments(biases: Callable[[np.ndarray], np.ndarray], blocks: str, design: Design) -> Moments:
        covariance = place.T @ np.array(result.corrected_covariance[blocks], float) @ place
        return curves.aim.moments(biases(design["r"]) @ place, covariance, design)

    is_finite = any(curve.finite_bias is not None for curve in curves.curves.values())
    for blocks in BLOCKS:
        name = f"{estimator.name}-{blocks}"
        name = f"own-{name}" if name in ESTIMATORS else name
        curves = curves.with_curve(name, partial(moments, first_order, blocks))
        curve = _with_optimum(curves.curves[name], curves, partial(moments, first_order, blocks))
        if is_finite:
            found = trace(partial(moments, exact, blocks), curves.given, curves.axis)
            curve = curve._replace(finite_bias=found.bias, finite_least=found.least)
        curves = replace(curves, curves=curves.curves | {name: curve})
    return curves


def _with_optimum(curve: Curve, curves: AmseCurves, moments: Callable[[Design], Moments]) -> Curve:
    """The best of all usable block sizes, on a curve over r at a fixed n."""
    length = curves.given.get("n")
    if curves.axis != "r" or length is None or not has_usable_size(length):
        return curve
    sizes = whole_range(MIN_BLOCK_SIZE, float(length) // MIN_BLOCKS)
    if (best := trace(moments, {"n": length, "r": sizes}, "r").least) is None:
        return curve
    return curve._replace(optimum=(best.at, best.amse), optimum_bound=bound_of(best.at, length))
