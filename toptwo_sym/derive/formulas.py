"""A derivation as formulas in a general α, entry by entry, as a paper would print them."""

from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

import sympy as sp

from ..checker.expressions.walks import find
from ..model.symbols import rho0, rho1, v
from ..symbolic import RHO1
from ..symbolic.bias import mori_first_order
from ..symbolic.rules import gamma_integral
from ..theory.lambdify import lend_numpy_code
from ..theory.parts import is_long, name_parts, size
from ..theory.primitives import derived_for, placeholders_in
from ..theory.values import specialise
from .bias import shifts
from .derivation import Derivation

_WORTH_FACTORING = 1000  # nodes of an entry of a product of matrices


class Formula(NamedTuple):
    """An entry of a named vector or matrix; indices start at 1, and a named part has none."""

    name: str
    indices: tuple[int, ...]
    value: sp.Expr


MEANING = (
    "f are the statistics, and the equations are C·f plus constants; their means m are 0 at the "
    "limit, and J is the derivative of m in the parameters",
    "Sigma is the covariance of f, and Cov = J⁻¹·C·Sigma·Cᵀ·J⁻ᵀ that of the estimates",
    "Lambda/r is the shift of the mean of f in Mori's series, and b/r the bias, with b = K⁻¹·C·"
    "Lambda; K is the derivative of m in the true values, which is −J for a consistent estimator",
)


def exact_formulas(result: Derivation) -> list[Formula]:
    """For the derivation's ρ. A parameter stands for its limit, unless that is α or 1.

    Args:
        result: a result of `derive`.
    """
    limit, estimator = result.theory, result.estimator

    def closed(formula: sp.Matrix) -> sp.Matrix:
        return formula.applyfunc(closed_entry).applyfunc(_by_gamma_rule)

    def closed_entry(entry: sp.Expr) -> sp.Expr:
        if not any(call.has(*estimator.parameters) for call in placeholders_in(entry)):
            return specialise(entry, limit.rho, {})
        # With a parameter in the exponents, one fraction would be slow to find and long to read.
        filled = derived_for(entry, limit.rho).xreplace({rho1: derived_for(RHO1, limit.rho)})
        return filled.xreplace({rho0: limit.rho.rho0})

    def at_limit(formula: sp.Matrix) -> sp.Matrix:
        return closed(formula.xreplace(limit.exact_values))

    coefficients, jacobian = at_limit(estimator.coefficients), at_limit(limit.jacobian_formula)
    response = -jacobian.adjugate() / jacobian.det(method="laplace") * coefficients
    formulas = [
        *_entries("f", sp.Matrix(estimator.statistics).xreplace(limit.exact_values)),
        *_entries("m", closed(limit.means)),
        *_entries("C", coefficients, is_matrix=True),
        *_entries("J", jacobian, is_matrix=True),
    ]
    for blocks in result.sigma:
        sigma = closed(limit.sigma_formula(blocks))
        formulas += _upper(f"Sigma_{blocks}", sigma)
        formulas += _short(_upper(f"Cov_{blocks}", response * sigma * response.T))
    if result.bias is not None:
        moved = closed(shifts(limit, mori_first_order))
        formulas += _entries("Lambda", moved)
        if result.is_consistent:
            formulas += _short(_entries("b", response * moved))
        else:
            formulas += _entries("K", at_limit(limit.true_slopes_formula), is_matrix=True)
    lend_numpy_code(sp.Tuple(*(each.value for each in formulas)))
    return _with_named_parts(formulas)


def _with_named_parts(formulas: list[Formula]) -> list[Formula]:
    """Long entries are shortened, and the definitions of their parts follow."""
    long = [each.value for each in formulas if is_long(each.value)]
    if not long:
        return formulas
    short, definitions = name_parts(sp.ImmutableMatrix(long))
    shortened = dict(zip(long, short, strict=True))
    entries = [each._replace(value=shortened.get(each.value, each.value)) for each in formulas]
    return entries + [Formula(str(name), (), part) for name, part in definitions.items()]


def _by_gamma_rule(expression: sp.Expr) -> sp.Expr:
    """Close the single integrals over a level, which terms with F leave behind."""
    values = {}
    for integral in find(expression, sp.Integral):
        (level, *ends), *others = integral.limits
        if not others and ends == [0, sp.oo] and not find(integral.function, sp.Integral):
            with suppress(ValueError):
                body = sp.powdenest(integral.function.xreplace({level: v}))
                values[integral] = sp.factor_terms(gamma_integral(body, v))
    return expression.xreplace(values)


def _entries(name: str, matrix: sp.Matrix, is_matrix: bool = False) -> Iterator[Formula]:
    for i, row in enumerate(matrix.tolist(), 1):
        for j, entry in enumerate(row, 1):
            yield Formula(name, (i, j) if is_matrix else (i,), entry)


def _upper(name: str, matrix: sp.Matrix) -> list[Formula]:
    entries = _entries(name, matrix, is_matrix=True)
    return [entry for entry in entries if entry.indices[0] <= entry.indices[1]]


def _short(entries: Iterator[Formula] | list[Formula]) -> list[Formula]:
    """The entries in lowest terms, or none if one is long: their factors then say it better."""
    entries = list(entries)
    if any(
        entry.value.has(sp.Integral) or size(entry.value) > _WORTH_FACTORING for entry in entries
    ):
        return []
    factored = [entry._replace(value=sp.factor(entry.value)) for entry in entries]
    return [] if any(is_long(entry.value) for entry in factored) else factored
