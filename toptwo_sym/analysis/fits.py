"""The five estimators of Section 7 on the samples of a record, and their bootstrap."""

from typing import Any

import numpy as np

from ..errors import InputError
from ..estimate import BLOCKS, Bootstrap, Fit, Frechet, fit_runs, resample, weighted_pi_hat
from ..estimate.fitting import rho0_block_size_for
from .samples import Samples

NAMES = ("max-disjoint", "max-sliding", "top-two-disjoint", "top-two-sliding", "botw")


def samples_for_rho0(samples: Samples, size: int | None) -> Samples:
    """The blocks of (4.11). Calendar blocks stay whole, since their halves differ by season."""
    blocks = samples.blocks
    if size is None and blocks.years is not None:
        return samples
    size = rho0_block_size_for(blocks.size, size, len(blocks.values))
    return Samples(blocks.resized(size), samples.coverage)


def estimate_rho0(samples: Samples) -> float:
    return min(float(weighted_pi_hat(samples.observed)), 1.0)


def fit_five(samples: Samples, rho0: float) -> dict[str, Fit]:
    fits = {}
    for kind in BLOCKS:
        runs = samples.runs(kind)
        if (least := runs.second_largest.min()) <= 0:
            raise InputError(
                f"a block's second largest value is {least:g}, but the Fréchet law needs positive "
                "ones; give a larger `block_size`, a `truncation`, or `missing` if it is a code"
            )
        fits[f"max-{kind}"] = fit_runs(runs, "max")
        fits[f"top-two-{kind}"] = fit_runs(runs, "top-two", rho0)
    fits["botw"] = Fit(fits["top-two-sliding"].shape, fits["max-sliding"].scale, rho0, "botw")
    return {name: fits[name] for name in NAMES}


def law_per_period(samples: Samples, law: Frechet[Any]) -> Frechet[Any]:
    """From a block's maximum to a year's, wherever there are dates."""
    return maximum_of(samples.blocks.per_year or 1, law)


def maximum_of(count: float, law: Frechet[Any]) -> Frechet[Any]:
    """The law of the maximum of `count` independent blocks."""
    return Frechet(law.shape, law.scale * count ** (1 / law.shape))


def resample_five(
    samples: Samples,
    fits: dict[str, Fit],
    for_rho0: Samples | None,
    draws: int,
    random: np.random.Generator,
) -> dict[str, Bootstrap]:
    """Estimators on one kind of blocks share their draws, so botw needs none of its own."""
    results = {}
    for kind in BLOCKS:
        stretches, starts, stops = samples.stretches(kind)
        rho0_blocks = for_rho0.within(starts, stops) if for_rho0 else None
        seed = int(random.integers(2**63))
        for name in (f"max-{kind}", f"top-two-{kind}"):
            results[name] = resample(fits[name], stretches, rho0_blocks, draws=draws, seed=seed)
    shape, scale = results["top-two-sliding"], results["max-sliding"]
    results["botw"] = Bootstrap(
        fits["botw"],
        Frechet(shape.centre.shape, scale.centre.scale),
        Frechet(shape.draws.shape, scale.draws.scale),
        shape.rho0_draws,
        shape.stretches,
    )
    return {name: results[name] for name in NAMES}
