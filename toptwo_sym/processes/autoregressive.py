"""The ARMAX and Cauchy AR models of Section 6, with Pareto margins, and the AR model of xtremes."""

import math
from itertools import accumulate

import numpy as np

from ..decimals import complement
from ..errors import InputError
from ..kernels import kernel
from . import checks
from .process import Process

SURVIVAL_STEPS = 100_000


class _Autoregressive(Process):
    """Each extreme value is followed by β times itself, so ρ(η) = min(1 − β, 1 − η).

    Section 6 prints β ∈ (0, 1]. The range is [0, 1): β = 0 is the iid case, and at β = 1 the
    ARMAX series is constant and the AR series has no stationary law.
    """

    family: str

    def __init__(self, beta: float, alpha: float = 1) -> None:
        super().__init__(alpha)
        self.beta = checks.real_number("beta", beta, 0, 1) + 0.0
        if self.beta == 1:
            raise InputError("beta must be below 1, or the series has no mixing stationary law")
        self.name = f"{self.family}:{self.beta!r}"
        self.rho0 = self.extremal_index = 1 - self.beta
        self.rho = f"kink:{complement(self.beta)}" if self.rho0 < 1 else "iid"


class Armax(_Autoregressive):
    """Xₜ = max(β Xₜ₋₁, (1 − β) Zₜ) with standard Fréchet Zₜ, and ξₜ = F_α⁻¹(exp(−1/Xₜ)).

    Section 6 prints F_α⁻¹(−1/log Xₜ), whose argument is not a probability.

    Args:
        beta: β, the strength of the dependence.
        alpha: the Fréchet shape α.
    """

    family = "armax"

    def _sample(self, length: int, random: np.random.Generator) -> np.ndarray:
        frechet = _max_recursion(1 / random.standard_exponential(length), self.beta)
        return -1 / np.expm1(-1 / frechet)

    def _log_maximum_cdf(self, level: float, block_size: int) -> float:
        return (1 + (1 - self.beta) * (block_size - 1)) * math.log1p(-1 / level)

    def _log_staying_below(self, levels: np.ndarray) -> float:
        """An innovation must stay below the tightest of the later levels, each divided by βʲ."""
        rates = list(accumulate(-np.log1p(-1 / levels[::-1]), lambda a, b: max(self.beta * a, b)))
        return -rates[-1] - (1 - self.beta) * math.fsum(rates[:-1])


class CauchyAr(_Autoregressive):
    """Xₜ = β Xₜ₋₁ + Zₜ with standard Cauchy Zₜ, and ξₜ = F_α⁻¹(F_X(Xₜ)).

    The margin F_X is Cauchy with scale 1/(1 − β).

    Args:
        beta: β, the strength of the dependence.
        alpha: the Fréchet shape α.
    """

    family = "ar"

    def _sample(self, length: int, random: np.random.Generator) -> np.ndarray:
        values = random.random(length)
        values -= 0.5
        values *= np.pi
        _mean_recursion(np.tan(values, out=values), self.beta)
        # The arccotangent, in a form that is accurate far out and faster than arctan2.
        return np.pi / (np.arctan(1 / self._tail_weight / values) + np.pi * (values < 0))

    def _log_maximum_cdf(self, level: float, block_size: int) -> float:
        ceiling = 1 / (self._tail_weight * math.tan(math.pi / level))
        return self._log_below(np.full(block_size, ceiling))

    def _log_staying_below(self, levels: np.ndarray) -> float:
        with np.errstate(divide="ignore", over="ignore"):
            return self._log_below(1 / (self._tail_weight * np.tan(np.pi / levels)))

    def _log_below(self, ceilings: np.ndarray) -> float:
        """No closed form is known, so this is a seeded conditional simulation."""
        paths = max(1, SURVIVAL_STEPS // len(ceilings))
        uniform = np.random.default_rng(0).random((paths, len(ceilings)))
        logs = _log_survival(uniform, ceilings, self.beta)
        return logs.max() + math.log1p(np.expm1(logs - logs.max()).mean())


class XtremesAr(CauchyAr):
    """The same Xₜ under the margin that the authors' package xtremes 0.3.6 simulates.

    It takes the standard Cauchy distribution function for F_X. So ξₜ is not Pareto:
    P(ξₜ > x) = arccot((1 − β) cot(π x^−α))/π, which is about x^−α/(1 − β) far out. The tail index,
    ρ and the extremal index stay, and σ_r^α = r.

    Args:
        beta: β, the strength of the dependence.
        alpha: the Fréchet shape α.
    """

    family = "ar-xtremes"

    def __init__(self, beta: float, alpha: float = 1) -> None:
        super().__init__(beta, alpha)
        self._tail_weight = 1 / (1 - self.beta)


@kernel()
def _max_recursion(values: np.ndarray, beta: float) -> np.ndarray:
    """In place. The first innovation already has the stationary law, and serves as the start."""
    for t in range(1, len(values)):
        values[t] = max(beta * values[t - 1], (1 - beta) * values[t])
    return values


@kernel()
def _mean_recursion(values: np.ndarray, beta: float) -> None:
    """(1 − β) Xₜ in place, which is standard Cauchy like the first innovation."""
    for t in range(1, len(values)):
        values[t] = beta * values[t - 1] + (1 - beta) * values[t]


@kernel()
def _log_survival(uniform: np.ndarray, ceilings: np.ndarray, beta: float) -> np.ndarray:
    """Run each path conditioned to stay below `ceilings`, and add up each step's log chance."""
    logs = np.zeros(len(uniform))
    for path in range(len(uniform)):
        centre, spread = 0.0, 1.0
        for t, draw in enumerate(uniform[path]):
            escape = math.atan2(spread, ceilings[t] - centre) / math.pi
            logs[path] += math.log1p(-escape)
            value = centre + spread * math.tan(math.pi * (draw * (1 - escape) - 0.5))
            centre, spread = beta * value, 1 - beta
    return logs
