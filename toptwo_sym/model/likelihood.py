"""The working likelihood of the estimators, and the functions whose means drive them."""

from functools import cache
from typing import NamedTuple

import sympy as sp

from .laws import distribution_below_diagonal, exceedance_level, survival
from .symbols import alpha, rho, rho0, varpi, x, y


class MomentFunction(NamedTuple):
    """t^(−α·power) · log(t)^logs of a block's statistic t of the given rank.

    Args:
        rank: 1 for the largest value of a block, 2 for the second largest.
        power: the exponent p in t^(−αp).
        logs: the exponent of the logarithm.
    """

    rank: int
    power: sp.Expr
    logs: int

    def of(self, statistic: sp.Expr) -> sp.Expr:
        return statistic ** (-alpha * self.power) * sp.log(statistic) ** self.logs


# f₁ to f₄ of (3.16), and f₅ and f₆ of Section B.3.
MOMENT_FUNCTIONS = {
    1: MomentFunction(2, varpi, 1),
    2: MomentFunction(2, varpi, 0),
    3: MomentFunction(2, sp.S.Zero, 1),
    4: MomentFunction(1, sp.S.Zero, 1),
    5: MomentFunction(1, sp.S.One, 1),
    6: MomentFunction(1, sp.S.One, 0),
}

# Which of them each estimator depends on, in the paper's order.
FUNCTIONS_OF = {
    "top-two": (1, 2, 3, 4),
    "max": (5, 6, 4),
    "all-block-maxima": (5, 6, 4),
    "both": (1, 2, 3, 4, 5, 6),
}


@cache
def working_density(rank: int) -> sp.Expr:
    """The density of the `rank` largest values of a block under independence; (2.10) for two."""
    if rank == 1:
        return sp.factor(survival(1, exceedance_level(x)).diff(x))
    law = distribution_below_diagonal().replace(rho, lambda point: 1 - point).subs(rho0, 1)
    return sp.powsimp(sp.factor(sp.expand(law.diff(x, y))))


@cache
def log_likelihood(rank: int) -> sp.Expr:
    """One block's term of (3.1), in the candidate shape `alpha` and scale `sigma`."""
    return sp.expand_log(sp.log(working_density(rank)), force=True)
