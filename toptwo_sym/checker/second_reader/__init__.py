"""The second reader: interprets a formula as typed, in mpmath, at one point.

It shares only the syntax tree with the reader that builds SymPy expressions, and imports neither
SymPy nor flint. Its errors are estimates, not proofs: it can stop a verdict, but never give one.
"""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from math import ceil, log2

from mpmath import mp, mpf

from ..syntax.tree import Definition, Node
from . import arithmetic as ar
from .failures import Imprecise, Undefined, Unsettled
from .inputs import Inputs, Quantities, Values
from .reader import Reader, Scope

__all__ = ["Quantities", "Undefined", "Unsettled", "interpret"]

GUARD_DIGITS = 14
DOUBLINGS = 5
FEW_EVALUATIONS = 100  # evaluations


def interpret(
    tree: Node,
    definitions: Mapping[str, Definition],
    values: Values,
    quantities: Quantities,
    digits: int,
    hints: Iterable[Fraction | mpf] = (),
) -> mpf:
    """The value to `digits` significant digits, or 0 if it cannot be told from 0 to that many
    places. Raises `Undefined` or `Unsettled`, with the typed part at fault.

    `hints` are numbers near which an integrand, a root or a minimum has a feature.
    """
    inputs = Inputs(values, quantities, digits + GUARD_DIGITS)
    with mp.workdps(digits + GUARD_DIGITS):
        places = [ar.centre(hint) if isinstance(hint, Fraction) else mpf(hint) for hint in hints]
    term = Reader(definitions, inputs, places).read(tree, Scope(len(definitions)))
    bits = ceil(digits * log2(10))
    for doubling in range(DOUBLINGS + 1):
        failure: Unsettled = Unsettled(tree.text)
        with mp.workdps((digits + GUARD_DIGITS) << doubling):
            try:
                result = term({})
            except Imprecise as imprecise:
                failure = Unsettled(imprecise.part)
                continue
            if ar.is_infinite(result):
                raise Undefined(tree.text)
            value = ar.near(result)
            if value.error <= ar.size(value.centre) - bits - 1:
                return value.centre
            # A tiny value is sought for longer where that is cheap.
            has_tried = (
                doubling >= 3
                or inputs.effort.spent > FEW_EVALUATIONS
                or (doubling and inputs.asked)
            )
            if has_tried and max(ar.size(value.centre), value.error) + 3 <= -bits:
                return mpf(0)
    raise failure
