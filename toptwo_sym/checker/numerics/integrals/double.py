"""Rigorous double integrals.

The region is cut at kinks (`regions`), and each part is mapped to a rectangle. There the integrand
is often a sum of products g(u)·h(v), which leaves single integrals. Otherwise the rectangle is
mapped to unit squares, whose singular edges are u = 0 and v = 0, for `cubature`.

Both ways show that the integral of each part exists. Only affine maps of y are made before the
first, and the second shows absolute convergence. So the value is that of the iterated integral.
"""

from collections.abc import Iterable, Iterator
from functools import partial
from itertools import product
from typing import NamedTuple

import sympy as sp
from flint import arb

from ...expressions.nodes import Operator
from ...expressions.walks import find, put, symbols_of
from ..evaluator import Evaluator
from .cubature import Square
from .expansions import DivergenceError
from .growth import UnsettledError
from .regions import Region

_U, _V = sp.Dummy("u", positive=True), sp.Dummy("v", positive=True)
_MAX_PRODUCTS = 12
_MAX_OPERATIONS = 40


class _Map(NamedTuple):
    """A variable in terms of a new one, which runs from 0 to `end`; and the Jacobian."""

    value: sp.Expr
    jacobian: sp.Expr
    end: sp.Expr


class _Rectangle(NamedTuple):
    """The integral of `body` over 0 < u < width and 0 < v < height."""

    body: sp.Expr
    width: sp.Expr
    height: sp.Expr


def double_integral(
    outer: Evaluator, body: sp.Expr, variable: sp.Symbol, low: sp.Expr, high: sp.Expr
) -> arb:
    """The integral of a body that has one integral as a factor; not finite if there is none, or
    if no enclosure is found."""
    inner = [node for node in find(body, (sp.Integral, Operator)) if variable in symbols_of(node)]
    factors = sp.Mul.make_args(body)
    if len(inner) != 1 or inner[0] not in factors or not isinstance(inner[0], sp.Integral):
        return arb.nan()
    weight = sp.Mul(*(factor for factor in factors if factor != inner[0]))
    if len(inner[0].limits) != 1 or inner[0] in find(weight, sp.Integral):
        return arb.nan()
    x, y = sp.Dummy("x", real=True), sp.Dummy("y", real=True)
    ((name, below, above),) = inner[0].limits
    function = weight * put(inner[0].function, name, y)
    function, below, above = (put(part, variable, x) for part in (function, below, above))
    try:
        parts = list(Region(outer, function, x, low, high, y, below, above).parts())
    except UnsettledError:
        return arb.nan()
    return _sum_while_finite(map(_over_part, parts))


def _sum_while_finite(values: Iterable[arb]) -> arb:
    total = arb(0)
    for value in values:
        if not (total := total + value).is_finite():
            break
    return total


def _over_part(part: Region) -> arb:
    """By single integrals if some map of y separates the variables, and else by cubature."""
    if not _sample(part).is_finite():  # SymPy would make √(−u)·√(−v) real
        return arb.nan()
    for maps in _inner_maps(part):
        rectangles = _rectangles(part, maps)
        separated = [_separated(_factored(rectangle.body)) for rectangle in rectangles]
        if all(separated):
            total = _sum_while_finite(map(partial(_by_products, part.outer), rectangles, separated))
            if total.is_finite():
                return total
    rectangles = _rectangles(part, _maps(part.below, part.above, _V))
    squares = (square for rectangle in rectangles for square in _squares(part.outer, rectangle))
    return _sum_while_finite(square.integral() for square in squares)


def _sample(part: Region) -> arb:
    """The integrand at an inner point that is unlikely to be special."""
    x = put(_maps(part.low, part.high, _U)[0].value, _U, sp.Rational(37, 101))
    y = put(_maps(part.below, part.above, _V)[0].value, _V, sp.Rational(59, 103))
    line = part.outer.bind(part.x, lambda at: at.value(x))
    return line.at(part.body, part.y, line.value(y))


def _inner_maps(part: Region) -> Iterator[list[_Map]]:
    """Ways to cover the range of y. Powers separate under y = a·v, and exponentials under a + v."""
    below, above = part.below, part.above
    yield _maps(below, above, _V)
    if part.x not in symbols_of(sp.Tuple(below, above)) or below is -sp.oo:
        return
    if above is sp.oo:
        if part.is_positive(below):
            yield [_Map(below * (1 + _V), below, sp.oo)]
        return
    one = sp.S.One
    yield [_Map(below + _V, one, sp.oo), _Map(above + _V, -one, sp.oo)]
    if below != 0:
        yield [_Map(above * _V, above, one), _Map(below * _V, -below, one)]


def _rectangles(part: Region, inner_maps: list[_Map]) -> list[_Rectangle]:
    return [
        _Rectangle(
            put(put(part.body, part.y, up.value) * up.jacobian, part.x, across.value)
            * across.jacobian,
            across.end,
            up.end,
        )
        for across, up in product(_maps(part.low, part.high, _U), inner_maps)
    ]


