"""The sign of a formula on a box: enclosures, bisection, and tactics for where that fails."""

from .bisection import Bisection, Effort, Outcome
from .spans import Box, Span
from .tactics import Prover
from .terms import Sign

__all__ = ["Bisection", "Box", "Effort", "Outcome", "Prover", "Sign", "Span"]
