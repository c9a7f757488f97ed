"""A quantity in float64, vectorised over its parameters."""

from typing import Any

import numpy as np
import sympy as sp
from flint import arb

from .. import symbolic
from ..checker.expressions.parsing import exact_number
from ..checker.expressions.walks import symbols_of
from ..checker.numerics.arrays import ArrayEvaluator
from ..checker.numerics.balls import BallEvaluator
from ..checker.numerics.evaluator import Evaluator
from ..errors import InputError, PrecisionError, choose
from ..model import Rho, parse_rho, symbols
from ..model.rho import FAMILIES, family_member, family_pieces, insert_pieces
from .calls import is_call
from .named_models import implied_rho
from .parameters import PARAMETERS, check_sizes, checked_array
from .primitives import derived, on_placeholders
from .quantities import assemble, check_variant
from .values import evaluate, map_entries, select


def floats(name: str, rho: "str | Rho" = "iid", *, rho0: Any = None, **settings: Any) -> np.ndarray:
    """A quantity in float64. Numerical settings may be arrays, whose axes then come first.

    For a curve over ρ₀, name a family and give `rho0`.

    Args:
        name: a key of `QUANTITIES`, or with `family="gev"` of `GEV_QUANTITIES`.
        rho: the function ρ: `iid`, `linear:C`, `power:C`, `kink:C`, a formula in `eta`, or a `Rho`.
        rho0: ρ₀, a number or an array, if `rho` names a family such as `kink`.
        **settings: those of `toptwo eval`, such as `alpha`, `blocks` and `estimator`.

    >>> floats("covariance", "kink", rho0=[0.2, 0.6]).shape
    (2, 2, 2)
    """
    rho = implied_rho(name, rho, settings)
    if is_call(name):
        return _point_by_point(name, rho, rho0, settings)
    if rho0 is None:
        member = parse_rho(rho)
        pieces, at_zero = member.pieces, np.array(float(member.rho0))
    else:
        pieces = family_pieces(choose("family of rho", str(rho), FAMILIES))
        at_zero = checked_array("rho0", rho0, 0, 1, "from 0 to 1")
    variant, given = select(name, bool(np.all(at_zero == 1)), settings)
    arrays = {key: PARAMETERS[key].array(key, it) for key, it in given.items()}
    try:
        shape = np.broadcast_shapes(at_zero.shape, *map(np.shape, arrays.values()))
    except ValueError:
        raise InputError("the arrays among the settings do not broadcast to one shape") from None

    pointwise = check_variant(name, variant).pointwise
    if pointwise or variant.family == "gev":  # whose closed forms cancel near ξ = 0
        rows = []
        for start, *point in np.broadcast(at_zero, *arrays.values()):
            if rho0 is not None:
                member = family_member(str(rho), exact_number(start, "rho0"))
            numbers = {key: sp.Rational(str(it)) for key, it in zip(arrays, point, strict=True)}
            rows.append(evaluate(name, member, digits=16, **variant._asdict(), **numbers))
        own_axes = (-1,) if pointwise else np.shape(rows)[1:]
        return np.array(rows, dtype=float).reshape((*shape, *own_axes))[()]

    values = {PARAMETERS[key].symbol: it for key, it in arrays.items()} | {symbols.rho0: at_zero}
    formula = assemble(name, variant)
    check_sizes(formula, values)
    result = _vectorised(formula, pieces, values, shape)
    if not np.isfinite(result).all():
        raise PrecisionError(f"{name} is out of the range of float64 at these settings")
    return result


def _point_by_point(call: str, rho: "str | Rho", rho0: Any, settings: dict) -> np.ndarray:
    """A formula in `expectation` and the covariances, whose existence each point decides."""
    if rho0 is not None:
        choose("family of rho", str(rho), FAMILIES)
        rho0 = checked_array("rho0", rho0, 0, 1, "from 0 to 1")

    def at(start: Any, *point: Any) -> float:
        member = rho if start is None else family_member(str(rho), exact_number(start, "rho0"))
        return float(evaluate(call, member, digits=16, **dict(zip(settings, point, strict=True))))

    arrays = [np.asarray(value, dtype=object) for value in (rho0, *settings.values())]
    try:
        np.broadcast_shapes(*map(np.shape, arrays))
    except ValueError:
        raise InputError("the arrays among the settings do not broadcast to one shape") from None
    return np.vectorize(at, otypes=[float])(*arrays)[()]


def _vectorised(
    formula: sp.Basic, pieces: tuple, values: dict, shape: tuple[int, ...]
) -> np.ndarray:
    tied = {
        symbols.varpi: symbolic.shape_ratio(),
        symbols.rho1: insert_pieces(symbolic.RHO1, pieces),
    }

    def by_derivation(evaluator: Evaluator, call: sp.Expr) -> np.ndarray:
        if symbols.tau_bar in call.args:  # Λ₂ cancels to nothing near τ̄ = 0 in float64
            return _through_balls(call, values)
        return evaluator.value(insert_pieces(derived(call), pieces))

    evaluator = ArrayEvaluator(values | tied | on_placeholders(by_derivation))

    def compute(entry: sp.Expr) -> np.ndarray:
        return np.broadcast_to(evaluator(entry), shape)

    result = np.array(map_entries(formula, compute), dtype=float)
    own_axes = result.ndim - len(shape)
    return np.moveaxis(result, range(own_axes), range(-own_axes, 0))[()]


def _through_balls(call: sp.Expr, values: dict) -> np.ndarray:
    needed = list(symbols_of(call))

    def at(*numbers: float) -> float:
        point = {symbol: arb(float(it)) for symbol, it in zip(needed, numbers, strict=True)}
        return float(
            BallEvaluator(point, 128 if point[symbols.tau_bar] > 1e-15 else 1200)(derived(call))
        )

    return np.vectorize(at, otypes=[float])(*(values[symbol] for symbol in needed))
