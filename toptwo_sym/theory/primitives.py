"""The results that each route provides, as placeholders from which all else is assembled.

A placeholder's arguments are its indices, then the parameters that it depends on.
"""

from collections.abc import Callable, Sequence
from functools import cache, lru_cache, partial
from typing import TYPE_CHECKING, Any, NamedTuple

import sympy as sp
from flint import arb

from .. import symbolic
from ..checker.expressions.nodes import Root, Slope
from ..checker.expressions.walks import find
from ..checker.numerics.balls import BallEvaluator, from_mpmath, to_mpmath
from ..checker.numerics.evaluator import Bindings, Evaluator, bits_for
from ..checker.numerics.integrals.expansions import DivergenceError
from ..errors import PeakError
from ..model import Rho, symbols
from ..model.compound_poisson import SIZES
from ..model.laws import mori_survival, window_survival
from ..model.likelihood import MomentFunction
from ..model.rho import FAMILIES, family_member, family_pieces, insert_pieces
from ..model.symbols import alpha, block_size, period, rho0, rho1, tau_bar, u, v, varpi, xi, zeta
from ..model.top_two import Integrand, NoMoment, X, Y, power_limits, slot

if TYPE_CHECKING:
    from ..quadrature.peaks import Unresolved

BLOCKS = ("disjoint", "sliding", "all")
_MPMATH_GUARD_BITS = 40
_MAX_ESTIMATED_DIGITS = 32
_PLAIN_PEAK = 1e-4  # less than this only widens a ball
RUN_MARGIN = 100
"""Times the difference of two runs, which on a barely resolved function may be close by chance."""
_RAISED = sp.Dummy("raised", positive=True)  # 1 + a power of z, which shows it integrable

FAMILY = sp.Symbol("family")
"""Stands for the ρ at hand. A number n puts the member of `FAMILIES[n - 1]` with the same ρ₀."""


class Primitive(NamedTuple):
    parameters: tuple[sp.Symbol, ...]
    derive: Callable[..., sp.Expr]  # of the indices, and then of ξ or 0 if ξ is a parameter
    integrate: Callable[..., Any]  # of the quadrature package, ρ, all arguments and the digits


def _same(name: str) -> Callable[..., Any]:
    """For a quadrature function whose arguments are just those of the placeholder."""
    return lambda route, _, *arguments: getattr(route, name)(*arguments)


def _with_sizes(name: str) -> Callable[..., Any]:
    """For a quadrature function that takes π as one tuple."""

    def integrate(route: Any, _: Rho, *arguments: Any) -> Any:
        split = -1 - len(SIZES)
        return getattr(route, name)(*arguments[:split], arguments[split:-1], arguments[-1])

    return integrate


def _integrate_covariance(blocks: str, route: Any, rho: Rho, *arguments: Any) -> Any:
    i, j, shape, _, ratio, family, digits = arguments
    return route.covariance(*sorted((i, j)), blocks, shape, ratio, _member(rho, family), digits)


def _integrate_gev_sigma(blocks: str, route: Any, rho: Rho, *arguments: Any) -> Any:
    i, j, top, shape, _, family, digits = arguments
    return route.gev_score_covariance(i, j, top, blocks, shape, _member(rho, family), digits)


def _integrate_rho1(route: Any, rho: Rho, _: Any, family: Any, digits: int) -> Any:
    return route.rho1(_member(rho, family), digits)


def _not_integrated(*_: Any) -> Any:
    raise NotImplementedError("this route takes the moved ρ itself")


def _member(rho: Rho, family: Any) -> Rho:
    return family_member(FAMILIES[int(family) - 1], rho.rho0) if family else rho


def _derive_gev_bias(top: int, i: int, j: int, shape: sp.Expr, decay: sp.Expr) -> sp.Expr:
    poles = (shape if shape == 0 else xi), (xi if decay == shape else tau_bar)
    return symbolic.gev_bias(top, *poles)[i - 1, j - 1].xreplace({xi: shape, tau_bar: decay})


def _derive_window(first_rank: int, second_rank: int, first: sp.Expr, second: sp.Expr) -> sp.Expr:
    return sp.Piecewise(
        (window_survival(first_rank, second_rank).xreplace({u: first, v: second}), first <= second),
        (window_survival(second_rank, first_rank).xreplace({u: second, v: first}), True),
    )


