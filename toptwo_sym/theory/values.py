"""A quantity as an exact expression, or to N certain digits."""

from collections.abc import Callable
from contextlib import suppress
from decimal import Decimal
from functools import partial
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np
import sympy as sp
from flint import arb

from .. import symbolic
from ..checker.expressions.nodes import Abs, Held, Operator, Root, Slope, Switch
from ..checker.expressions.parsing import exact_number
from ..checker.expressions.size_limits import lazy_power
from ..checker.expressions.walks import find
from ..checker.numerics.balls import BallEvaluator, certain_digits, from_mpmath, to_mpmath
from ..checker.numerics.evaluator import Evaluator, bits_for
from ..checker.numerics.searches.zeros import tighten
from ..decimals import rounding_to
from ..errors import InputError, PeakError, PrecisionError, choose, shorten
from ..model import Rho, parse_rho, symbols
from .assembly import Variant
from .calls import is_call, read_call
from .expectations import check_existence, needs_quadrature
from .gev import settings_of
from .lambdify import lend_numpy_code
from .named_models import implied_rho
from .parameters import PARAMETERS, PARAMETERS_OF, check_sizes
from .primitives import (
    RUN_MARGIN,
    ball_evaluator,
    calls_of_functions,
    derived,
    derived_for,
    is_double_integral,
    missed_between_nodes,
    placeholders_in,
    quadrature_evaluator,
    symbolic_bindings,
)
from .quantities import assemble, check_variant
from .tails import read_tail

if TYPE_CHECKING:
    from ..quadrature.peaks import Unresolved

MAX_DIGITS = 1000
MAX_DIGITS_WITH_INTEGRAL = 100
MAX_DIGITS_BY_QUADRATURE = 50


def select(name: str, iid: bool, settings: dict[str, Any]) -> tuple[Variant, dict[str, Any]]:
    """The variant that the settings pick, and the values of all parameters."""
    distribution = settings.pop("distribution", None)
    if distribution is not None and settings.get("family") == "gev":
        if not iid or settings.keys() & {"xi", "c", "tau_bar"}:
            raise InputError("a distribution is iid, and itself sets xi, c and tau_bar")
        settings |= settings_of(distribution)
    elif distribution is not None:
        if not iid or settings.keys() & {"alpha", "c", "tau_bar"}:
            raise InputError("a distribution is iid, and itself sets alpha, c and tau_bar")
        tail = read_tail(distribution)
        settings |= {"alpha": tail.alpha, "c": tail.c, "tau_bar": tail.tau_bar}
    for key in settings:
        choose("setting", key, (*Variant._fields, *PARAMETERS))
    variant = Variant(**{key: settings[key] for key in Variant._fields if key in settings})
    if check_variant(name, variant).iid_only and not (iid or variant.model):
        raise InputError(f"{name} belongs to the iid case; it takes no other rho")
    if not iid and variant.estimator == "all-block-maxima":
        raise InputError("the theory of all-block-maxima covers rho = iid only")
    own = PARAMETERS_OF[variant.family]
    if foreign := sorted(settings.keys() & PARAMETERS.keys() - set(own)):
        raise InputError(f"{foreign[0]} is no parameter of the family {variant.family}")
    if variant.family == "gev" and settings.get("xi") is None:
        raise InputError("the family gev needs its shape xi")
    if variant.family == "gev" and variant.depth > 2 and not iid:
        raise InputError("the theory of the GEV fit covers top > 2 for rho = iid only")
    return variant, {key: settings.get(key, PARAMETERS[key].default) for key in own}


def _select_call(text: str, settings: dict[str, Any]) -> tuple[sp.Basic, dict]:
    """A formula in `expectation` and the covariances, and the values of α and its constants."""
    if (distribution := settings.pop("distribution", None)) is not None:
        raise InputError(
            f"{shorten(text)} belongs to the limit law; give alpha, not {distribution}"
        )
    if settings.get("family", "frechet") != "frechet":
        raise InputError("expectations and covariances of X and Y belong to the family frechet")
    known = (*Variant._fields, *PARAMETERS)
    formula, constants = read_call(text, settings.keys() - known)
    for key in settings:
        choose("setting", key, (*known, *map(str, constants)))
    values = {symbols.alpha: PARAMETERS["alpha"].exact("alpha", settings.get("alpha", 1))}
    for constant in constants:
        value = settings.get(constant.name, constant.name)
        values[constant] = (
            constant if str(value) == constant.name else exact_number(value, constant.name)
        )
    return formula, values


