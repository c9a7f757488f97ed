"""Where a formula without branches is analytic, and whether its zeros then have no interior."""

from collections.abc import Iterator

import sympy as sp

from ...expressions.nodes import RECORDS, Held
from ...expressions.unknown_functions import UnknownFunction
from ...expressions.walks import find, symbols_of
from ..algebra import Upper
from ..hypergeometric.functions import B, D
from .facts import Facts, Unproved

_ADDS_NO_CONDITION = (sp.Add, sp.Mul, Held, UnknownFunction)
_MAX_POLES = 12

Condition = tuple[str, sp.Expr]


def conditions(expression: sp.Expr, variables: frozenset[sp.Symbol]) -> list[Condition]:
    """What must be positive or nonzero for the expression to be analytic in the variables."""
    found: dict[Condition, None] = {}
    seen, waiting = set(), [expression]
    while waiting:
        node = waiting.pop()
        if node.args and node not in seen and not symbols_of(node).isdisjoint(variables):
            seen.add(node)
            found.update(dict.fromkeys(_own_conditions(node)))
            waiting.extend(node.args)
    return [condition for condition in found if not symbols_of(condition[1]).isdisjoint(variables)]


def _own_conditions(node: sp.Expr) -> Iterator[Condition]:
    if node.is_Pow:
        if not node.exp.is_Integer:
            yield "positive", node.base
        elif node.exp < 0:
            yield "nonzero", node.base
    elif isinstance(node, Upper):
        yield "positive", node.args[1]
    elif isinstance(node, B | D):
        yield "positive", node.args[0]
    elif (record := RECORDS.get(node.func)) and record.analytic:
        yield from record.analytic(*node.args)
    elif not isinstance(node, _ADDS_NO_CONDITION):
        raise Unproved


def is_shown(condition: Condition, facts: Facts) -> bool:
    kind, expression = condition
    return facts.is_positive(expression) if kind == "positive" else facts.is_nonzero(expression)


def require_analytic(expression: sp.Expr, variable: sp.Symbol, facts: Facts) -> None:
    """Raise Unproved unless the expression is analytic on the range, or Cut to divide the range."""
    for kind, part in conditions(expression, frozenset({variable})):
        if not is_shown((kind, part), facts):
            sign = facts.sign(part)
            if sign == 0 or (sign < 0 and kind == "positive"):
                raise Unproved


def is_analytic_at(expression: sp.Expr, variable: sp.Symbol, end: sp.Expr, facts: Facts) -> bool:
    if end.is_infinite:
        return False
    parts = conditions(expression, frozenset({variable}))
    moved = [(kind, part.xreplace({variable: end})) for kind, part in parts]
    finite = not any(part.has(sp.nan, sp.zoo, sp.oo, -sp.oo) for _, part in moved)
    return finite and all(is_shown(condition, facts) for condition in moved)


def may_divide_by(expression: sp.Expr, facts: Facts) -> bool:
    """Whether a result that needs the expression to be nonzero is good enough in this case.

    At isolated zeros such a result holds as a limit, which is of no use inside another limit.
    """
    return facts.sign(expression) != 0 if facts.is_pointwise else is_generic(expression, facts)


def may_be_taken_as_fractional(expression: sp.Expr, facts: Facts) -> bool:
    """As `may_divide_by`, for a result with poles where the expression is a whole number ≤ 0."""
    if not facts.is_pointwise:
        return is_generic(expression.as_coeff_Add()[1], facts)
    for whole in range(_MAX_POLES):
        if (sign := facts.sign(expression + whole)) >= 0:
            return sign > 0
    return False


def is_generic(expression: sp.Expr, facts: Facts) -> bool:
    """Whether the expression is shown to vanish at most on a set without interior.

    By the identity theorem, that holds for a function that is meromorphic on the open box and is
    not zero at one point.
    """
    expression = facts.at(expression)
    if expression.is_Mul:
        return all(is_generic(factor, facts) for factor in expression.args)
    if expression.is_Pow:
        return is_generic(expression.base, facts)
    if isinstance(expression, sp.gamma | sp.exp) or expression.is_nonzero:
        return True
    if is_free_polynomial(expression, facts):
        return facts.algebra.normal(expression) != 0
    if facts.is_nonzero(expression):
        return True
    free = symbols_of(expression) - facts.rules.analytic_ties
    if facts.is_flat or find(expression, UnknownFunction) or not free <= facts.region.ranges.keys():
        return False
    return _is_meromorphic(expression, _interior(facts)) and _is_nonzero_once(expression, facts)


def is_free_polynomial(expression: sp.Expr, facts: Facts) -> bool:
    """Whether the expression is a polynomial in symbols that vary independently."""
    return (
        not facts.is_flat
        and facts.rules.vary_independently(symbols_of(expression), facts.region)
        and _is_polynomial(expression)
    )


def _is_polynomial(node: sp.Expr) -> bool:
    if node.is_Pow:
        return bool(node.exp.is_Integer and node.exp > 0) and _is_polynomial(node.base)
    if node.is_Add or node.is_Mul:
        return all(map(_is_polynomial, node.args))
    return bool(node.is_Rational or node.is_Symbol)


def _interior(facts: Facts) -> Facts:
    ranges = {symbol: span._replace(open=True) for symbol, span in facts.region.ranges.items()}
    return Facts(facts.region._replace(ranges=ranges), facts.values, effort=facts.effort)


def _is_meromorphic(node: sp.Expr, facts: Facts) -> bool:
    if node.is_Add or node.is_Mul or (node.is_Pow and node.exp.is_Integer):
        return all(_is_meromorphic(argument, facts) for argument in node.args)
    record = RECORDS.get(node.func)
    analytic = node.args if record and record.meromorphic else (node,)
    return all(
        is_shown(condition, facts) for a in analytic for condition in conditions(a, symbols_of(a))
    )


def _is_nonzero_once(expression: sp.Expr, facts: Facts) -> bool:
    """Whether a ball excludes 0 at one inner point, which is chosen to be no round one."""
    ranges = sorted(facts.region.ranges.items(), key=lambda item: item[0].name)
    values = {
        symbol: span.low + (span.high - span.low) * sp.Rational(37 + 14 * k % 41, 101)
        for k, (symbol, span) in enumerate(ranges)
    }
    if expression.has(Upper):
        return False
    value = facts.rules.enclosure(expression, facts.region.point(values), 128)
    return bool(value.is_finite() and not value.contains(0))