def _integrate_mean(route: Any, rho: Rho, integrand: Integrand, *arguments: Any) -> Any:
    *values, shape, _, family, digits = arguments
    member = _member(rho, family)
    return route.function_mean(*integrand.functions, tuple(values), shape, member, digits)


def _integrate_pair(blocks: str, route: Any, rho: Rho, integrand: Integrand, *rest: Any) -> Any:
    *values, shape, _, family, digits = rest
    member = _member(rho, family)
    return route.function_covariance(
        *integrand.functions, blocks, tuple(values), shape, member, digits
    )


def _power(rank: int, position: int, logs: int) -> sp.Expr:
    return MomentFunction(rank, slot(position), logs).of(X if rank == 1 else Y)


def _integrate_power_mean(route: Any, rho: Rho, *arguments: Any) -> Any:
    x_power, x_logs, y_power, y_logs, shape, at_zero, family, digits = arguments
    if not (y_power or y_logs):
        return route.moment(1, x_power, x_logs, shape, at_zero, digits)
    if not (x_power or x_logs):
        return route.moment(2, y_power, y_logs, shape, at_zero, digits)
    product = _power(1, 0, x_logs) * _power(2, 1, y_logs)
    return route.function_mean(product, (x_power, y_power), shape, _member(rho, family), digits)


def _integrate_power_sliding(route: Any, rho: Rho, *arguments: Any) -> Any:
    rank, power, logs, other_rank, other_power, other_logs, *rest = arguments
    pair = Integrand(_power(rank, 0, logs), _power(other_rank, 1, other_logs))
    return _integrate_pair("sliding", route, rho, pair, power, other_power, *rest)


