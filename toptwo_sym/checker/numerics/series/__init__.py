"""Rigorous infinite sums and products in ball arithmetic.

`summation` adds the first terms one by one. For the rest, `terms` writes the general term as
smooth amplitudes times waves, `tails` expands each amplitude at ∞, and `monomials` sums the
expansion term by term.
"""

from .summation import infinite_product, infinite_sum

__all__ = ["infinite_product", "infinite_sum"]
