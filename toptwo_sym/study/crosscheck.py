"""Hold every Monte Carlo measurement against the derived formulas."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache, partial
from typing import Any

import numpy as np

from .. import theory
from ..display import entry_table
from ..montecarlo.engine import Progress
from ..montecarlo.measurement import NEXT_ORDER, Measurement, mean_and_error
from ..montecarlo.observables import MEASURED_ALPHA
from ..montecarlo.quantities import measure
from .asymptotics import bias_model
from .design import Setting
from .estimates import Estimates
from .run import replicate

QUICK_RHOS = ("iid", "kink:0.6")
THOROUGH_RHOS = ("iid", "linear:0.6", "power:2.5", "kink:0.6")
ESTIMATORS = ("top-two", "max")
SERIES_BLOCK_SIZE, SERIES_BLOCKS, SERIES_REPLICATIONS = 50, 20_000, 400


@dataclass(frozen=True, eq=False)
class CrossCheck:
    """One measurement beside the derived value.

    Args:
        name: what was measured.
        measurement: the simulated value.
        expected: the derived value.
    """

    name: str
    measurement: Measurement
    expected: np.ndarray

    @property
    def agrees(self) -> bool:
        return self.measurement.agrees(self.expected)

    @property
    def resolution(self) -> float:
        """The largest detectable error, relative to the largest entry.

        In a covariance matrix, entry (i, j) is taken relative to √(Σᵢᵢ Σⱼⱼ).
        """
        size = np.abs(self.expected).max()
        if self.name.startswith(("sigma", "covariance", "joint-covariance")):
            size = np.sqrt(np.outer(self.expected.diagonal(), self.expected.diagonal()))
        return float(np.max(self.measurement.detectable / size))

    def _repr_html_(self) -> str:
        outcome = "agrees" if self.agrees else "DISAGREES"
        caption = f"{self.name}: {outcome}; an error of {self.resolution:.1%} would show"
        return entry_table({"formula": self.expected, **self.measurement.columns()}, caption)


def cross_checks(thorough: bool = False, progress: Progress | None = None) -> list[CrossCheck]:
    """All checks. `thorough` covers every ρ family and full series, on all cores.

    Args:
        thorough: whether to simulate much more.
        progress: called as `progress(done, total)` while the work goes on.
    """
    pending, done = list(_checks(thorough)), []
    for check in pending:
        done.append(check())
        if progress:
            progress(len(done), len(pending))
    return done


def _checks(thorough: bool) -> Iterator[Callable[[], CrossCheck]]:
    formula = partial(_formula, thorough)
    for rho in THOROUGH_RHOS if thorough else QUICK_RHOS:
        for name in ("varpi", "s1", "moments", "M", "M-bc", "mori-bias"):
            yield partial(formula, name, rho=rho)
        yield partial(formula, "M", rho=rho, estimator="max")
        for blocks in ("disjoint", "sliding"):
            for name in ("sigma", "joint-covariance"):
                yield partial(formula, name, rho=rho, blocks=blocks)
            for estimator in ESTIMATORS:
                yield partial(formula, "covariance", rho=rho, blocks=blocks, estimator=estimator)
        for estimator in ESTIMATORS:
            yield partial(_limit_bias, thorough, f"mori:{rho}", estimator)
    yield partial(formula, "covariance", estimator="all-block-maxima")
    yield from (partial(formula, name) for name in ("lambda1", "lambda3"))
    yield from (partial(formula, "lambda2", tau_bar=tau_bar) for tau_bar in (0, 0.5, 1))
    for estimator in ESTIMATORS:
        yield partial(_limit_bias, thorough, "pareto", estimator)
        if thorough:
            for model in ("pareto", "mori:kink:0.6"):
                yield partial(_series_bias, model, estimator)


def _formula(thorough: bool, name: str, **options: Any) -> CrossCheck:
    over_functions = name in ("moments", "sigma", "mori-bias") or name.startswith("lambda")
    theory_options = {**options, "estimator": "both"} if over_functions else options
    return CrossCheck(
        " ".join(map(str, (name, *options.values()))),
        measure(name, thorough=thorough, **options),
        theory.floats(name, alpha=MEASURED_ALPHA, **theory_options),
    )


def _limit_bias(thorough: bool, model: str, estimator: str) -> CrossCheck:
    family, _, rho = model.partition(":")
    name = f"{family}-estimator-bias"
    return CrossCheck(
        f"{name} {rho or 'iid'} {estimator}",
        measure(name, rho or "iid", estimator=estimator, thorough=thorough),
        SERIES_BLOCK_SIZE * _derived_bias(model, estimator),
    )


def _series_bias(model: str, estimator: str) -> CrossCheck:
    """From whole series with no coupling: coarser than `_limit_bias`, but end to end."""
    name = "max-sliding" if estimator == "max" else "top-two-sliding-oracle"
    estimates = _long_series(model)
    errors = np.column_stack([estimates.errors(name, "shape"), estimates.errors(name, "scale")])
    allowance = np.array(NEXT_ORDER * (SERIES_BLOCK_SIZE**-2 + 1 / SERIES_BLOCKS))
    return CrossCheck(
        f"series-bias {model} {estimator}",
        Measurement(*mean_and_error(errors), allowance),
        _derived_bias(model, estimator),
    )


def _setting(model: str) -> Setting:
    return Setting(model, SERIES_BLOCK_SIZE, SERIES_BLOCK_SIZE * SERIES_BLOCKS, MEASURED_ALPHA)


@cache
def _long_series(model: str) -> Estimates:
    return replicate(_setting(model), SERIES_REPLICATIONS)


def _derived_bias(model: str, estimator: str) -> np.ndarray:
    derived = bias_model(_setting(model).process)
    return np.array(derived.bias(SERIES_BLOCK_SIZE, estimator), dtype=float)