PRIMITIVES = {
    "moment": Primitive(
        (alpha, rho0),
        lambda rank, power, logs: symbolic.moment(MomentFunction(rank, power, logs)),
        _same("moment"),
    ),
    # ϖ and ρ₁ where ρ₀ is not that of the ρ at hand.
    "varpi_at": Primitive((rho0,), lambda: symbolic.shape_ratio(rho0), _same("shape_ratio")),
    "rho1_at": Primitive((rho0, FAMILY), lambda: rho1, _integrate_rho1),
    "rho_at": Primitive((rho0, FAMILY), symbols.rho, _not_integrated),
    "Pi": Primitive((rho0,), symbolic.limit_score, _same("limit_score")),
    "varpi_slope": Primitive(
        (rho0, varpi),
        symbolic.shape_ratio_slope,
        lambda route, _, at_zero, _varpi, digits: route.shape_ratio_slope(at_zero, digits),
    ),
    "s1": Primitive(
        (alpha, rho0, varpi),
        symbolic.limit_scale,
        lambda route, _, a, at_zero, _varpi, digits: route.limit_scale(a, at_zero, digits),
    ),
    "M": Primitive(
        (alpha, rho0, varpi),
        lambda i, j: symbolic.sensitivity()[i - 1, j - 1],
        lambda route, _, i, j, a, r, _w, digits: route.sensitivity(2, a, r, digits)[i - 1, j - 1],
    ),
    "M_bc": Primitive(
        (alpha, rho0, varpi),
        lambda i, j: symbolic.corrected_sensitivity()[i - 1, j - 1],
        lambda route, _, i, j, a, r, _w, d: route.corrected_sensitivity(a, r, d)[i - 1, j - 1],
    ),
    "M_max": Primitive(
        (alpha,),
        lambda i, j: symbolic.sensitivity(1)[i - 1, j - 1],
        lambda route, _, i, j, a, digits: route.sensitivity(1, a, a / a, digits)[i - 1, j - 1],
    ),
    **{
        f"sigma_{blocks}": Primitive(
            (alpha, rho0, varpi, FAMILY),
            partial(symbolic.covariance, blocks=blocks),
            partial(_integrate_covariance, blocks),
        )
        for blocks in BLOCKS
    },
    "window": Primitive(
        (zeta, rho0, FAMILY),
        _derive_window,
        lambda route, rho, m, n, a, b, shift, _r, family, d: route.window(
            m, n, a, b, shift, _member(rho, family), d
        ),
    ),
    "mori_law": Primitive((block_size, rho0), mori_survival, _same("mori_law")),
    "sliding_part": Primitive(
        (alpha, rho0, varpi, FAMILY),
        lambda i, j, part: symbolic.sliding_parts(i, j)[part],
        lambda route, rho, i, j, part, a, _r, w, family, d: route.sliding_parts(
            i, j, part, a, w, _member(rho, family), d
        ),
    ),
    "Lambda1": Primitive(
        (alpha,),
        symbolic.block_size_bias,
        _same("block_size_bias"),
    ),
    "Lambda2": Primitive(
        (alpha, tau_bar),
        symbolic.second_order_bias,
        _same("second_order_bias"),
    ),
    "Lambda3": Primitive(
        (alpha,),
        symbolic.normalisation_bias,
        _same("normalisation_bias"),
    ),
    "iid_level_shift": Primitive(
        (alpha, tau_bar), symbolic.second_order_level_shift, _same("second_order_level_shift")
    ),
    "mori_level_shift": Primitive(
        (alpha, rho0), symbolic.mori_level_shift, _same("mori_level_shift")
    ),
    "mori_moment": Primitive((alpha, rho0, block_size), symbolic.mori_moment, _same("mori_moment")),
    "mori_bias": Primitive(
        (alpha, rho0, varpi),
        symbolic.mori_bias,
        _same("mori_bias"),
    ),
    **{
        name: Primitive((alpha, rho0, *others), getattr(symbolic, name), _same(name))
        for name, *others in (
            ("armax_moment", block_size),
            ("armax_bias", varpi),
            ("armax_level_shift",),
        )
    },
    "pi_hat_bias": Primitive((rho0,), symbolic.pi_hat_bias, _same("pi_hat_bias")),
    "finite_pi_hat_bias": Primitive(
        (block_size, rho0), symbolic.finite_pi_hat_bias, _same("finite_pi_hat_bias")
    ),
    "pi_hat_variance": Primitive(
        (rho0, FAMILY),
        symbolic.pi_hat_variance,
        lambda route, rho, _, family, digits: route.pi_hat_variance(_member(rho, family), digits),
    ),
    "rho0_response": Primitive(
        (alpha, rho0, varpi),
        symbolic.rho0_response,
        lambda route, _, row, a, at_zero, _w, digits: route.rho0_response(row, a, at_zero, digits),
    ),
    "gev_information": Primitive((xi, rho0), symbolic.gev_information, _same("gev_information")),
    **{
        f"gev_sigma_{blocks}": Primitive(
            (xi, rho0, FAMILY),
            partial(symbolic.gev_score_covariance, blocks=blocks),
            partial(_integrate_gev_sigma, blocks),
        )
        for blocks in ("disjoint", "sliding")
    },
    "gev_level_slope": Primitive((xi, period), symbolic.gev_level_slope, _same("gev_level_slope")),
    "cluster_weight": Primitive(
        SIZES,
        lambda top, rank: symbolic.cluster_weights(top)[rank - 1],
        _with_sizes("cluster_weight"),
    ),
    **{
        name: Primitive((*others, *SIZES), getattr(symbolic, name), _with_sizes(name))
        for name, *others in (
            ("rank_moment",),
            ("pair_share",),
            ("unweighted_ratio",),
            ("unweighted_scale", alpha),
        )
    },
    "gev_bias": Primitive((), _derive_gev_bias, _same("gev_bias")),
    # A user's own functions: products of powers and logarithms, and then all others.
    "power_mean": Primitive((alpha, rho0, FAMILY), symbolic.power_mean, _integrate_power_mean),
    "power_sliding": Primitive(
        (alpha, rho0, FAMILY), symbolic.power_sliding, _integrate_power_sliding
    ),
    "function_mean": Primitive((alpha, rho0, FAMILY), symbolic.function_mean, _integrate_mean),
    **{
        f"function_{blocks}": Primitive(
            (alpha, rho0, FAMILY),
            partial(symbolic.function_covariance, blocks),
            partial(_integrate_pair, blocks),
        )
        for blocks in ("disjoint", "sliding")
    },
}

# Indices that are real numbers, by position. All others are whole.
_REAL_INDICES = {
    "moment": (1,),
    "rank_moment": (1,),
    "gev_bias": (3, 4),
    "Pi": (0,),
    "rho_at": (0,),
    "window": (2, 3),
    "mori_law": (1,),
    "mori_moment": (1,),
    "iid_level_shift": (0,),
    "mori_level_shift": (0,),
    "armax_moment": (1,),
    "armax_level_shift": (0,),
    "power_mean": (0, 2),
    "power_sliding": (1, 4),
}


def _real_positions(name: str, indices: Sequence[Any]) -> Sequence[int]:
    """An `Integrand` is followed by the values of its slots."""
    if indices and isinstance(indices[0], Integrand):
        return range(1, len(indices))
    return _REAL_INDICES.get(name, ())


