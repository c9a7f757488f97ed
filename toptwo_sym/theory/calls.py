"""`expectation(g)`, `cov_disjoint(g, h)` and `cov_sliding(g, h)`, read from a formula's text."""

from collections.abc import Callable, Collection
from functools import partial

import sympy as sp

from ..checker.expressions.building import Scope, check_count
from ..checker.expressions.calls import CONSTANTS, FUNCTIONS
from ..checker.expressions.walks import symbols_of
from ..checker.syntax.plain import read_formula
from ..checker.syntax.tree import Call
from ..errors import InputError, shorten
from ..model.symbols import alpha, rho0, varpi
from .expectations import X, Y, covariance_of, mean_of

CALLS: dict[str, tuple[Callable[..., sp.Expr], int]] = {
    "expectation": (mean_of, 1),
    "cov_disjoint": (partial(covariance_of, blocks="disjoint"), 2),
    "cov_sliding": (partial(covariance_of, blocks="sliding"), 2),
}
"""For each name, its formula and its number of arguments."""

_MODEL = {symbol.name: symbol for symbol in (X, Y, alpha, rho0, varpi)}
_LETTERS = "abcdkmpqst"


def is_call(name: object) -> bool:
    """Whether a quantity's name is a formula. No listed quantity has brackets."""
    return isinstance(name, str) and "(" in name


def read_call(text: str, others: Collection[str] = ()) -> tuple[sp.Expr, list[sp.Symbol]]:
    """The formula in placeholders, and its free constants: small letters, or among `others`."""
    own = {name: sp.Symbol(name, real=True) for name in (*_LETTERS, *others) if name not in _MODEL}
    names = {**CONSTANTS, **own, **_MODEL}
    scope = Scope(names, {**FUNCTIONS, **dict.fromkeys(CALLS, _read)})
    formula = scope.read(read_formula(text, names))
    if scope.notes.allowances:
        raise InputError("within belongs to claims; an exact formula is needed here")
    for requirement in scope.notes.requirements:
        if requirement.is_absurd:
            raise InputError(f"{shorten(requirement.part)} is undefined")
    if formula.has(X, Y):
        raise InputError(f"X and Y have a meaning only inside {', '.join(CALLS)}")
    return formula, [symbol for symbol in own.values() if symbol in symbols_of(formula)]


def _read(scope: Scope, call: Call) -> sp.Expr:
    formula, count = CALLS[call.name]
    check_count(call, count, count)
    return formula(*map(scope.read, call.arguments))
