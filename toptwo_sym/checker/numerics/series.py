"""Infinite sums and products in ball arithmetic."""

from flint import arb

from ..expressions.nodes import InfiniteProduct, InfiniteSum
from .evaluator import Evaluator


def infinite_sum(evaluator: Evaluator, node: InfiniteSum) -> arb:
    """Not finite if no enclosure is found. Raises `DivergenceError` if divergence is shown."""
    return arb.nan()


def infinite_product(evaluator: Evaluator, node: InfiniteProduct) -> arb:
    """Not finite if no enclosure is found. Raises `DivergenceError` if divergence is shown."""
    return arb.nan()
