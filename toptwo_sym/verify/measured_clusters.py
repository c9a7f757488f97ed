"""The Monte Carlo value of a subject made of the cluster weights and the unweighted limit."""

from typing import Any

import numpy as np
import sympy as sp
from flint import arb

from ..checker.claims.domain import Point
from ..checker.expressions.nodes import Operator
from ..checker.judges.routes import by_balls, evaluator_at
from ..checker.numerics.balls import BallEvaluator
from ..theory.primitives import placeholders_in, split_call

_NAMES = {"cluster_weight", "pair_share", "rank_moment", "unweighted_ratio", "unweighted_scale"}
_POWERS = -0.2, 3  # beyond these, a moment's standard error misleads
_SHAPES = 1, 100  # and so does the scale's allowance


def measure_clusters(formula: sp.Expr, point: Point, _thorough: bool) -> Any:
    """A `Measurement` whose errors bound those of its parts, or None for any other subject."""
    calls = placeholders_in(formula)
    if not calls or {it.func.__name__ for it in calls} - _NAMES:
        return None
    if formula.has(sp.Integral, Operator):
        return None
    from ..montecarlo import Measurement

    parts = {call: _measure(call, point) for call in calls}
    if any(it is None for it in parts.values()):
        return None
    names = {call: sp.Dummy() for call in calls}

    def ball(error: str) -> arb:
        balls = {
            names[c]: arb(float(it.value), float(getattr(it, error))) for c, it in parts.items()
        }
        evaluate = BallEvaluator({**evaluator_at(point, 64).bindings, **balls}, 64)
        return evaluate(formula.xreplace(names))

    noisy, biased = ball("standard_error"), ball("allowance")
    return Measurement(*(np.array(float(it)) for it in (noisy.mid(), noisy.rad(), biased.rad())))


def _measure(call: sp.Expr, point: Point) -> Any:
    from ..montecarlo import cluster_fits

    name, indices, parameters = split_call(call)
    sizes = tuple(float(by_balls(it, point, 64)) for it in parameters)
    match name, indices:
        case "cluster_weight", [top, rank]:
            return cluster_fits.estimated_weights(sizes)[top - rank]
        case "pair_share", [count]:
            return cluster_fits.pair_shares(sizes)[count]
        case "rank_moment", [rank, power, logs]:
            if _POWERS[0] < (power := float(by_balls(power, point, 64))) < _POWERS[1]:
                return cluster_fits.rank_moment(rank, power, logs, sizes)
        case "unweighted_ratio", [top]:
            return cluster_fits.unweighted_limit(top, 1, sizes)[0]
        case "unweighted_scale", [top] if _SHAPES[0] <= sizes[0] <= _SHAPES[1]:
            return cluster_fits.unweighted_limit(top, sizes[0], sizes[1:])[1]
    return None
