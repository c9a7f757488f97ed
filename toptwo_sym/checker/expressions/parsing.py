"""A formula's text as a SymPy expression, for callers that need no more than that."""

from collections.abc import Mapping

import sympy as sp

from ...errors import InputError, shorten
from ..syntax.plain import read_comparisons, read_formula
from .building import Scope
from .calls import CONSTANTS, FUNCTIONS


def parse(text: str, names: Mapping[str, sp.Expr]) -> sp.Expr:
    """The expression that `text` spells, with the symbols in `names`. Decimals are exact.

    >>> parse("2^3 − 0.5*α", {"alpha": sp.Symbol("alpha")})
    8 - alpha/2
    """
    scope = Scope({**CONSTANTS, **names}, FUNCTIONS)
    expression = scope.read(read_formula(text, names))
    if scope.notes.allowances:
        raise InputError("within belongs to claims; an exact formula is needed here")
    for requirement in scope.notes.requirements:
        if requirement.is_absurd:
            raise InputError(f"{shorten(requirement.part)} is undefined")
    return expression


def parse_relations(text: str, names: Mapping[str, sp.Expr]) -> list[sp.Rel]:
    """The links of chains such as `a < b <= c and d > e`, unevaluated, the smaller side first."""
    scope = Scope({**CONSTANTS, **names}, FUNCTIONS)
    return [scope.relation(link) for link in read_comparisons(text, names)]


def exact_number(value: object, name: str) -> sp.Expr:
    """A number or a formula without symbols, exactly. A float means its shortest decimal."""
    if isinstance(value, sp.Expr) and not value.atoms(sp.Float, sp.Symbol):
        number = value
    else:
        try:
            number = parse(str(value), {})
        except InputError as error:
            raise InputError(f"{name} must be a number, not {shorten(value)}: {error}") from None
    if not number.is_real:
        raise InputError(f"{name} must be a finite real number, not {shorten(value)}")
    return number
