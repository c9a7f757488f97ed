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
