"""The weights of the top-m likelihood and the limit without them, from expected scores (ours).

The law of a rank is found afresh: its value belongs to the k-th cluster with some chance, and
that cluster arrives at a gamma level. `sizes` holds π(1), π(2), ….
"""

from typing import Any

import numpy as np
import sympy as sp
from mpmath import mp

from ..errors import InputError
from ..model.symbols import x, z
from .grid import Grid, log_half_line, to_digits


@to_digits
def _cluster_of_rank(rank: int, sizes: tuple, digits: int) -> list[Any]:
    """The chances that the first, the second, … cluster brings the count to `rank`."""
    counts, chances = np.array([mp.one]), []
    for _ in range(rank):
        short = mp.fsum(counts)
        counts = np.convolve(counts, [mp.zero, *sizes])[:rank]
        chances.append(short - mp.fsum(counts))
    return chances


@to_digits(keep=4096)
def _integral(power: Any, logs: int, decay: int, digits: int) -> Any:
    """Of v^power log(v)^logs e^(−decay·v), by a rule in log v."""
    rule = log_half_line(float(power), digits + decay - 1)
    integrand = sp.exp(x * z - decay * sp.exp(z)) * z**logs
    return rule.integrate(Grid({z: rule.nodes, x: mp.mpf(power + 1)}).value(integrand))


@to_digits
def rank_moment(rank: int, power: Any, logs: int, sizes: tuple, digits: int) -> Any:
    """E[T^power log(T)^logs] for the level T of this rank.

    Args:
        rank: 1 for the largest value of a block, 2 for the second largest, and so on.
        power: the exponent.
        logs: the exponent of the logarithm.
        sizes: π(1), π(2), …, the probabilities of the cluster sizes.
        digits: how many significant digits to compute.
    """
    return _mean(rank, power, logs, 0, sizes, digits)


def _mean(rank: int, power: Any, logs: int, decay: int, sizes: tuple, digits: int) -> Any:
    """E[T^power log(T)^logs e^(−decay·T)]. The cluster after k others has the density vᵏe⁻ᵛ/k!."""
    return mp.fsum(
        chance * _integral(power + k, logs, decay + 1, digits) / mp.factorial(k)
        for k, chance in enumerate(_cluster_of_rank(rank, sizes, digits))
        if chance
    )


@to_digits
def _weights(top: int, sizes: tuple, digits: int) -> Any:
    """Those at which the mean score Σ wⱼ h′(Tⱼ) − h(Tₘ) vanishes for h = v, v², …, vᵐ."""
    ranks = range(1, top + 1)
    slopes = [[k * rank_moment(j, k - 1, 0, sizes, digits) for j in ranks] for k in ranks]
    return mp.lu_solve(slopes, [rank_moment(top, k, 0, sizes, digits) for k in ranks])


def cluster_weight(top: int, rank: int, sizes: tuple, digits: int) -> Any:
    """The weight of this rank. The system loses digits, the more the smaller π(1) is.

    Args:
        top: m, how many of a block's largest values enter.
        rank: 1 for the largest value of a block, 2 for the second largest, and so on.
        sizes: π(1), π(2), …, the probabilities of the cluster sizes.
        digits: how many significant digits to compute.
    """
    if top > 1 and sizes[0] < 1e-6:
        raise InputError("quadrature needs π(1) >= 1e-6: at 0 the weights are not unique")
    lost = top * (2 - int(mp.log10(sizes[0]))) if top > 1 else 0
    return _weights(top, sizes, digits + lost)[rank - 1]


@to_digits
def pair_share(count: int, sizes: tuple, digits: int) -> Any:
    """p(count): the chance that another block's maximum lies between two ranks of this one.

    Args:
        count: how many values of this block exceed the other's maximum.
        sizes: π(1), π(2), …, the probabilities of the cluster sizes.
        digits: how many significant digits to compute.
    """
    above = _mean(count, 0, 0, 1, sizes, digits + 5) if count else 1
    return above - _mean(count + 1, 0, 0, 1, sizes, digits + 5)


@to_digits
def _unweighted_limit(top: int, sizes: tuple, digits: int) -> tuple[Any, Any]:
    """The w and c of the candidate Λ = c·vʷ at which both mean scores vanish, by Newton."""
    logs = mp.fsum(rank_moment(rank, 0, 1, sizes, digits) for rank in range(1, top + 1))
    ratio, factor = mp.one, top / rank_moment(top, 1, 0, sizes, digits)
    for _ in range(40):
        plain, once, twice = (factor * rank_moment(top, ratio, n, sizes, digits) for n in range(3))
        score = [top / ratio + logs - once, top - plain]  # in w and log c
        step = mp.lu_solve([[top / ratio**2 + twice, once], [once, plain]], score)
        ratio, factor = ratio + step[0], factor * mp.exp(step[1])
        if mp.norm(step) < mp.sqrt(mp.eps):
            return ratio, factor
    return mp.nan, mp.nan


def unweighted_ratio(top: int, sizes: tuple, digits: int) -> Any:
    """The limit of the unweighted Fréchet shape over the true one.

    Args:
        top: m, how many of a block's largest values enter.
        sizes: π(1), π(2), …, the probabilities of the cluster sizes.
        digits: how many significant digits to compute.
    """
    return _unweighted_limit(top, sizes, digits)[0]


@to_digits
def unweighted_scale(top: int, alpha: Any, sizes: tuple, digits: int) -> Any:
    """The limit of the unweighted Fréchet scale over the true one.

    Args:
        top: m, how many of a block's largest values enter.
        alpha: the Fréchet shape α.
        sizes: π(1), π(2), …, the probabilities of the cluster sizes.
        digits: how many significant digits to compute.
    """
    ratio, factor = _unweighted_limit(top, sizes, digits)
    return factor ** (1 / (alpha * ratio))