class _Placeholder(sp.Function):
    is_real = True


_PLACEHOLDERS = {name: type(name, (_Placeholder,), {}) for name in PRIMITIVES}


def placeholder(name: str, *indices: Any) -> sp.Expr:
    return _PLACEHOLDERS[name](*indices, *PRIMITIVES[name].parameters)


def placeholders_in(expression: sp.Basic) -> frozenset[sp.Expr]:
    return find(expression, _Placeholder)


def split_call(call: sp.Expr) -> tuple[str, list[Any], tuple[sp.Expr, ...]]:
    """A placeholder's name, its indices and its parameters."""
    name = call.func.__name__
    count = len(call.args) - len(PRIMITIVES[name].parameters)
    real = _real_positions(name, call.args[:count])
    indices = [
        index if k in real or isinstance(index, Integrand) else int(index)
        for k, index in enumerate(call.args[:count])
    ]
    return name, indices, call.args[count:]


def margins_of_existence(call: sp.Expr, rho: Rho | None) -> list[sp.Expr]:
    """What must be positive for a placeholder of a user's powers to be finite."""
    name, indices, _ = split_call(call)
    if name == "power_mean":
        return power_limits(indices[0], indices[2], rho)
    if name != "power_sliding":
        return []
    # Each factor needs its mean. Their product at shift 0 has the heaviest tail.
    first, second = (
        (power, sp.S.Zero) if rank == 1 else (sp.S.Zero, power)
        for rank, power, _ in (indices[:3], indices[3:])
    )
    product = (first[0] + second[0], first[1] + second[1])
    return [margin for powers in (first, second, product) for margin in power_limits(*powers, rho)]


def _surely_exists(call: sp.Expr, rho: Rho, evaluator: Evaluator) -> bool:
    member = rho if call.args[-2:] == (rho0, FAMILY) else None
    return all(evaluator.value(margin) > 0 for margin in margins_of_existence(call, member))


def shape_of(call: sp.Expr) -> sp.Expr | None:
    """The ξ of a placeholder that has one."""
    name, _, values = split_call(call)
    return dict(zip(PRIMITIVES[name].parameters, values, strict=True)).get(xi)


def with_shape(call: sp.Expr, shape: sp.Expr) -> sp.Expr:
    name, indices, _ = split_call(call)
    position = len(indices) + PRIMITIVES[name].parameters.index(xi)
    return call.func(*call.args[:position], shape, *call.args[position + 1 :])


@lru_cache(maxsize=4096)
def derived(expression: sp.Basic) -> sp.Basic:
    """The expression with the symbolic route's results filled in, and derivatives carried out.

    A placeholder stays if it needs ρ at another ρ₀ and its family is not known.
    """
    filled = expression.xreplace({call: _derive(call) for call in placeholders_in(expression)})
    if not find(filled, Slope):
        return filled
    filled = filled.replace(
        lambda node: isinstance(node, Slope) and not placeholders_in(node), Slope.carry_out
    )
    return filled.xreplace({symbolic.shape_ratio(rho0): varpi}) if find(filled, Root) else filled


@cache
def _derive(call: sp.Expr) -> sp.Expr:
    name, indices, values = split_call(call)
    parameters = PRIMITIVES[name].parameters
    stand_ins = {k: sp.Dummy(positive=True) for k in _real_positions(name, indices)}
    if name.startswith(("power_", "function_")):  # of either sign, and a zero picks the formula
        stand_ins = {k: sp.Dummy(real=True) for k in stand_ins if not indices[k].is_Rational}
    if name == "gev_bias" and not placeholders_in(sp.Tuple(*indices)):
        stand_ins = {}  # they would hide its removable poles
    arguments = [stand_ins.get(k, index) for k, index in enumerate(indices)]
    if (shape := shape_of(call)) is not None:
        arguments.append(shape if shape == 0 else xi)
    result = PRIMITIVES[name].derive(*arguments)
    changes = {old: new for old, new in zip(parameters, values, strict=True) if old != new}
    if name == "varpi_at" and values[0] in (0, 1):
        return symbolic.shape_ratio(values[0])
    if FAMILY in changes:
        pieces = family_pieces(FAMILIES[changes[FAMILY] - 1])
        result = insert_pieces(result.xreplace({rho1: symbolic.RHO1}), pieces)
        result = symbolic.close_integrals(result)
    elif rho0 in changes and result.has(rho1, symbols.rho):
        return call
    changes |= {stand_in: indices[k] for k, stand_in in stand_ins.items()}
    return result.xreplace({old: derived(new) for old, new in changes.items()})


