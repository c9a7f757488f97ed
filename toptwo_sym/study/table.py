"""The tidy table of a study: one row for each experiment, setting, target and estimator."""

import csv
import io
import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..montecarlo.measurement import mean_and_error
from .asymptotics import asymptotic_bias, asymptotic_variance
from .design import Experiment
from .estimates import Estimates, Target

TABLE_FORMAT = 1


class Row(NamedTuple):
    """None marks a value that theory does not give, or that overflows float64.

    Args:
        experiment: the experiment's name.
        model: the process, such as `armax:0.5`.
        alpha: the Fréchet shape α.
        block_size: r, the number of values in a block.
        blocks: k, the number of disjoint blocks.
        length: n, the length of the series.
        rho0_block_size: r′, the size of the blocks from which ρ₀ is estimated.
        replications: the number of simulated series.
        estimator: the estimator's name.
        target: what is estimated: a parameter or a return level.
        period: the return period of a level, in blocks.
        truth: the true value.
        bias: the simulated bias.
        bias_se: its standard error.
        asymptotic_bias: the bias by the theory.
        variance: the simulated variance.
        variance_se: its standard error.
        asymptotic_variance: the variance by the theory.
        mse: the simulated mean squared error.
        mse_se: its standard error.
        asymptotic_mse: the AMSE.
        relative_mse: the MSE over that of the fit to the maxima of disjoint blocks.
        relative_mse_se: its standard error.
    """

    experiment: str
    model: str
    alpha: float
    block_size: int
    blocks: int
    length: int
    rho0_block_size: int
    replications: int
    estimator: str
    target: str
    period: float | None
    truth: float
    bias: float | None
    bias_se: float | None
    asymptotic_bias: float | None
    variance: float | None
    variance_se: float | None
    asymptotic_variance: float | None
    mse: float | None
    mse_se: float | None
    asymptotic_mse: float | None
    relative_mse: float | None
    relative_mse_se: float | None


def summarize(experiment: Experiment, estimates: Estimates) -> Iterator[Row]:
    setting = estimates.setting
    targets: list[Target] = ["shape", "scale", *experiment.periods]
    for target in targets:
        for estimator in estimates.shape:
            if estimator == "botw" and isinstance(target, str):
                continue  # its shape and its scale have rows under their own names
            with np.errstate(over="ignore", invalid="ignore"):
                statistics = _statistics(estimates, estimator, target)
            yield Row(
                experiment.name,
                setting.model,
                setting.alpha,
                setting.block_size,
                setting.blocks,
                setting.length,
                setting.rho0_block_size,
                experiment.replications,
                estimator,
                target if isinstance(target, str) else "return-level",
                None if isinstance(target, str) else target,
                estimates.truth(target),
                *(float(value) if math.isfinite(value) else None for value in statistics),
            )


def _statistics(estimates: Estimates, estimator: str, target: Target) -> list[Any]:
    errors = estimates.errors(estimator, target)
    deviations = (errors - errors.mean()) ** 2 * len(errors) / (len(errors) - 1)
    bias = asymptotic_bias(estimates, estimator, target)
    variance = asymptotic_variance(estimates, estimator, target)
    return [
        *(*mean_and_error(errors), bias),
        *(*mean_and_error(deviations), variance),
        *(*mean_and_error(errors**2), variance + bias * bias),
        *estimates.relative_mse(estimator, target),
    ]


def as_csv(rows: Sequence[NamedTuple]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(("format", *rows[0]._fields))
    writer.writerows((TABLE_FORMAT, *map(_as_text, row)) for row in rows)
    return text.getvalue()


def _as_text(cell: object) -> object:
    """Keep a spreadsheet from running a user's text as a formula."""
    risky = isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{cell}" if risky else cell
