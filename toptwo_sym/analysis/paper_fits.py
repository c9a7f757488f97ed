"""The table of Section 7 for a record: five fits with their bootstrap, or why there is none."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..errors import InputError
from ..estimate import Bootstrap, Fit, Frechet
from ..estimate.checks import as_positive, as_rho0
from .fits import estimate_rho0, fit_five, law_per_period, resample_five, samples_for_rho0
from .listed_extremes import ListedSamples
from .samples import Samples
from .suspects import FEW_STRETCHES, Suspect


@dataclass(frozen=True)
class PaperFits:
    fits: dict[str, Fit] = field(default_factory=dict)
    bootstraps: dict[str, Bootstrap] = field(default_factory=dict)
    rho0: float = math.nan
    rho0_block_size: int | None = None
    failure: str = ""


@dataclass(frozen=True)
class PaperMethod:
    """The user's options for the Fréchet fits."""

    rho0: float | None
    rho0_block_size: int | None
    truncation: float | None

    def check(self, samples: Samples) -> None:
        """A wrong option is refused, where a fit that fails is only reported."""
        given = [name for name, value in vars(self).items() if value is not None]
        if given and (reason := out_of_reach(samples)):
            raise InputError(f"{given[0]} belongs to the Fréchet fits, but {reason}")
        if self.rho0 is not None and self.rho0_block_size is not None:
            raise InputError("rho0_block_size applies only where rho0 is estimated")
        if self.rho0 is not None:
            as_rho0(self.rho0)
        if self.truncation is not None:
            as_positive("truncation", self.truncation)
        if self.rho0_block_size is not None:
            samples_for_rho0(samples, self.rho0_block_size)

    def run(self, samples: Samples, draws: int, random: np.random.Generator) -> PaperFits:
        try:
            fits, rho0, for_rho0 = self._fit(samples)
            bootstraps = resample_five(samples, fits, for_rho0, draws, random) if draws else {}
        except InputError as error:
            return PaperFits(failure=str(error))
        return PaperFits(fits, bootstraps, rho0, for_rho0.blocks.size if for_rho0 else None)

    def botw(self, samples: Samples) -> Frechet[Any] | None:
        """The botw law per period, with ρ₀ estimated anew unless it is given."""
        try:
            return law_per_period(samples, self._fit(samples)[0]["botw"])
        except InputError:
            return None

    def _fit(self, samples: Samples) -> tuple[dict[str, Fit], float, Samples | None]:
        if reason := out_of_reach(samples):
            raise InputError(reason)
        if self.rho0 is not None:
            return fit_five(samples, rho0 := float(as_rho0(self.rho0))), rho0, None
        for_rho0 = samples_for_rho0(samples, self.rho0_block_size)
        return fit_five(samples, rho0 := estimate_rho0(for_rho0)), rho0, for_rho0


def out_of_reach(samples: Samples) -> str:
    """Why the paper's estimators do not apply to this kind of record; empty if they do."""
    if samples.sign < 0:
        return "the Fréchet law is one for maxima"
    if isinstance(samples, ListedSamples):
        return "the paper's sliding estimators need the whole series"
    return ""


def dry_blocks(samples: Samples, suspects: tuple[Suspect, ...]) -> str:
    """Name the few blocks that keep the Fréchet law from a record. Many call for larger blocks."""
    if out_of_reach(samples) or samples.runs("sliding").second_largest.min() > 0:
        return ""
    values = samples.blocks.values
    dry = ("low-block", "dry-run") if np.nanmin(values) == 0 else ()
    for suspect in suspects:
        few = len(suspect.dates) <= FEW_STRETCHES or suspect.count < len(values) / 5
        if few and (suspect.law_without or suspect.kind in dry):
            return (
                f"the Fréchet law needs positive values, but {suspect.text}; "
                f'give `leave_out="{suspect.leave_out}"`'
            )
    return ""