@lru_cache(maxsize=4096)
def derived_for(expression: sp.Basic, rho: Rho) -> sp.Basic:
    """`derived` for this ρ, with the integrals against it in closed form where they have one."""
    shaped = {
        call: _closed_for(with_shape(call, _RAISED - 1), rho).xreplace({_RAISED: shape + 1})
        for call in placeholders_in(expression)
        if (shape := shape_of(call))
    }
    if rho.family == "linear" or rho.rho0.is_number:  # where the limits on the powers are known
        shaped |= {
            call: _closed_for(call.func(_RAISED - 1, *call.args[1:]), rho).xreplace(
                {_RAISED: call.args[0] + 1}
            )
            for call in find(expression, _PLACEHOLDERS["power_mean"])
            if not call.args[0].is_Rational and call.args[-2:] == (rho0, FAMILY)
        }
    return _closed_for(expression.xreplace(shaped) if shaped else expression, rho)


def _closed_for(expression: sp.Basic, rho: Rho) -> sp.Basic:
    result = derived(expression)
    if placeholders_in(result) and rho.family:
        result = derived(result.xreplace({FAMILY: family_number(rho.family)}))
    return symbolic.close_integrals(rho.insert(result))


def family_number(family: str) -> sp.Expr:
    """What stands for this family in place of `FAMILY`."""
    return sp.Integer(1 + FAMILIES.index(family))


def symbolic_bindings(rho: Rho) -> dict[Any, Any]:
    return {
        rho0: rho.rho0,
        varpi: symbolic.shape_ratio(rho.rho0 if rho.rho0 in (0, 1) else rho0),
        rho1: derived_for(symbolic.RHO1, rho),
    }


def on_placeholders(evaluate: Callable[[Evaluator, sp.Expr], Any]) -> dict[Any, Any]:
    """Bindings that hand every placeholder to `evaluate`."""
    return dict.fromkeys(_PLACEHOLDERS.values(), evaluate)


def ball_evaluator(rho: Rho, values: Bindings, bits: int) -> Evaluator:
    """Evaluates placeholders by the symbolic route, in balls."""

    def by_derivation(evaluator: Evaluator, call: sp.Expr) -> Any:
        if not _surely_exists(call, rho, evaluator):
            return arb.nan()
        if is_double_integral(call):
            return _estimated(evaluator, call, rho)
        if not (shape := shape_of(call)):
            return _by_formula(evaluator, call, derived_for(call, rho))
        return _across_zero(evaluator, shape, lambda it: derived_for(with_shape(call, it), rho))

    return BallEvaluator(
        {**on_placeholders(by_derivation), **symbolic_bindings(rho), **values}, bits
    )


def _by_formula(evaluator: Evaluator, call: sp.Expr, formula: sp.Expr) -> arb:
    """A mean diverges if the integral that it is does."""
    try:
        return evaluator.value(formula)
    except DivergenceError as error:
        if error.source == formula:
            error.source = call
        raise


def is_double_integral(call: sp.Expr) -> bool:
    """Whether it is a covariance, or a mean in both X and Y, that has no closed form."""
    integrand = call.args[0]
    if not isinstance(integrand, Integrand):
        return False
    first, *others = integrand.functions
    return bool(others) or (first.has(X) and first.has(Y))


