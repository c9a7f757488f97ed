"""The Monte Carlo route's value of a formula, where simulation measures all its quantities."""

import math
from collections.abc import Callable
from functools import cache
from typing import Any

import sympy as sp
from flint import arb

from ..checker.claims.domain import Point
from ..checker.claims.theory import Measurement
from ..checker.expressions.nodes import Operator
from ..checker.expressions.walks import symbols_of
from ..checker.judges.routes import by_balls, evaluator_at
from ..checker.numerics.balls import BallEvaluator
from ..errors import InputError
from ..model import symbols
from ..theory.assembly import Variant
from ..theory.primitives import FAMILY, placeholders_in, split_call
from ..theory.quantities import assemble
from .measured_clusters import measure_clusters
from .measured_gev import measure_subject
from .vocabulary import RANGES

_MEASURED_RHOS = ("iid", "kink:0.6")
_OWN_MEASURES = (measure_subject, measure_clusters)
"""For our own results. Each gives a `Measurement` of a whole subject, or None."""


@cache
def _measurable() -> dict[sp.Expr, tuple[str, Variant, tuple[int, ...]]]:
    """Each expression that the Monte Carlo route measures, with its quantity and position."""
    choices = [(name, Variant()) for name in ("s1", "M", "M-bc")] + [("M", Variant("max"))]
    choices += [
        (name, Variant("both"))
        for name in ("moments", "lambda1", "lambda2", "lambda3", "mori-bias")
    ]
    for blocks in ("disjoint", "sliding"):
        choices += [("sigma", Variant("both", blocks))]
        choices += [("covariance", Variant(name, blocks)) for name in ("top-two", "max")]
    choices += [("covariance", Variant("all-block-maxima"))]
    table: dict[sp.Expr, tuple[str, Variant, tuple[int, ...]]] = {}
    for name, variant in choices:
        formula = assemble(name, variant)
        for (i, j), entry in formula.todok().items() if formula.is_Matrix else [((0, 0), formula)]:
            position = () if not formula.is_Matrix else (i,) if formula.cols == 1 else (i, j)
            table[entry] = name, variant, position
    return table


def _measure(entry: sp.Expr, point: Point, thorough: bool) -> Any:
    from .. import montecarlo

    values = dict(point.values)
    if entry not in _measurable():
        _, (first_rank, second_rank, *levels), (shift, *_) = split_call(entry)
        first, second, zeta = (float(by_balls(level, point, 64)) for level in (*levels, shift))
        bounds = [math.inf] * 4
        bounds[first_rank - 1], bounds[second_rank + 1] = 1 / first, 1 / second
        return montecarlo.window_probability(bounds, zeta, point.member)
    name, variant, position = _measurable()[entry]
    estimator = "top-two" if variant.estimator == "both" else variant.estimator
    tau_bar = float(values.get(symbols.tau_bar, 1))
    options: dict[str, Any] = {"blocks": variant.blocks, "estimator": estimator, "tau_bar": tau_bar}
    return montecarlo.measure(name, point.member, thorough=thorough, **options)[position]


def _of_our_own(formula: sp.Expr, point: Point, thorough: bool) -> Any:
    found = (measure(formula, point, thorough) for measure in _OWN_MEASURES)
    return next((it for it in found if it is not None), None)


def by_monte_carlo(formula: sp.Expr, point: Point, thorough: bool) -> Callable[[str], arb] | None:
    """Where simulation covers the formula: its value as a ball whose radius is a measure of error.

    The measures are the attributes `tolerance` and `detectable` of a `Measurement`.
    """
    if (own := _of_our_own(formula, point, thorough)) is not None:
        return lambda error: arb(float(own.value), float(getattr(own, error)))
    shape = dict(point.values).get(symbols.alpha)
    if shape != RANGES["alpha"].first or point.member.name not in _MEASURED_RHOS:
        return None
    if formula.has(sp.Integral, Operator, symbols.rho) or not placeholders_in(formula):
        return None
    windows = [
        call
        for call in placeholders_in(formula)
        if call.func.__name__ == "window" and call.args[-2:] == (symbols.rho0, FAMILY)
    ]
    stand_ins = {entry: sp.Dummy() for entry in (*_measurable(), *windows)}
    measured = formula.xreplace(stand_ins)
    if placeholders_in(measured):
        return None
    try:
        used = {
            s: _measure(e, point, thorough)
            for e, s in stand_ins.items()
            if s in symbols_of(measured)
        }
    except InputError:
        return None

    def ball(error: str) -> arb:
        balls = {s: arb(float(it.value), float(getattr(it, error))) for s, it in used.items()}
        return BallEvaluator({**evaluator_at(point, 64).bindings, **balls}, 64)(measured)

    return ball


def measure(formula: sp.Expr, point: Point, thorough: bool) -> Measurement | None:
    ball = by_monte_carlo(formula, point, thorough)
    return ball and Measurement(ball("tolerance"), float(ball("detectable").rad()))
