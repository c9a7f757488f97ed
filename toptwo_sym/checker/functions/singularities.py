"""Special functions near their singularities, in functions that are regular there.

Each form is exact at each point for some value of `FRACTION` between 0 and 1.
"""

from collections.abc import Callable

import sympy as sp

from ..expressions.nodes import Partial
from ..numerics.integrals.growth import UnsettledError

Sign = Callable[[sp.Expr], int]
FRACTION = sp.Dummy("fraction")


def limit_form(node: sp.Expr, limit: sp.Expr | None, order: int, sign: Sign) -> sp.Expr:
    """`node`, as its one changing argument nears `limit`; `sign` gives signs on the way."""
    form = _in_gamma_functions(node)
    if form is None and limit is not None and limit.is_infinite:
        form = _far_out(node, 1 if limit > 0 else -1, sign)
    elif form is None and limit is not None:
        form = _near_pole(node, limit, order, sign)
    if form is None:
        raise UnsettledError
    return form


def _gamma(x: sp.Expr) -> sp.Expr:
    return sp.gamma(x, evaluate=False)


def _upper(a: sp.Expr, x: sp.Expr) -> sp.Expr:
    return sp.uppergamma(a, x, evaluate=False)


def _in_gamma_functions(node: sp.Expr) -> sp.Expr | None:
    """Identities that hold everywhere."""
    match node, node.args:
        case sp.tan(), (x,):
            return sp.Mul(sp.sin(x), 1 / sp.cos(x), evaluate=False)
        case sp.cot(), (x,):
            return sp.Mul(sp.cos(x), 1 / sp.sin(x), evaluate=False)
        case sp.factorial(), (x,):
            return _gamma(x + 1)
        case sp.beta(), (a, b):
            return _gamma(a) * _gamma(b) / _gamma(a + b)
        case sp.binomial(), (n, k):
            return _gamma(n + 1) / (_gamma(k + 1) * _gamma(n - k + 1))
        case sp.expint(), (n, x):
            return x ** (n - 1) * _upper(1 - n, x)
    return None


def _far_out(node: sp.Expr, side: int, sign: Sign) -> sp.Expr | None:
    x = node.args[-1]
    match node, side:
        case sp.atan(), _:
            return side * sp.pi / 2 - sp.atan(1 / x)
        case sp.erf(), _:
            return side * (1 - _upper(sp.S.Half, x**2) / sp.sqrt(sp.pi))
        case sp.erfc(), _:
            return 1 - side + side * _upper(sp.S.Half, x**2) / sp.sqrt(sp.pi)
        case sp.Ei(), -1:
            return -_upper(sp.S.Zero, -x)
        case sp.uppergamma(), 1:  # the hazard rate lies between 1 and 1 − (a−1)/x
            a = node.args[0]
            return x ** (a - 1) * sp.exp(-x) / (1 - FRACTION * (a - 1) / x)
        case sp.lowergamma(), 1:
            return _gamma(node.args[0]) - _upper(*node.args)
        case sp.loggamma(), 1:
            return (x - sp.S.Half) * sp.log(x) - x + sp.log(2 * sp.pi) / 2 + FRACTION / (12 * x)
        case sp.gamma(), 1:
            return sp.exp(sp.loggamma(x), evaluate=False)
        case sp.polygamma(), 1 if node.args[0] == 0:
            return sp.log(x) - 1 / (2 * x) - FRACTION / (12 * x**2)
        case Partial(), 1 if _is_log_moment(node) and sign(x - 1) > 0:  # 0 < log t < t
            return FRACTION * _upper(node.arguments[0] + node.orders[0], x)
    return None


def _near_pole(node: sp.Expr, limit: sp.Expr, order: int, sign: Sign) -> sp.Expr | None:
    x = node.args[-1]
    if isinstance(node, sp.gamma) and limit.is_Integer and -20 < limit <= 0:
        return _gamma(x + 1) / x
    if limit != 0:
        return None
    match node:
        case sp.loggamma():
            return sp.loggamma(x + 1) - sp.log(x)
        case sp.polygamma():
            n = node.args[0]
            return sp.polygamma(n, x + 1) - (-1) ** n * sp.factorial(n) / x ** (n + 1)
        case sp.Ei() if sign(x) < 0:
            return -_upper(sp.S.Zero, -x)
    if isinstance(node, Partial) and _is_log_moment(node) and sign(1 - x) > 0:
        a, count = node.arguments[0], node.orders[0]
    elif isinstance(node, sp.uppergamma | sp.lowergamma):
        a, count = node.args[0], 0
    else:
        return None
    if sign(x) <= 0:
        return None
    if a == 0 and isinstance(node, sp.uppergamma):
        return -sp.EulerGamma - sp.log(x) - _head(a, x, 0, range(1, order + 1))
    if sign(a) <= 0:
        return None
    head, name = _head(a, x, count, range(order + 1)), sp.Dummy()
    complete = sp.gamma(name).diff(name, count).xreplace({name: a})
    return head if isinstance(node, sp.lowergamma) else complete - head


def _head(a: sp.Expr, x: sp.Expr, logs: int, powers: range) -> sp.Expr:
    """∫₀ˣ t^(a−1) log(t)^logs e^−t dt from these powers in e^−t, the last as remainder."""
    name = sp.Dummy()
    primitive = (x**name / name).diff(name, logs)
    *terms, last = ((-1) ** j / sp.factorial(j) * primitive.xreplace({name: a + j}) for j in powers)
    return sp.Add(*terms, FRACTION * last)


def _is_log_moment(node: Partial) -> bool:
    return node.function is sp.uppergamma and node.orders[1] == 0
