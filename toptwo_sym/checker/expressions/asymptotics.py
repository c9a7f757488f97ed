"""A special function near a singularity, in functions that are regular there."""

from collections.abc import Callable

import sympy as sp

from ..functions.record import Approach
from .nodes import RECORDS, Partial

FRACTION = sp.Dummy("fraction")
"""A form is exact at each point for some value of this, between 0 and 1."""


def limit_form(
    node: sp.Expr, limit: sp.Expr | None, order: int, sign: Callable[[sp.Expr], int]
) -> sp.Expr | None:
    """A form of `node` as its last argument nears `limit`, if its record has one.

    `order` terms of a series are wanted, and `sign` gives signs on the way. Without a limit any
    of the arguments may move, and only the function's definition serves.
    """
    record = RECORDS.get(node.function if isinstance(node, Partial) else node.func)
    if record is None:
        return None
    if isinstance(node, Partial):
        form, arguments = record.partial_form, (node.orders, *node.arguments)
    elif record.at_infinity or record.near_pole:
        is_far = limit is not None and limit.is_infinite
        form, arguments = record.at_infinity if is_far else record.near_pole, node.args
    else:
        return record.definition(*node.args) if record.definition else None
    if form is None or limit is None:
        return None
    return form(Approach(limit, order, sign, FRACTION), *arguments)


def long_form(node: sp.Expr, order: int) -> sp.Expr | None:
    """A form with `order` terms or so as the last argument tends to ∞, for limits and orders.

    Stirling's series and its derivatives leave a fraction of the first term left out (DLMF
    5.11(ii), 5.15.9). Γ(a, x) is integrated by parts until the last Γ is small enough; that one is
    x^(a−1) e^−x over a hazard rate between 1 and 1 − (a − 1)/x.
    """
    *parameters, x = node.args
    if isinstance(node, sp.uppergamma):
        (a,) = parameters
        terms = [sp.Mul(*(a - j for j in range(1, k + 1))) / x**k for k in range(order + 1)]
        terms[-1] /= 1 - FRACTION * (a - order - 1) / x
        return x ** (a - 1) * sp.exp(-x) * sp.Add(*terms)
    if not isinstance(node, sp.loggamma | sp.polygamma) or not sp.Add(*parameters).is_Integer:
        return None
    t, count = sp.Dummy(positive=True), order // 2 + 1
    terms = [sp.bernoulli(k) / (k * (k - 1) * t ** (k - 1)) for k in range(2, 2 * count + 1, 2)]
    terms[-1] *= FRACTION
    stirling = (t - sp.S.Half) * sp.log(t) - t + sp.log(2 * sp.pi) / 2 + sp.Add(*terms)
    if parameters:
        stirling = sp.expand(stirling.diff(t, parameters[0] + 1))
    return stirling.xreplace({t: x})