def _select_exactly(name: str, rho: Rho | None, settings: dict[str, Any]) -> tuple[sp.Basic, dict]:
    if is_call(name):
        return _select_call(name, settings)
    variant, given = select(name, rho is not None and rho.rho0 == 1, settings)
    values = {PARAMETERS[key].symbol: PARAMETERS[key].exact(key, it) for key, it in given.items()}
    if name == "pi" and values[symbols.y].is_nonpositive:
        raise InputError("pi is defined at positive points only")
    point = (rho, tuple(values.items())) if check_variant(name, variant).pointwise else ()
    formula = assemble(name, variant, *point)
    if values.get(symbols.xi) == 0:
        formula = formula.xreplace({symbols.xi: sp.S.Zero})
    check_sizes(formula, values)
    return formula, values


def optimal_size(name: str, rho: str, **settings: Any) -> sp.Expr:
    """The r of an optimum, unrounded: a whole number unless a setting is a symbol."""
    member = None if rho == "general" else parse_rho(implied_rho(name, rho, settings))
    return _select_exactly(name, member, settings)[0][0]


def map_entries(formula: sp.Basic, function: Callable[[sp.Expr], Any]) -> Any:
    """A scalar, a list for a column, and a list of rows for a matrix."""
    if not formula.is_Matrix:
        return function(formula)
    rows = [[function(entry) for entry in row] for row in formula.tolist()]
    return [entry for (entry,) in rows] if formula.cols == 1 else rows


def exact(name: str, rho: "str | Rho" = "iid", **settings: Any) -> sp.Basic:
    """A quantity as a SymPy expression or matrix.

    `rho="general"` keeps ρ general, and a setting such as `alpha="alpha"` keeps that symbol.
    The symbol `varpi` stands for `exact("varpi", rho)` unless that is 1.

    Args:
        name: a key of `QUANTITIES`, or with `family="gev"` of `GEV_QUANTITIES`.
        rho: the function ρ: `iid`, `linear:C`, `power:C`, `kink:C`, a formula in `eta`, or a `Rho`.
        **settings: those of `toptwo eval`, such as `alpha`, `blocks` and `estimator`.

    >>> exact("sigma", alpha="alpha")[3, 3]
    4*(-1 + 2*log(2))/alpha**2
    """
    rho = implied_rho(name, rho, settings)
    member = None if isinstance(rho, str) and rho == "general" else parse_rho(rho)
    formula, values = _select_exactly(name, member, settings)
    if formula == symbols.varpi:
        result = symbolic.shape_ratio(member.rho0 if member else symbols.rho0)
    else:
        result = specialise(formula, member, values)
    lend_numpy_code(result)
    return result


def specialise(formula: sp.Basic, rho: Rho | None, values: dict) -> sp.Basic:
    """Derive a formula's placeholders for this ρ, fill in `values`, and tidy the constants."""
    check_existence(formula, rho, values)
    if rho is not None:
        tied = symbolic_bindings(rho)
        values = {**values, symbols.rho0: rho.rho0}
        values[symbols.rho1] = tied[symbols.rho1].xreplace(values)
        values |= {symbols.varpi: sp.S.One} if tied[symbols.varpi] == 1 else {}

    def fill(part: sp.Expr) -> sp.Expr:
        result = derived_for(part, rho) if rho else derived(part)
        powers = {
            it: lazy_power(it.base.xreplace(values), it.exp.xreplace(values))
            for it in find(result, sp.Pow)
            if it.base == symbols.block_size and not it.exp.is_Integer
        }
        reduced = symbolic.reduce_constants(result.xreplace(values | powers))
        # One fraction for the inverse of a 3×3 matrix would be far longer than its cofactors.
        return reduced if symbols.xi in values else _tidy(reduced)

    def fill_entry(entry: sp.Expr) -> sp.Expr:
        if find(entry, Slope):
            return fill(entry)
        return fill(entry.xreplace({call: fill(call) for call in placeholders_in(entry)}))

    return formula.applyfunc(fill_entry) if formula.is_Matrix else fill_entry(formula)