def _maps(low: sp.Expr, high: sp.Expr, new: sp.Symbol) -> list[_Map]:
    """Affine maps that together cover a range."""
    if low is -sp.oo:
        middle = sp.S.Zero if high is sp.oo else high
        rest = _maps(middle, high, new) if high is sp.oo else []
        return [_Map(middle - new, sp.S.One, sp.oo), *rest]
    if high is sp.oo:
        return [_Map(low + new, sp.S.One, sp.oo)]
    return [_Map(low + (high - low) * new, high - low, sp.S.One)]


def _by_products(
    outer: Evaluator, rectangle: _Rectangle, products: list[tuple[sp.Expr, sp.Expr]]
) -> arb:
    try:
        return _sum_while_finite(
            outer.integral(g, _U, sp.S.Zero, rectangle.width)
            * outer.integral(h, _V, sp.S.Zero, rectangle.height)
            for g, h in products
        )
    except DivergenceError:  # of one term, which another may cancel
        return arb.nan()


def _squares(outer: Evaluator, rectangle: _Rectangle) -> Iterator[Square]:
    for across, up in product(_halves(rectangle.width, _U), _halves(rectangle.height, _V)):
        moved = put(put(rectangle.body, _U, across.value), _V, up.value)
        yield Square(outer, _tidied(moved * across.jacobian * up.jacobian), (_U, _V))


def _halves(end: sp.Expr, variable: sp.Symbol) -> list[_Map]:
    """Two maps from (0, 1) that cover (0, end), each with one of its ends at 0.

    The squares make a square root regular, and other singularities milder.
    """
    if end is sp.oo:
        return [
            _Map(variable**2, 2 * variable, sp.S.One),
            _Map(1 / variable, variable**-2, sp.S.One),
        ]
    return [_Map(value, variable, sp.S.One) for value in (variable**2 / 2, 1 - variable**2 / 2)]


def _tidied(node: sp.Expr) -> sp.Expr:
    """With polynomials multiplied out, so that their terms cancel at an edge before rounding."""
    if not (node.is_Add or node.is_Mul or node.is_Pow or node.is_Function):
        return node
    if isinstance(node, sp.Piecewise):
        return node
    node = node.func(*map(_tidied, node.args))
    if node.is_Add and node.is_polynomial(_U, _V) and sp.count_ops(node) < _MAX_OPERATIONS:
        return sp.factor_terms(sp.expand_mul(node))
    if node.is_Pow and node.base.is_Add and node.base.is_rational_function(_U, _V):
        node = sp.together(node.base) ** node.exp
    return sp.expand_power_base(node, deep=False) if node.is_Pow else node


def _factored(node: sp.Expr) -> sp.Expr:
    """With common factors taken out of the sums in a product, a base or a logarithm."""
    if node.is_Mul:
        return sp.Mul(*map(_factored, node.args))
    if node.is_Pow:
        return sp.expand_power_base(_factored(node.base) ** node.exp, deep=False)
    if isinstance(node, sp.log):
        return sp.expand_log(sp.log(_factored(node.args[0])), deep=False)
    if not node.is_Add:
        return node
    terms = sp.expand_mul(sp.Add(*map(_factored, node.args)))
    is_short = terms.is_polynomial(_U, _V) and sp.count_ops(terms) < _MAX_OPERATIONS
    return sp.factor(terms) if is_short else sp.factor_terms(terms)


def _separated(node: sp.Expr) -> list[tuple[sp.Expr, sp.Expr]]:
    """Pairs g(u), h(v) whose products add up to the formula; none if it is not of that kind."""
    if _V not in symbols_of(node):
        return [(node, sp.S.One)]
    if _U not in symbols_of(node):
        return [(sp.S.One, node)]
    if isinstance(node, sp.exp):
        terms = sp.Add.make_args(sp.expand_mul(node.args[0]))
        first = sp.Add(*(term for term in terms if _V not in symbols_of(term)))
        second = sp.Add(*(term for term in terms if _V in symbols_of(term)))
        return [] if _U in symbols_of(second) else [(sp.exp(first), sp.exp(second))]
    if node.is_Pow and node.exp in range(2, 5):
        parts = [_separated(node.base)] * int(node.exp)
    else:
        parts = list(map(_separated, node.args)) if node.is_Add or node.is_Mul else [[]]
    if not all(parts):
        return []
    if node.is_Add:
        return [pair for part in parts for pair in part]
    pairs = [(sp.S.One, sp.S.One)]
    for part in parts:
        pairs = [(g * more_g, h * more_h) for g, h in pairs for more_g, more_h in part]
        if len(pairs) > _MAX_PRODUCTS:
            return []
    return pairs
