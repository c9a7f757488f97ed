"""The equations' means in float64, by fixed quadrature rules: quick enough to search for roots."""

from collections.abc import Mapping
from functools import cache
from typing import Any, NamedTuple

import numpy as np
import sympy as sp

from ..checker.numerics.arrays import ArrayEvaluator
from ..model import Rho, symbols
from ..model.laws import survival
from ..model.symbols import alpha, eta, rho0, sigma, v, z
from ..model.top_two import ratio_density, ray_density, rays
from .equations import F_X, F_Y, Estimator, X, Y, ranks_of

# Double-exponential rules for the level v, from 1e-32 to 150, and for a ratio in (0, 1).
_STEPS = np.arange(-34, 41) / 8
_LEVELS = np.exp(_STEPS - np.exp(-_STEPS))
_WEIGHTS = _LEVELS * (1 + np.exp(-_STEPS)) / 8
_RATIO_STEPS = np.arange(-18, 19) / 6
_RATIOS = 1 / (1 + np.exp(-np.pi * np.sinh(_RATIO_STEPS)))
_RATIO_WEIGHTS = np.pi / 6 * np.cosh(_RATIO_STEPS) * _RATIOS * _RATIOS[::-1]
_LARGEST_LOG = 700  # exp overflows beyond it, where no node has any weight


class Rule(NamedTuple):
    """Nodes along the last axis: α·log(X/σ), α·log(Y/σ), their chances, and the value of F."""

    log_x: np.ndarray
    log_y: np.ndarray
    chances: np.ndarray
    law: Any = np.nan


Rules = Mapping[tuple[int, ...], Rule]
"""For the statistics of X alone, of Y alone, and of both, by their ranks."""


@cache
def limit_rules(rho: Rho) -> Rules:
    """For the Fréchet-Welsch law."""
    return {(1,): _margin_rule(1, rho), (2,): _margin_rule(2, rho), (1, 2): _joint_rule(rho)}


def _margin_rule(rank: int, rho: Rho) -> Rule:
    evaluate, law = ArrayEvaluator({v: _LEVELS, rho0: rho.rho0}), survival(rank, v)
    logs, chances = -np.log(_LEVELS), _WEIGHTS * evaluate(sp.expand(-law.diff(v)))
    return Rule(logs, logs, chances, evaluate(law))


def _joint_rule(rho: Rho) -> Rule:
    """The density of the ratio U/V and of V on each piece of ρ, and the rays between the pieces."""
    parts = [(np.array([float(end)]), np.ones(1), drop * ray_density()) for end, drop in rays(rho)]
    for low, high, body in rho.pieces:
        start, length = (float(each.subs(rho0, rho.rho0)) for each in (low, high - low))
        slopes = {symbols.rho(z, n): body.diff(eta, n).subs(eta, z) for n in (1, 2)}
        density = ratio_density().xreplace(slopes)
        parts.append((start + length * _RATIOS, length * _RATIO_WEIGHTS, density))
    chances = [
        np.outer(weights, _WEIGHTS)
        * ArrayEvaluator({z: ratios[:, None], v: _LEVELS, rho0: rho.rho0})(density)
        for ratios, weights, density in parts
    ]
    ratios = np.concatenate([ratios for ratios, _, _ in parts])
    log_x, log_y = -np.log(np.outer(ratios, _LEVELS)), -np.log(np.tile(_LEVELS, len(ratios)))
    return Rule(log_x.ravel(), log_y, np.nan_to_num(np.concatenate(chances).ravel()))


def mean_equations(
    estimator: Estimator, rules: Rules, at_zero: float, truth: dict, points: np.ndarray
) -> np.ndarray:
    """E ψ at each point. `truth` holds α and σ, as numbers or with a value for each point."""
    shape, scale = (np.asarray(truth[symbol])[..., None] for symbol in (alpha, sigma))
    known = dict(zip(estimator.parameters, points[..., None], strict=True)) | {rho0: at_zero}

    def value(logs: np.ndarray) -> np.ndarray:
        return scale * np.exp((logs / shape).clip(-_LARGEST_LOG, _LARGEST_LOG))

    factors = ArrayEvaluator(known)
    totals = [
        factors(constant) + np.zeros((points.shape[1], 1)) for constant in estimator.constants
    ]
    for column, statistic in enumerate(estimator.statistics):
        rule = rules[ranks_of(statistic)]
        law = np.clip(rule.law, 1e-300, 1 - 2**-53)  # so that log F and log(1 − F) are finite
        data = {X: value(rule.log_x), Y: value(rule.log_y), F_X: law, F_Y: law}
        terms = ArrayEvaluator(known | data)(statistic) * rule.chances
        mean = np.where(rule.chances == 0, 0, terms).sum(axis=-1, keepdims=True)
        for row, coefficient in enumerate(estimator.coefficients[:, column]):
            totals[row] = totals[row] + factors(coefficient) * mean
    return np.array(totals)[..., 0]
