"""The 1-dependent series of Example 4.12, which realises any ρ."""

import math

import numpy as np

from ..model import Rho, parse_rho
from .limit import cluster_ratios
from .process import Process, pareto_draws


def mori_series(innovations: np.ndarray, ratios: np.ndarray) -> np.ndarray:
    """ξₜ = max(Zₜ₋₁, ζₜ Zₜ) for t = 1, …, n, from Z and ζ at t = 0, …, n along the last axis.

    Args:
        innovations: Z.
        ratios: ζ.
    """
    return np.maximum(innovations[..., :-1], ratios[..., 1:] * innovations[..., 1:])


class Mori(Process):
    """ξₜ = max(Zₜ₋₁, ζₜ Zₜ)^(1/α), with standard Pareto Zₜ and ζₜ drawn from −ρ'.

    The margin is not Pareto: P(ξₜ ≤ x) = (1 − x^−α)(1 − (1 − ρ₀) x^−α).

    Args:
        rho: the function ρ: `iid`, `linear:C`, `power:C`, `kink:C`, a formula in `eta`, or a `Rho`.
        alpha: the Fréchet shape α.
    """

    def __init__(self, rho: Rho | str, alpha: float = 1) -> None:
        super().__init__(alpha)
        self._rho = parse_rho(rho)
        self.rho, self.rho0 = self._rho.name, float(self._rho.rho0)
        self.name = f"mori:{self.rho}"
        self.extremal_index = 1 / (2 - self.rho0)

    def _sample(self, length: int, random: np.random.Generator) -> np.ndarray:
        uniform = random.random((length + 1, 2))
        return mori_series(pareto_draws(uniform[:, 0]), cluster_ratios(self._rho, uniform[:, 1]))

    def _scale(self, block_size: int) -> float:
        return block_size

    def _log_maximum_cdf(self, level: float, block_size: int) -> float:
        return block_size * math.log1p(-1 / level) + math.log1p((self.rho0 - 1) / level)
