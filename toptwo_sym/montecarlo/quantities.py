"""The Monte Carlo route: the paper's quantities, measured by name."""

from functools import cache

from ..errors import InputError, choose
from ..model import Rho, parse_rho
from ..processes.checks import real_number
from .couplings import FUNCTIONS, bias_slopes
from .fluctuations import all_block_maxima_fluctuations, limit_fluctuations
from .measurement import Measurement
from .observables import (
    MAX_FIT,
    MAX_FUNCTIONS,
    MEASURED_ALPHA,
    TOP_TWO_FIT,
    TOP_TWO_FUNCTIONS,
    UNCORRECTED_FIT,
)

MAX_TAU_BAR = 3
"""Beyond this, Λ₂ is a mean of so heavy-tailed a variable that its standard error misleads."""

# The coupling of each bias vector, and the power of α by which Theorem 5.2 divides it.
_BIAS_VECTORS = {
    "lambda1": ("frechet", 1),
    "lambda2": ("second-order", 2),
    "lambda3": ("rescaled", 1),
    "mori-bias": ("mori", 0),
}
_ESTIMATOR_BIASES = {"pareto-estimator-bias": "pareto", "mori-estimator-bias": "mori"}
_FLUCTUATIONS = ("varpi", "s1", "moments", "sigma", "M", "M-bc", "covariance", "joint-covariance")
MEASURED = (*_FLUCTUATIONS, *_BIAS_VECTORS, *_ESTIMATOR_BIASES)
"""The names of the quantities that `measure` can simulate."""


def measure(
    name: str,
    rho: Rho | str = "iid",
    *,
    blocks: str = "sliding",
    estimator: str = "top-two",
    tau_bar: float = 1,
    thorough: bool = False,
) -> Measurement:
    """Simulate one of `MEASURED` at α = `MEASURED_ALPHA`. Results are seeded and cached.

    `moments`, `sigma`, `lambda1` to `lambda3` and `mori-bias` cover f₁, …, f₆ for any estimator.
    The two `-estimator-bias` quantities are lim r·E(shape − α, scale/σ_r − 1).

    Args:
        name: one of `MEASURED`.
        rho: the function ρ: `iid`, `linear:C`, `power:C`, `kink:C`, a formula in `eta`, or a `Rho`.
        blocks: `disjoint` or `sliding`.
        estimator: whose moment functions or bias to measure.
        tau_bar: τ̄ = −τ/α of Condition 5.1.
        thorough: whether to simulate much more.
    """
    choose("quantity", name, MEASURED)
    choose("kind of blocks", blocks, ("disjoint", "sliding"))
    choose("estimator", estimator, ("top-two", "max", "all-block-maxima"))
    rho = parse_rho(rho)
    if estimator == "all-block-maxima":
        if name != "covariance" or rho.rho0 != 1:
            raise InputError("of all-block-maxima, only the covariance for rho = iid is measured")
        return all_block_maxima_fluctuations(thorough).covariance([0, 1])
    if name in ("M", "M-bc") and estimator == "top-two" and rho.rho0 == 0:
        raise InputError("M cannot be measured at rho0 = 0, where f3 and f4 are the same variable")
    if name in _FLUCTUATIONS:
        return _fluctuation(name, rho, blocks, estimator, thorough)

    coupling, power = _BIAS_VECTORS.get(name) or (_ESTIMATOR_BIASES[name], 0)
    rho = rho if coupling == "mori" else parse_rho("iid")
    tau_bar = real_number("tau_bar", float(tau_bar), 0, MAX_TAU_BAR) if name == "lambda2" else 0
    slopes = bias_slopes(coupling, rho, tau_bar, thorough)
    if name in _ESTIMATOR_BIASES:
        return slopes[FUNCTIONS:][MAX_FIT if estimator == "max" else TOP_TWO_FIT]
    return slopes[:FUNCTIONS].times(MEASURED_ALPHA**power)


@cache
def _fluctuation(name: str, rho: Rho, blocks: str, estimator: str, thorough: bool) -> Measurement:
    sample = limit_fluctuations(rho, thorough)[blocks]
    match name, estimator:
        case "varpi", _:
            return sample.limit()[UNCORRECTED_FIT[0]].times(1 / MEASURED_ALPHA)
        case "s1", _:
            return sample.limit()[UNCORRECTED_FIT[1]]
        case "moments", _:
            return sample.moments()
        case "sigma", _:
            return sample.sigma()
        case "joint-covariance", _:
            return sample.covariance(TOP_TWO_FIT + MAX_FIT)
        case "covariance", _:
            return sample.covariance(MAX_FIT if estimator == "max" else TOP_TWO_FIT)
        case _, "max":
            return sample.linearisation(MAX_FIT, MAX_FUNCTIONS)
    return sample.linearisation(UNCORRECTED_FIT if name == "M" else TOP_TWO_FIT, TOP_TWO_FUNCTIONS)
