"""What the Monte Carlo route computes from a sample of top-two pairs."""

import numpy as np

from ..estimate import Runs, correct_bias, fit_max, fit_top_two, varpi

MEASURED_ALPHA = 17 / 10
"""The shape of every measurement. It is generic, so that a wrong power of α shows."""

TOP_TWO_FUNCTIONS, MAX_FUNCTIONS = [0, 1, 2, 3], [4, 5, 3]
UNCORRECTED_FIT, TOP_TWO_FIT, MAX_FIT = [0, 1], [2, 3], [4, 5]


def at_measured_alpha(runs: Runs) -> Runs:
    """Turn pairs with shape 1 into pairs with shape `MEASURED_ALPHA`."""
    power = 1 / MEASURED_ALPHA
    return Runs(runs.largest**power, runs.second_largest**power, runs.weight)


def functions(runs: Runs, rho0: float) -> np.ndarray:
    """f₁, …, f₄ of Condition 3.5, f₅ = x^−α log x and f₆ = x^−α, a row each."""
    log_x, log_y = np.log(runs.largest), np.log(runs.second_largest)
    power_y = np.exp(-varpi(rho0) * MEASURED_ALPHA * log_y)
    power_x = np.exp(-MEASURED_ALPHA * log_x)
    return np.array([power_y * log_y, power_y, log_y, log_x, power_x * log_x, power_x])


def fits(runs: Runs, rho0: float) -> np.ndarray:
    """Shape and scale from the uncorrected, the corrected and the max-only estimator."""
    uncorrected = fit_top_two(runs)
    laws = uncorrected, correct_bias(uncorrected, rho0), fit_max(runs)
    return np.array([value for law in laws for value in (law.shape, law.scale)])
