"""Cached walks over expressions. Long formulas repeat most of their subexpressions."""

from functools import lru_cache, singledispatch

import sympy as sp

# How SymPy refuses a pole, a comparison with nan, and a partial Piecewise inside a condition.
_UNDEFINED = (TypeError, ValueError, NotImplementedError)


@lru_cache(maxsize=30_000)
def symbols_of(expression: sp.Basic) -> frozenset[sp.Symbol]:
    """`free_symbols`, cached for every subexpression."""
    if type(expression).free_symbols is sp.Basic.free_symbols:  # neither a symbol nor a binder
        return frozenset().union(*map(symbols_of, expression.args))
    return frozenset(expression.free_symbols)


@lru_cache(maxsize=10_000)
def text_of(expression: sp.Basic) -> str:
    """`str`, cached, for an order that is the same in every run."""
    return str(expression)


@lru_cache(maxsize=50_000)
def find(expression: sp.Basic, kind: type | tuple[type, ...]) -> frozenset[sp.Basic]:
    """`atoms`, cached for every subexpression."""
    inner = frozenset().union(*(find(argument, kind) for argument in expression.args))
    return inner | {expression} if isinstance(expression, kind) else inner


def is_linear(expression: sp.Expr) -> bool:
    """Whether it is a number plus rational multiples of symbols."""
    terms = (term.as_coeff_Mul()[1] for term in sp.Add.make_args(expression))
    return all(term.is_Symbol or term.is_number for term in terms)


def put(expression: sp.Expr, symbol: sp.Symbol, value: sp.Expr) -> sp.Expr:
    """With `value` for `symbol`; nan where that leaves a function or a condition undefined."""
    try:
        return expression.xreplace({symbol: value})
    except _UNDEFINED:
        return sp.nan


def differentiate(expression: sp.Expr, variable: sp.Symbol, order: int = 1) -> sp.Expr:
    """The sum, product and chain rules; several times faster than `diff` on long sums."""
    for _ in range(order):
        expression = _derivative(expression, variable)
    return expression


@lru_cache(maxsize=10_000)
def _derivative(expression: sp.Expr, variable: sp.Symbol) -> sp.Expr:
    if variable not in symbols_of(expression):
        return sp.S.Zero
    try:
        return rule(expression, variable)
    except _UNDEFINED:
        return sp.nan


@singledispatch
def rule(expression: sp.Expr, variable: sp.Symbol) -> sp.Expr:
    """The derivative of an expression that has the variable. `derivatives.py` adds more rules."""
    plain = expression.is_Add or expression.is_Mul or expression.is_Pow
    if not (plain or hasattr(expression, "fdiff")):
        return expression.diff(variable)
    inner = [_derivative(argument, variable) for argument in expression.args]
    changing = [(k, slope) for k, slope in enumerate(inner) if slope != 0]
    if expression.is_Add:
        return sp.Add(*inner)
    if expression.is_Mul:
        factors = expression.args
        return sp.Add(*(sp.Mul(*factors[:k], slope, *factors[k + 1 :]) for k, slope in changing))
    if expression.is_Pow:
        base, exponent = expression.args
        partials = (lambda: exponent * base ** (exponent - 1), lambda: expression * sp.log(base))
        return sp.Add(*(slope * partials[k]() for k, slope in changing))
    return sp.Add(*(slope * expression.fdiff(k + 1) for k, slope in changing))
