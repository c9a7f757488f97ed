"""The AMSE with ρ₀ estimated, held against the simulated MSE of the estimator itself."""

from typing import NamedTuple

import numpy as np

from ..errors import InputError
from ..montecarlo.measurement import mean_and_error
from ..theory import IidModel, MoriModel, amse_curves, computed_curves
from .design import Setting
from .estimates import Estimates

ALLOWANCE, STANDARD_ERRORS = 0.10, 3
"""For r′ ≥ 10 and k ≥ 100, the MSE is to be within this share of the AMSE plus so many errors."""


class Comparison(NamedTuple):
    estimator: str
    target: str
    paper: float
    """The AMSE with ρ₀ known."""
    computed: float
    simulated: float
    standard_error: float

    def allows(self, amse: float) -> bool:
        margin = ALLOWANCE * amse + STANDARD_ERRORS * self.standard_error
        return abs(self.simulated - amse) <= margin


def _model(setting: Setting) -> IidModel | MoriModel:
    if setting.model.startswith("mori:"):
        return MoriModel(setting.process.rho, setting.alpha)
    if setting.model not in ("pareto", "frechet"):
        raise InputError("the AMSE is known for the Pareto, Fréchet and Mori models only")
    return IidModel.of(f"{setting.model}:{setting.alpha}")


def compare_mse(estimates: Estimates, target: str, period: float = 100) -> list[Comparison]:
    """Each corrected estimator's MSE beside both AMSEs. A return level is on the log scale."""
    setting, rows = estimates.setting, []
    curves = amse_curves(
        _model(setting), n=setting.length, r=setting.block_size, target=target, period=period
    )
    for curve in computed_curves(curves, setting.rho0_block_size):
        name = curve.estimator
        if target == "return-level":
            errors = np.log(estimates.values(name, period) / estimates.truth(period))
        else:
            errors = estimates.errors(name, "shape" if target == "shape" else "scale")
        numbers = curves.curves[name].amse[0], curve.amse[0], *mean_and_error(errors**2)
        rows.append(Comparison(name, target, *map(float, numbers)))
    return rows
