"""Asymptotic bias, variance and mean squared error in the paper's two models."""

from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from ..model import Rho
from .values import floats


class _Model:
    kind: ClassVar[str]
    estimators: ClassVar[tuple[str, ...]]

    def _floats(self, name: str, **settings: Any) -> np.ndarray:
        return floats(name, **vars(self), **settings)

    def bias(self, block_size: Any, estimator: str = "top-two") -> np.ndarray:
        """The first-order bias of the shape and of the relative scale, along the last axis."""
        return self._floats(f"abias-{self.kind}", block_size=block_size, estimator=estimator)

    def covariance(self, estimator: str = "top-two", blocks: str = "sliding") -> np.ndarray:
        """The limit covariance of √k times the errors of shape and relative scale."""
        return self._floats("covariance", estimator=estimator, blocks=blocks)


@dataclass(frozen=True)
class IidModel(_Model):
    """Independent values with A(a_r) = c·α·r^−τ̄ (Remark 5.5). The default is Pareto."""

    alpha: Any = 1
    c: Any = -0.5
    tau_bar: Any = 1

    kind: ClassVar = "iid"
    estimators: ClassVar = ("top-two", "max", "all-block-maxima")


@dataclass(frozen=True)
class MoriModel(_Model):
    """The 1-dependent series of Example 4.12, for any ρ."""

    rho: "str | Rho"
    alpha: Any = 1

    kind: ClassVar = "mori"
    estimators: ClassVar = ("top-two", "max")


def amse(
    model: IidModel | MoriModel,
    sample_size: Any,
    block_size: Any,
    estimator: str = "top-two",
    blocks: str = "sliding",
) -> np.ndarray:
    """The AMSE of the shape and of the relative scale, along the last axis.

    >>> amse(IidModel(alpha=5, c=-1), 1000, [10, 20]).shape
    (2, 2)
    """
    sizes = {"sample_size": sample_size, "block_size": block_size}
    return model._floats(f"amse-{model.kind}", estimator=estimator, blocks=blocks, **sizes)


def return_level_gradient(alpha: float, period: float) -> np.ndarray:
    """The gradient of the log return level in the shape and the relative scale."""
    return np.array([np.log(-np.log1p(-1 / period)) / alpha**2, 1.0])
