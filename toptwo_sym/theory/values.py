"""A quantity as an exact expression, to N certain digits, or in float64."""

from collections.abc import Callable
from decimal import Context, Decimal
from itertools import pairwise
from typing import Any

import numpy as np
import sympy as sp
from flint import arb

from .. import symbolic
from ..errors import InputError, PrecisionError, choose
from ..formula.arrays import ArrayEvaluator
from ..formula.balls import BallEvaluator, certain_digits, from_mpmath
from ..formula.evaluator import bits_for, find
from ..formula.nodes import Operator, Slope
from ..model import Rho, parse_rho, symbols
from ..model.rho import FAMILIES, family_pieces, insert_pieces
from .parameters import PARAMETERS, checked_array
from .primitives import (
    ball_evaluator,
    derived,
    derived_for,
    placeholders_in,
    quadrature_evaluator,
    symbolic_bindings,
)
from .quantities import QUANTITIES, Variant, assemble

MAX_DIGITS = 1000
MAX_DIGITS_WITH_INTEGRAL = 100
MAX_DIGITS_BY_QUADRATURE = 50


def _select(name: str, iid: bool, settings: dict[str, Any]) -> tuple[sp.Basic, dict[str, Any]]:
    """The formula that the settings pick, and the values of all parameters."""
    for key in settings:
        choose("setting", key, (*Variant._fields, *PARAMETERS))
    variant = Variant(**{key: settings[key] for key in Variant._fields if key in settings})
    formula = assemble(name, variant)
    if not iid and QUANTITIES[name].iid_only:
        raise InputError(f"{name} belongs to the iid case; it takes no other rho")
    if not iid and any(call.func.__name__ == "sigma_all" for call in placeholders_in(formula)):
        raise InputError("the theory of all-block-maxima covers rho = iid only")
    return formula, {key: settings.get(key, it.default) for key, it in PARAMETERS.items()}


def _select_exactly(name: str, rho: Rho | None, settings: dict[str, Any]) -> tuple[sp.Basic, dict]:
    formula, given = _select(name, rho is not None and rho.rho0 == 1, settings)
    values = {PARAMETERS[key].symbol: PARAMETERS[key].exact(key, it) for key, it in given.items()}
    if name == "pi" and values[symbols.y].is_nonpositive:
        raise InputError("pi is defined at positive points only")
    return formula, values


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

    >>> exact("sigma", alpha="alpha")[3, 3]
    4*(-1 + 2*log(2))/alpha**2
    """
    member = None if isinstance(rho, str) and rho == "general" else parse_rho(rho)
    formula, values = _select_exactly(name, member, settings)
    if formula == symbols.varpi:
        return symbolic.shape_ratio(member.rho0 if member else symbols.rho0)
    return specialise(formula, member, values)


def specialise(formula: sp.Basic, rho: Rho | None, values: dict) -> sp.Basic:
    """Derive a formula's placeholders for this ρ, fill in `values`, and tidy the constants."""
    if rho is not None:
        tied = symbolic_bindings(rho)
        values = {**values, symbols.rho0: rho.rho0}
        values[symbols.rho1] = tied[symbols.rho1].xreplace(values)
        values |= {symbols.varpi: sp.S.One} if tied[symbols.varpi] == 1 else {}

    def fill(part: sp.Expr) -> sp.Expr:
        result = derived_for(part, rho) if rho else derived(part)
        return _tidy(symbolic.reduce_constants(result.xreplace(values)))

    def fill_entry(entry: sp.Expr) -> sp.Expr:
        if entry.has(Slope):
            return fill(entry)
        return fill(entry.xreplace({call: fill(call) for call in placeholders_in(entry)}))

    return formula.applyfunc(fill_entry) if formula.is_Matrix else fill_entry(formula)


