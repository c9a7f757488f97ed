"""The sign of a formula on a box of values of its symbols.

`Enclosure` bounds a formula over a `Box`. `Bisection` settles a sign by cutting the box, or finds a
point at which the sign fails. `Prover` reduces to bisection what that cannot do alone. Throughout,
a gap is the difference of the two sides of an inequality.

A box is made of `Span`s, whose ends are exact formulas such as π/2 and may be open. The values over
it form an `Interval`, whose ends are binary numbers that are rounded outwards.
"""

from ...expressions.branches import Sign
from .bisection import Bisection, Effort, Outcome
from .boxes import Box, Span
from .tactics import Prover

__all__ = ["Bisection", "Box", "Effort", "Outcome", "Prover", "Sign", "Span"]