def _estimated(evaluator: Any, call: sp.Expr, rho: Rho) -> arb:
    """Two runs of quadrature give a ball, though no proof. Balls alone would take minutes."""
    _, (integrand, *constants), parameters = split_call(call)
    if evaluator.rigorous or parameters[-2:] != (rho0, FAMILY):
        return arb.nan()
    balls = {sp.Dummy(): evaluator.value(constant) for constant in (*constants, parameters[0])}
    if not all(
        ball.is_finite() and ball.rad() <= 1e-18 * abs(ball.mid()) for ball in balls.values()
    ):
        return arb.nan()
    numbers = {symbol: to_mpmath(ball) for symbol, ball in balls.items()}
    at_numbers = call.func(integrand, *numbers, rho0, FAMILY)
    digits = min(_MAX_ESTIMATED_DIGITS, evaluator.bits // 4)
    runs = [quadrature_evaluator(rho, numbers, digits + extra) for extra in (0, 3)]
    try:
        rough, fine = (from_mpmath(run(at_numbers)) for run in runs)
    except NoMoment:
        return arb.nan()
    missed = missed_between_nodes(at_numbers, rho, runs[1], digits + 3)
    if not missed.size < _PLAIN_PEAK * (1 + abs(fine)):
        raise PeakError(missed.place)
    error = RUN_MARGIN * abs(fine - rough) + missed.size
    return evaluator.widen(fine, error + abs(fine) * arb(10) ** -(digits + 2))


def missed_between_nodes(call: sp.Expr, rho: Rho, run: Evaluator, digits: int) -> "Unresolved":
    """What a run of quadrature for `digits` may have missed of a user's functions."""
    from ..quadrature.peaks import unresolved

    _, (integrand, *constants), (shape, _, family) = split_call(call)
    goal = abs(from_mpmath(run(call))) * arb(10) ** -digits
    values, member = tuple(map(run, constants)), _member(rho, run(family))
    return unresolved(integrand.functions, values, run(shape), member, digits, goal)


def resolved_quadrature(formula: sp.Expr, rho: Rho, values: Bindings, digits: int) -> Any:
    """One run, with a finer rule where a user's function has a peak. It is no bound, and a function
    that cannot be bounded between the nodes is left to the run.
    """
    calls = calls_of_functions(formula)
    for extra in (0, 20) if any(map(is_double_integral, calls)) else (0, 60, 240):
        run = quadrature_evaluator(rho, values, digits + extra)
        peaks = [
            missed
            for call in calls
            if (missed := missed_between_nodes(call, rho, run, digits + extra)).size.is_finite()
            and missed.size > (1 + abs(from_mpmath(run(call)))) * arb(10) ** -min(digits, 12)
        ]
        if not peaks:
            return run(formula)
    raise PeakError(peaks[0].place)


def calls_of_functions(formula: sp.Basic) -> list[sp.Expr]:
    """The placeholders of a user's functions that have no closed form."""
    calls = (call for call in placeholders_in(formula) if call.args)
    return [call for call in calls if isinstance(call.args[0], Integrand)]


def quadrature_evaluator(rho: Rho, values: Bindings, digits: int) -> Evaluator:
    """Evaluates placeholders by the quadrature route, and all else in mpmath."""
    from .. import quadrature
    from ..checker.numerics.multiprecision import MpmathEvaluator

    bits = bits_for(digits) + _MPMATH_GUARD_BITS

    def digits_of(evaluator: Evaluator) -> int:
        return digits * evaluator.bits // bits

    def integrate(evaluator: Evaluator, call: sp.Expr) -> Any:
        name, indices, parameters = split_call(call)
        if not _surely_exists(call, rho, evaluator):
            raise NoMoment("a moment of these powers of X and Y does not exist")
        numbers = (
            argument if isinstance(argument, int | Integrand) else evaluator.value(argument)
            for argument in (*indices, *parameters)
        )
        return PRIMITIVES[name].integrate(quadrature, rho, *numbers, digits_of(evaluator))

    bindings = {
        **on_placeholders(integrate),
        FAMILY: sp.S.Zero,
        rho0: rho.rho0,
        varpi: lambda it: quadrature.shape_ratio(it.value(rho0), digits_of(it)),
        rho1: lambda it: quadrature.rho1(rho, digits_of(it)),
    }
    return MpmathEvaluator({**bindings, **values}, bits)


_SPARE_BITS = 24
_SLOPE_IN_XI = 2**40
"""Bounds the derivative in ξ, for |ξ| < 1/16. An entry is a divided difference of a generating
function that is below 2¹³ for complex |p|, |q| ≤ 1/4, so Cauchy's estimate gives 2²⁷."""


def _across_zero(
    evaluator: Evaluator, shape: sp.Expr, formula_at: Callable[[sp.Expr], sp.Expr]
) -> arb:
    """A ball for one of the GEV's closed forms, which have ξ⁴ below and cancel as ξ tends to 0.

    It takes as many more bits as cancel, or the limit where ξ is below the precision.
    """
    size = abs(evaluator.value(shape))
    if size < arb(2) ** -evaluator.bits:
        return evaluator.widen(evaluator.value(formula_at(sp.S.Zero)), _SLOPE_IN_XI * size)
    if not size > 0:
        return arb.nan()
    needed = evaluator.bits - _SPARE_BITS - 4 * float(size.lower().log() / arb.const_log2())
    while evaluator.bits < needed:
        evaluator = evaluator.finer()
    return evaluator(formula_at(shape))