def _tidy(expression: sp.Expr) -> sp.Expr:
    """One cancelled fraction, where the expression is rational in a few constants and symbols."""
    integrals = {integral: sp.Dummy() for integral in expression.atoms(sp.Integral)}
    plain = expression.xreplace(integrals)
    irrational = any(not power.exp.is_Integer for power in plain.atoms(sp.Pow))
    if irrational or len(integrals) > 1 or plain.has(symbols.varpi, sp.Piecewise, Operator):
        return expression
    return sp.factor(sp.cancel(plain)).xreplace({name: it for it, name in integrals.items()})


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

    >>> evaluate("varpi", "kink:0.6", digits=12)
    Decimal('0.951986514639')
    """
    member = parse_rho(rho)
    formula, values = _select_exactly(name, member, settings)
    if unset := [value for value in values.values() if value.is_Symbol]:
        raise InputError(f"{unset[0]} needs a number, except in an exact expression")
    if choose("route", route, ("symbolic", "quadrature")) == "quadrature":
        _check_digits(digits, MAX_DIGITS_BY_QUADRATURE, "by quadrature")
        return _by_quadrature(formula, member, values, digits)

    parts = sp.Tuple(*(derived_for(call, member) for call in placeholders_in(formula)), formula)
    uses_rho1 = digits > MAX_DIGITS_WITH_INTEGRAL and parts.has(symbols.rho1)
    if find(parts, sp.Integral) or (
        uses_rho1 and symbolic_bindings(member)[symbols.rho1].has(sp.Integral)
    ):
        _check_digits(digits, MAX_DIGITS_WITH_INTEGRAL, "for a quantity with an integral")
    _check_digits(digits, MAX_DIGITS, "for a closed form")
    bits = bits_for(digits)
    evaluators = [ball_evaluator(member, values, bits + extra) for extra in (56, 140, 400, 1400)]

    def settle(entry: sp.Expr) -> Decimal:
        for evaluator in evaluators:
            if (
                result := certain_digits(evaluator(derived_for(entry, member)), digits)
            ) is not None:
                return result
            if (
                evaluator is evaluators[1]
                and (exactly := specialise(entry, member, values)).is_Rational
            ):
                return _round_fraction(exactly, digits)  # zero, or halfway between two roundings
        raise PrecisionError(f"{name} could not be pinned down to {digits} digits")

    return map_entries(formula, settle)


def _round_fraction(value: sp.Rational, digits: int) -> Decimal:
    return Context(prec=digits).divide(Decimal(value.p), Decimal(value.q))


def _check_digits(digits: int, limit: int, case: str) -> None:
    if not isinstance(digits, int | np.integer) or digits < 1:
        raise InputError(f"digits must be a whole number of at least 1, not {digits}")
    if digits > limit:
        raise InputError(f"too many digits: the limit is {limit} {case}, not {digits}")


def _by_quadrature(formula: sp.Basic, rho: Rho, values: dict, digits: int) -> Any:
    """Runs at rising precision; the difference of two in a row bounds the error."""
    runs = [quadrature_evaluator(rho, values, digits + extra) for extra in (5, 10, 20, 30)]
    balls = BallEvaluator(bits=runs[-1].bits)

    def settle(entry: sp.Expr) -> Decimal:
        for rough, fine in pairwise(runs):
            with balls.precision():
                value = from_mpmath(fine(entry))
                ball = balls.widen(value, value - from_mpmath(rough(entry)))
            if (result := certain_digits(ball, digits)) is not None:
                return result
        if ball.contains(0) and abs(ball) < 10.0**-digits:
            return Decimal(0).scaleb(-digits)  # zero to that many places
        raise PrecisionError(f"quadrature could not pin down {digits} digits")

    return map_entries(formula, settle)


def floats(name: str, rho: "str | Rho" = "iid", *, rho0: Any = None, **settings: Any) -> np.ndarray:
    """A quantity in float64. Numerical settings may be arrays, whose axes then come first.

    For a curve over ρ₀, name a family and give `rho0`.

    >>> floats("covariance", "kink", rho0=[0.2, 0.6]).shape
    (2, 2, 2)
    """
    if rho0 is None:
        member = parse_rho(rho)
        pieces, at_zero = member.pieces, np.array(float(member.rho0))
    else:
        pieces = family_pieces(choose("family of rho", str(rho), FAMILIES))
        at_zero = checked_array("rho0", rho0, 0, 1, "from 0 to 1")
    formula, given = _select(name, bool(np.all(at_zero == 1)), settings)
    values = {PARAMETERS[key].symbol: PARAMETERS[key].array(key, it) for key, it in given.items()}
    values[symbols.rho0] = at_zero
    try:
        shape = np.broadcast_shapes(*map(np.shape, values.values()))
    except ValueError:
        raise InputError("the arrays among the settings do not broadcast to one shape") from None
    tied = {
        symbols.varpi: symbolic.shape_ratio(),
        symbols.rho1: insert_pieces(symbolic.RHO1, pieces),
    }
    # Λ₂ cancels to nothing near τ̄ = 0 in float64, so its few values come from balls.
    delicate = {call: sp.Dummy() for call in placeholders_in(formula) if call.has(symbols.tau_bar)}
    tied |= {name: _through_balls(call, values) for call, name in delicate.items()}
    evaluator = ArrayEvaluator(values | tied)

    def compute(entry: sp.Expr) -> np.ndarray:
        value = evaluator(insert_pieces(derived(entry.xreplace(delicate)), pieces))
        return np.broadcast_to(value, shape)

    result = np.array(map_entries(formula, compute), dtype=float)
    if not np.isfinite(result).all():
        raise PrecisionError(f"{name} is out of the range of float64 at these settings")
    own_axes = result.ndim - len(shape)
    return np.moveaxis(result, range(own_axes), range(-own_axes, 0))[()]


def _through_balls(call: sp.Expr, values: dict) -> np.ndarray:
    def at(alpha: float, tau_bar: float) -> float:
        point = {symbols.alpha: arb(float(alpha)), symbols.tau_bar: arb(float(tau_bar))}
        return float(BallEvaluator(point, 128 if tau_bar > 1e-15 else 1200)(derived(call)))

    return np.vectorize(at, otypes=[float])(values[symbols.alpha], values[symbols.tau_bar])
