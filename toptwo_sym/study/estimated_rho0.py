"""What estimating ρ₀ does in simulation: to the variance, and to the MSE beside the AMSE."""

from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ..errors import InputError, choose
from ..montecarlo.measurement import GROUPS, jackknife, mean_and_error
from ..processes.checks import whole_number
from ..theory import AmseCurves, IidModel, MoriModel, amse_curves, computed_curves
from .design import MAX_REPLICATIONS, Setting
from .estimates import Estimates
from .run import replicate

ALLOWANCE, STANDARD_ERRORS = 0.10, 3
"""For r′ ≥ 10 and k ≥ 100, the MSE is to be within this share of the AMSE plus so many errors."""
MAX_LENGTH = 200_000
_TARGETS: tuple[Any, ...] = ("shape", "scale")


class Rho0Noise(NamedTuple):
    """Variance with ρ̂₀ over variance with the true ρ₀, for (shape, scale).

    Args:
        ratio: the ratio for the shape and for the scale.
        standard_error: the Monte Carlo standard error.
    """

    ratio: np.ndarray
    standard_error: np.ndarray


def rho0_noise(
    setting: Setting, replications: int = 2000, seed: int = 0, *, blocks: str = "sliding"
) -> Rho0Noise:
    """Both fits see the same series. `setting.rho0_block_size` is r' of (4.11).

    Args:
        setting: the model, block size and length of the series.
        replications: the number of simulated series.
        seed: the seed of the random numbers.
        blocks: `disjoint` or `sliding`.
    """
    name = f"top-two-{choose('kind of blocks', blocks, ('disjoint', 'sliding'))}"
    whole_number("replications", replications, 2 * GROUPS, MAX_REPLICATIONS)
    estimates = replicate(setting, replications, seed)
    values = np.array(
        [[estimates.values(fit, target) for target in _TARGETS] for fit in (name, f"{name}-oracle")]
    )
    return Rho0Noise(*jackknife(partial(_variance_ratio, values), replications))


def _variance_ratio(values: np.ndarray, kept: np.ndarray) -> np.ndarray:
    estimated, oracle = values[..., kept].var(axis=-1)
    return estimated / oracle


def noisy_amse(
    curves: AmseCurves, points: int = 6, replications: int = 1000
) -> list[dict[str, Any]]:
    """The sliding top-two AMSE at a few points of `curves`, with r' = r/2 as in the paper's study.

    The asymptotic variance is multiplied by the simulated ratio.

    Args:
        curves: a result of `amse_curves`.
        points: at how many points to simulate.
        replications: the number of simulated series.
    """
    if curves.target not in _TARGETS or curves.axis not in ("n", "r", "k"):
        raise InputError("the noise of rho0 is simulated for shape or scale, along n, r or k")
    model, design, curve = curves.model, curves.design, curves.curves["top-two-sliding"]
    name = (
        model.distribution().name.partition(":")[0]
        if isinstance(model, IidModel)
        else f"{model.kind}:{getattr(model, 'beta', model.limit_rho.name)}"
    )
    if isinstance(model, IidModel) and name not in ("pareto", "frechet"):
        raise InputError(
            "of independent data, the noise of rho0 is simulated for Pareto and Fréchet"
        )
    feasible = np.flatnonzero(
        (design["r"] >= 4) & (design["k"] >= 10) & (design["n"] <= MAX_LENGTH)
    )
    if not feasible.size:
        raise InputError(f"the noise of rho0 needs r >= 4, k >= 10 and n <= {MAX_LENGTH:,}")
    rows, spread = [], np.linspace(0, feasible.size - 1, points).round().astype(int)
    for index in np.unique(feasible[spread]).tolist():
        size, length = round(design["r"][index]), round(design["n"][index])
        noise = rho0_noise(Setting(name, size, length, float(model.alpha), size // 2), replications)
        ratio, error = (float(it[_TARGETS.index(curves.target)]) for it in noise)
        bias, variance = float(curve.bias[index]), ratio * float(curve.variance[index])
        rows.append(
            {"estimator": "top-two-sliding-estimated-rho0", "target": curves.target}
            | {key: float(values[index]) for key, values in design.items()}
            | {"bias": bias, "variance": variance, "amse": bias**2 + variance}
            | {"variance_ratio": ratio, "variance_ratio_se": error}
        )
    return rows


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
        raise InputError("this AMSE is known for the Pareto, Fréchet and Mori models only")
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
