"""The limit law of the estimators of log RL(T, r), which the paper leaves to simulation.

Each estimator takes its shape and its scale as weighted means of the top-two and max-only ones.
"""

from functools import partial

import sympy as sp

from ..model.symbols import alpha, block_size, period, rho0, sample_size, second_order, tau_bar
from . import assembly
from .assembly import Variant
from .primitives import placeholder

LEVEL = -sp.log(1 - 1 / period)
"""b_T of Section 6."""

MIXES = ("botw", "blend", "best")

_MAX_ONLY = sp.Matrix([[0, 0], [0, 0], [1, 0], [0, 1]])
_DIFFERENCE = sp.Matrix([[1, 0], [0, 1], [-1, 0], [0, -1]])


def _gradient() -> sp.Matrix:
    """Of log(σ·b_T^(−1/α)), in the shape and the relative scale."""
    return sp.Matrix([(-sp.log(LEVEL) / alpha).diff(alpha), 1])


def best_weights(variant: Variant) -> sp.Matrix:
    """The weights on top-two that minimise the variance: regress max-only on the differences.

    `blend` has one weight for shape and scale, so it is a mean of the two log return levels.
    At ρ₀ = 0 the two estimators coincide, and the weights are set to zero.
    """
    joint, gradient = assembly.joint_covariance(variant), _gradient()
    differences = _DIFFERENCE * sp.diag(*gradient)
    (a, b), (_, d) = (differences.T * joint * differences).tolist()
    covariances = differences.T * joint * _MAX_ONLY * gradient
    if variant.estimator == "blend":
        weights = [-sum(covariances) / (a + 2 * b + d)] * 2
    else:
        weights = sp.Matrix([[-d, b], [b, -a]]) * covariances / (a * d - b**2)
    return sp.Matrix([sp.Piecewise((weight, rho0 > 0), (0, True)) for weight in weights])


def _contrast(variant: Variant) -> sp.Matrix:
    """A mix's error as a combination of (top-two shape and scale, max-only shape and scale)."""
    weights = (1, 0) if variant.estimator == "botw" else best_weights(variant)
    return (_MAX_ONLY + _DIFFERENCE * sp.diag(*weights)) * _gradient()


def variance(variant: Variant) -> sp.Expr:
    """The limit variance of √k times the error in the log return level."""
    if variant.estimator in MIXES:
        vector, matrix = _contrast(variant), assembly.joint_covariance(variant)
    else:
        vector, matrix = _gradient(), assembly.covariance(variant)
    return (vector.T * matrix * vector)[0]


def best_gain(variant: Variant) -> sp.Expr:
    mix = variant if variant.estimator in MIXES else variant._replace(estimator="best")
    return 1 - variance(mix) / variance(variant._replace(estimator="botw"))


def bias(model: str, variant: Variant) -> sp.Expr:
    """Against the true quantile of the block maximum, which itself misses the Fréchet one."""
    of_parameters = partial(assembly.bias, model)
    if variant.estimator in MIXES:
        both = (of_parameters(variant._replace(estimator=name)) for name in ("top-two", "max"))
        estimated = _contrast(variant).dot(sp.Matrix.vstack(*both))
    else:
        estimated = _gradient().dot(of_parameters(variant))
    rate = second_order * alpha * block_size**-tau_bar if model == "iid" else 1 / block_size
    return estimated - rate * placeholder(f"{model}_level_shift", LEVEL)


def amse(model: str, variant: Variant) -> sp.Expr:
    return variance(variant) * block_size / sample_size + bias(model, variant) ** 2


def rho0_response(_: Variant) -> sp.Matrix:
    """What a unit error of ρ̂₀ adds to the top-two shape, log scale and log return level."""
    response = sp.Matrix([placeholder("rho0_response", row) for row in (1, 2)])
    return sp.Matrix([*response, _gradient().dot(response)])
