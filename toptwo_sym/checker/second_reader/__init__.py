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
from .failures import Divergent, Imprecise, Undefined, Unsettled
from .inputs import Inputs, Quantities, Values
from .reader import Reader
from .terms import Scope

__all__ = ["Divergent", "Quantities", "Undefined", "Unsettled", "interpret"]

GUARD_DIGITS = 14
DOUBLINGS = 5
FEW_EVALUATIONS = 100
MANY_EVALUATIONS = 3000


def interpret(
    tree: Node,
    definitions: Mapping[str, Definition],
    values: Values,
    quantities: Quantities,
    digits: int,
    hints: Iterable[Fraction | mpf] = (),
    relative: bool = False,
) -> mpf:
    """The value to `digits` significant digits, or 0 if it cannot be told from 0 to that many
    places. Raises `Undefined` or `Unsettled`, with the typed part at fault, and
    `Divergent` for ∞ and −∞.

    `hints` are numbers near which an integrand, a root or a minimum has a feature. With
    `relative`, only an exact 0 is given as 0, and a value whose digits are lost is `Unsettled`.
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
            except OverflowError:  # of an error estimate, beyond 2^(10^308)
                break
            if ar.is_infinite(result):
                raise Divergent(tree.text, ar.sign(result))
            value = ar.near(result)
            if value.error <= ar.size(value.centre) - bits - 1:
                return value.centre
            if relative:
                if inputs.effort.spent > MANY_EVALUATIONS or (doubling and inputs.asked):
                    break
                continue
            # A tiny value is sought for longer where that is cheap.
            has_tried = (
                doubling >= 3
                or inputs.effort.spent > FEW_EVALUATIONS
                or (doubling and inputs.asked)
            )
            if has_tried and max(ar.size(value.centre), value.error) + 3 <= -bits:
                return mpf(0)
    raise failure