def _tidy(expression: sp.Expr) -> sp.Expr:
    """Cancelled fractions, wherever the expression is rational in a few constants and symbols."""
    integrals = {integral: sp.Dummy() for integral in find(expression, sp.Integral)}
    plain = expression.xreplace(integrals)
    if len(integrals) > 1 or plain.has(symbols.varpi, Operator):
        return expression
    if plain.has(sp.Piecewise, sp.Abs, Switch, Held) or any(
        not it.exp.is_Integer for it in find(plain, sp.Pow)
    ):
        splits = expression.is_Mul or expression.is_Pow or isinstance(expression, sp.Abs | Abs)
        return expression.func(*map(_tidy, expression.args)) if splits else expression
    if plain.has(sp.nan, sp.zoo):
        return expression
    fraction = sp.field(_generators(plain) or [sp.Dummy()], sp.QQ)[0].from_expr(plain)
    return sp.factor(fraction.as_expr()).xreplace({name: it for it, name in integrals.items()})


def _generators(expression: sp.Expr) -> list[sp.Expr]:
    """What remains once sums, products and powers are taken apart."""
    if expression.is_Add or expression.is_Mul or expression.is_Pow:
        return list(dict.fromkeys(it for part in expression.args for it in _generators(part)))
    return [] if expression.is_Rational else [expression]


def evaluate(
    name: str,
    rho: "str | Rho" = "iid",
    *,
    digits: int = 30,
    route: str = "symbolic",
    **settings: Any,
) -> Any:
    """A quantity correctly rounded to `digits` significant digits, as Decimals in nested lists.

    Raises `PrecisionError` rather than return a digit that is in doubt. With
    `route="quadrature"` the value comes from the definitions by numerical integration alone.

    Args:
        name: a key of `QUANTITIES`, or with `family="gev"` of `GEV_QUANTITIES`.
        rho: the function ρ: `iid`, `linear:C`, `power:C`, `kink:C`, a formula in `eta`, or a `Rho`.
        digits: how many significant digits to compute.
        route: `symbolic` or `quadrature`.
        **settings: those of `toptwo eval`, such as `alpha`, `blocks` and `estimator`.

    >>> evaluate("varpi", "kink:0.6", digits=12)
    Decimal('0.951986514639')
    """
    if isinstance(rho, str) and rho == "general":
        raise InputError("rho may be general only in an exact expression")
    member = parse_rho(implied_rho(name, rho, settings))
    formula, values = _select_exactly(name, member, settings)
    return evaluate_formula(formula, member, values, digits, route, name)


def evaluate_formula(
    formula: sp.Basic,
    member: Rho,
    values: dict,
    digits: int = 30,
    route: str = "symbolic",
    name: str = "the value",
) -> Any:
    """`evaluate` for any formula in placeholders, with exact `values` for its symbols.

    A mean or covariance that has no closed form goes by quadrature on either route.
    """
    if unset := [value for value in values.values() if value.is_Symbol]:
        raise InputError(f"{unset[0]} needs a number, except in an exact expression")
    choose("route", route, ("symbolic", "quadrature"))
    check_existence(formula, member, values)
    if (
        route == "quadrature"
        or needs_quadrature(formula)
        or _is_beyond_series(formula, member, values)
    ):
        _check_digits(digits, MAX_DIGITS_BY_QUADRATURE, "by quadrature")
        try:
            return _by_quadrature(formula, member, values, digits)
        except PeakError:
            if route == "quadrature" or any(map(is_double_integral, placeholders_in(formula))):
                raise
            if (result := _by_balls_alone(formula, member, values, digits)) is None:
                raise
            return result

    parts = sp.Tuple(*(derived_for(call, member) for call in placeholders_in(formula)), formula)
    uses_rho1 = digits > MAX_DIGITS_WITH_INTEGRAL and parts.has(symbols.rho1)
    if find(parts, sp.Integral) or (
        uses_rho1 and symbolic_bindings(member)[symbols.rho1].has(sp.Integral)
    ):
        _check_digits(digits, MAX_DIGITS_WITH_INTEGRAL, "for a quantity with an integral")
    _check_digits(digits, MAX_DIGITS, "for a closed form")
    bits = bits_for(digits)
    roots = {root: sp.Dummy() for root in find(formula, Root)}
    bound = values | {name: partial(_known_root, root) for root, name in roots.items()}
    evaluators = [ball_evaluator(member, bound, bits + extra) for extra in (56, 140, 400, 1400)]

    def settle(entry: sp.Expr) -> Decimal:
        # A slope needs the derivatives of its body, which a placeholder hides.
        has_slope = find(entry, Slope)
        written_out = derived_for(entry, member) if has_slope else entry.xreplace(roots)
        for evaluator in evaluators:
            ball = evaluator(written_out)
            if (result := certain_digits(ball, digits)) is not None:
                return result
            if evaluator is evaluators[1]:  # perhaps zero, or halfway between two roundings
                exactly = specialise(entry, member, values)
                if exactly.is_Rational:
                    return rounding_to(digits).divide(exactly.p, exactly.q)
        raise PrecisionError(f"{name} could not be pinned down to {digits} digits")

    return map_entries(formula, settle)


