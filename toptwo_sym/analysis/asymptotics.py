"""Covariances of the five fits, from the limit laws that the package derives.

Deriving them takes longer than all the rest of an analysis, so they are kept between runs as a
Chebyshev series, which serves every ρ₀. They are smooth but for a term (1 − ρ₀) log(1 − ρ₀), and
the series is in (1 − ρ₀)^(1/8), which flattens that term to rounding error.
"""

from functools import cache

import numpy as np
from numpy.polynomial import chebyshev

from ..arrays import Floats
from ..cache import cached
from ..estimate import BLOCKS, Fit
from .samples import Samples

# The family of the paper's ARMAX and AR models, ρ(η) = min(ρ₀, 1 − η).
FAMILY = "kink"

# Rows of the joint covariance: top-two shape and scale, then max-only shape and scale.
_ROWS = {"top-two": [0, 1], "max": [2, 3], "botw": [0, 3]}

_TERMS = 96
_ROOT = 8


def covariances(samples: Samples, fits: dict[str, Fit], rho0: float) -> dict[str, Floats]:
    """Of the shape and the logarithm of the scale, with ρ₀ taken as known."""
    joint, result = joint_covariances(rho0), {}
    for name, fit in fits.items():
        kind, rows = "disjoint" if name.endswith("disjoint") else "sliding", _ROWS[fit.estimator]
        factors = np.array([fit.shape, 1 / fit.shape])  # from α = 1 to the fitted shape
        limit = joint[kind][np.ix_(rows, rows)] * np.outer(factors, factors)
        result[name] = limit / samples.count(kind)
    return result


def joint_covariances(rho0: float) -> dict[str, Floats]:
    """The quantity `joint-covariance` at α = 1, for each kind of blocks."""
    position = 2 * (1 - rho0) ** (1 / _ROOT) - 1
    return dict(zip(BLOCKS, chebyshev.chebval(position, _series()), strict=True))


@cache
def _series() -> Floats:
    return cached("joint-covariance", (_TERMS, len(BLOCKS), 4, 4), _derive_series)


def _derive_series() -> Floats:
    from .. import theory

    nodes = chebyshev.chebpts2(_TERMS)
    rho0 = 1 - ((nodes + 1) / 2) ** _ROOT
    joint = [theory.floats("joint-covariance", FAMILY, rho0=rho0, blocks=kind) for kind in BLOCKS]
    values = np.stack(joint, axis=1)
    return chebyshev.chebfit(nodes, values.reshape(_TERMS, -1), _TERMS - 1).reshape(values.shape)


def describe_rho(rho0: float) -> str:
    return (
        "ρ(η) = 1 − η, as for independent values" if rho0 == 1 else f"ρ(η) = min({rho0:.3f}, 1 − η)"
    )
