"""The Monte Carlo route's value of a subject, where simulation measures all its quantities."""

import math
import zlib
from functools import cache, lru_cache
from itertools import product
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
import sympy as sp
from flint import arb

from ..cache import cached
from ..checker.claims.domain import Point
from ..checker.claims.theory import Measurement
from ..checker.expressions.nodes import Operator
from ..checker.expressions.walks import symbols_of
from ..checker.judges.routes import by_balls, evaluator_at
from ..checker.numerics.balls import BallEvaluator
from ..checker.running.worker import uncounted
from ..errors import CrashError, InputError
from ..model import Rho, symbols
from ..theory.assembly import Variant
from ..theory.primitives import FAMILY, placeholders_in, split_call
from ..theory.quantities import assemble
from .vocabulary import RANGES

if TYPE_CHECKING:
    from .. import montecarlo

_MEASURED_RHOS = ("iid", "kink:0.6")
_BLOCKS = {"gev_sigma_disjoint": "disjoint", "gev_sigma_sliding": "sliding"}
_NAMES = {"cluster_weight", "pair_share", "rank_moment", "unweighted_ratio", "unweighted_scale"}
_POWERS = -0.2, 3  # beyond these, a moment's standard error misleads
_SHAPES = 1, 100  # and so does the scale's allowance


def measure(formula: sp.Expr, point: Point, thorough: bool) -> Measurement | None:
    """Our own results are measured as a whole, and the paper's through their entries."""
    with uncounted():
        whole = _of_gev_fit(formula, point, thorough)
        if whole is None:
            whole = _of_clusters(formula, point)
    if whole is None:
        return _from_entries(formula, point, thorough)
    return Measurement(_ball(whole, "tolerance"), float(_ball(whole, "detectable").rad()))


def _ball(measured: "montecarlo.Measurement | _Bounded", error: str) -> arb:
    """The value, with the attribute `error` as its radius."""
    return arb(float(measured.value), float(getattr(measured, error)))


def _propagated(formula: sp.Expr, parts: dict[sp.Symbol, Any], point: Point, error: str) -> arb:
    """The formula in ball arithmetic, where its `parts` have been measured."""
    balls = {symbol: _ball(part, error) for symbol, part in parts.items()}
    return BallEvaluator({**evaluator_at(point, 64).bindings, **balls}, 64)(formula)


def _rho(point: Point) -> Rho:
    assert isinstance(point.member, Rho)
    return point.member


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


class _Bounded(NamedTuple):
    """What a verdict needs of a measurement."""

    value: float
    tolerance: float
    detectable: float


def _of_entry(entry: sp.Expr, point: Point, thorough: bool) -> _Bounded:
    """The simulations are seeded, so the entries at the usual settings are kept between runs."""

    def simulate() -> np.ndarray:
        with uncounted():  # its effort is bounded by counts, and most of it may be compiling
            measured = _simulated(entry, point, thorough)
        return np.array([getattr(measured, name) for name in _Bounded._fields])

    if entry not in _measurable() or symbols.tau_bar in dict(point.values):
        return _Bounded(*simulate())
    key = zlib.crc32(f"{_measurable()[entry]} {_rho(point).name} {thorough}".encode())
    return _Bounded(*cached(f"measured-{key:08x}", (len(_Bounded._fields),), simulate))


def _simulated(entry: sp.Expr, point: Point, thorough: bool) -> "montecarlo.Measurement":
    from .. import montecarlo

    values = dict(point.values)
    if entry not in _measurable():
        _, (first_rank, second_rank, *levels), (shift, *_) = split_call(entry)
        first, second, zeta = (float(by_balls(level, point, 64)) for level in (*levels, shift))
        bounds = [math.inf] * 4
        bounds[first_rank - 1], bounds[second_rank + 1] = 1 / first, 1 / second
        return _window_probability(tuple(bounds), zeta, _rho(point))
    name, variant, position = _measurable()[entry]
    estimator = "top-two" if variant.estimator == "both" else variant.estimator
    tau_bar = float(values.get(symbols.tau_bar, 1))
    options: dict[str, Any] = {"blocks": variant.blocks, "estimator": estimator, "tau_bar": tau_bar}
    return montecarlo.measure(name, _rho(point), thorough=thorough, **options)[position]


@lru_cache(maxsize=256)
def _window_probability(
    levels: tuple[float, ...], shift: float, rho: Rho
) -> "montecarlo.Measurement":
    """The steps of one proof speak of the same probability."""
    from ..montecarlo import window_probability

    return window_probability(levels, shift, rho)


def _from_entries(formula: sp.Expr, point: Point, thorough: bool) -> Measurement | None:
    shape = dict(point.values).get(symbols.alpha)
    if shape != RANGES["alpha"].first or _rho(point).name not in _MEASURED_RHOS:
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
            symbol: _of_entry(entry, point, thorough)
            for entry, symbol in stand_ins.items()
            if symbol in symbols_of(measured)
        }
    except CrashError:
        raise
    except InputError:
        return None

    tolerance, detectable = (
        _propagated(measured, used, point, error) for error in ("tolerance", "detectable")
    )
    return Measurement(tolerance, float(detectable.rad()))


def _of_gev_fit(formula: sp.Expr, point: Point, thorough: bool) -> "montecarlo.Measurement | None":
    """A variance of the fit or of its return level, within the range of the simulation."""
    calls = {name: rest for name, *rest in map(split_call, placeholders_in(formula))}
    if len(kinds := calls.keys() & _BLOCKS) != 1:
        return None
    from ..montecarlo import measure_gev

    blocks, ((*_, top), (shape, *_)) = _BLOCKS[min(kinds)], calls[min(kinds)]
    period = calls["gev_level_slope"][1][1] if "gev_level_slope" in calls else sp.Integer(100)
    variant = Variant(blocks=blocks, family="gev", top=top)
    matrix, variance = (
        assemble(name, variant).xreplace({symbols.xi: shape, symbols.period: period})
        for name in ("covariance", "return-level-variance")
    )
    places = {matrix[entry]: ("covariance", entry) for entry in product(range(3), repeat=2)}
    if not (found := {**places, variance: ("return-level-variance", ())}.get(formula)):
        return None
    xi, years = (float(by_balls(value, point, 64)) for value in (shape, period))
    try:
        return measure_gev(
            found[0], _rho(point), xi=xi, blocks=blocks, top=top, period=years, thorough=thorough
        )[found[1]]
    except CrashError:
        raise
    except InputError:
        return None


def _of_clusters(formula: sp.Expr, point: Point) -> "montecarlo.Measurement | None":
    """A subject made of cluster weights and the unweighted limit, with errors from its parts."""
    calls = placeholders_in(formula)
    if not calls or {call.func.__name__ for call in calls} - _NAMES:
        return None
    if formula.has(sp.Integral, Operator):
        return None
    from .. import montecarlo

    parts = {call: _of_cluster_call(call, point) for call in calls}
    if any(value is None for value in parts.values()):
        return None
    names = {call: sp.Dummy() for call in calls}
    used = {names[call]: part for call, part in parts.items()}
    noisy, biased = (
        _propagated(formula.xreplace(names), used, point, error)
        for error in ("standard_error", "allowance")
    )
    return montecarlo.Measurement(
        *(np.array(float(value)) for value in (noisy.mid(), noisy.rad(), biased.rad()))
    )


def _of_cluster_call(call: sp.Expr, point: Point) -> "montecarlo.Measurement | None":
    from ..montecarlo import cluster_fits

    name, indices, parameters = split_call(call)
    sizes = tuple(float(by_balls(size, point, 64)) for size in parameters)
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