def _by_balls_alone(formula: sp.Basic, rho: Rho, values: dict, digits: int) -> Decimal | None:
    """Single integrals in ball arithmetic, which is slower than a fixed rule and misses no peak."""
    if formula.is_Matrix:
        return None
    with suppress(PrecisionError):
        return certain_digits(ball_evaluator(rho, values, bits_for(digits) + 56)(formula), digits)
    return None


def _is_beyond_series(formula: sp.Basic, rho: Rho, values: dict) -> bool:
    """The series of a sliding covariance fails for high powers, and where Γ's poles cancel."""
    calls = [call for call in placeholders_in(formula) if call.func.__name__ == "power_sliding"]
    return not all(ball_evaluator(rho, values, 64)(call).is_finite() for call in calls)


def _known_root(root: Root, evaluator: Evaluator) -> arb:
    """The theory brackets each of its roots alone, so any sign change encloses it."""
    function = partial(evaluator.at, root.body, root.variable)
    low, high = (evaluator.value(it).mid() for it in root.args[1:])
    if not function(low) * function(high) < 0:
        return arb.nan()
    return arb.union(*tighten(function, low, high, evaluator.bits))


def _check_digits(digits: int, limit: int, case: str) -> None:
    if not isinstance(digits, int | np.integer) or digits < 1:
        raise InputError(f"digits must be a whole number of at least 1, not {digits}")
    if digits > limit:
        raise InputError(f"too many digits: the limit is {limit} {case}, not {digits}")


def _by_quadrature(formula: sp.Basic, rho: Rho, values: dict, digits: int) -> Any:
    """Runs at rising precision. The error is the difference of two in a row, and what the finer
    one may miss of a user's function."""
    extras = [5, 10, 20, 30]
    if needs_quadrature(formula):  # a user's function may need a finer rule
        extras += [45] if any(map(is_double_integral, placeholders_in(formula))) else [60, 120, 240]
    runs = [quadrature_evaluator(rho, values, digits + extra) for extra in extras]
    balls = BallEvaluator(bits=runs[-1].bits)

    def settle(entry: sp.Expr) -> Decimal:
        own = calls_of_functions(entry)
        for (rough, fine), extra in zip(pairwise(runs), extras[1:], strict=True):
            with balls.precision():
                value = from_mpmath(fine(entry))
                spread = abs(value - from_mpmath(rough(entry))) * (RUN_MARGIN if own else 1)
                if fine is not runs[-1] and spread > abs(value) * 10.0 ** (1 - digits):
                    continue
                gaps = [missed_between_nodes(call, rho, fine, digits + extra) for call in own]
                shifts = [_shift(entry, *pair, fine) for pair in zip(own, gaps, strict=True)]
                ball = balls.widen(value, spread + sum(shifts))
            if (result := certain_digits(ball, digits)) is not None:
                return result
        if ball.contains(0) and abs(ball) < 10.0**-digits:
            return Decimal(f"0e-{digits}")  # zero to that many places
        for gap, shift in zip(gaps, shifts, strict=True):
            if not shift <= spread.max(abs(value) * 10.0**-digits):
                raise PeakError(gap.place)
        raise PrecisionError(f"quadrature could not pin down {digits} digits")

    return map_entries(formula, settle)


def _shift(entry: sp.Expr, call: sp.Expr, missed: "Unresolved", run: Evaluator) -> arb:
    """How far the entry moves if the run has missed that much of one integral in it."""
    if missed.size.is_zero() or not missed.size.is_finite():
        return missed.size
    moved = entry.xreplace({call: call + sp.Float(to_mpmath(missed.size.upper()))})
    return abs(from_mpmath(run(moved)) - from_mpmath(run(entry)))
