"""Covariances of the five fits, from the limit laws that the package derives."""

import numpy as np

from ..estimate import BLOCKS, Fit
from ..estimate.compiling import Floats
from .samples import Samples

# The family of the paper's ARMAX and AR models, ρ(η) = min(ρ₀, 1 − η).
FAMILY = "kink"

# Rows of the joint covariance: top-two shape and scale, then max-only shape and scale.
_ROWS = {"top-two": [0, 1], "max": [2, 3], "botw": [0, 3]}


def covariances(samples: Samples, fits: dict[str, Fit], rho0: float) -> dict[str, Floats]:
    """Of the shape and the logarithm of the scale, with ρ₀ taken as known."""
    from .. import theory

    joint = {
        kind: theory.floats("joint-covariance", FAMILY, rho0=rho0, blocks=kind) for kind in BLOCKS
    }
    result = {}
    for name, fit in fits.items():
        kind, rows = "disjoint" if name.endswith("disjoint") else "sliding", _ROWS[fit.estimator]
        factors = np.array([fit.shape, 1 / fit.shape])  # from α = 1 to the fitted shape
        limit = joint[kind][np.ix_(rows, rows)] * np.outer(factors, factors)
        result[name] = limit / samples.count(kind)
    return result


def describe_rho(rho0: float) -> str:
    return (
        "ρ(η) = 1 − η, as for independent values" if rho0 == 1 else f"ρ(η) = min({rho0:.3f}, 1 − η)"
    )
