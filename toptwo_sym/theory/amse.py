"""Asymptotic bias, variance and mean squared error in the paper's two models."""

from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from ..errors import InputError
from ..model import Rho
from .arrays import floats
from .tails import Tail, read_tail


class _Model:
    alpha: Any
    kind: ClassVar[str]
    estimators: ClassVar[tuple[str, ...]]

    @property
    def settings(self) -> dict[str, Any]:
        return {key: value for key, value in vars(self).items() if key != "tail"}

    def floats(self, name: str, **settings: Any) -> np.ndarray:
        """A quantity at this model's parameters; `{}` in its name stands for iid or mori."""
        return floats(name.format(self.kind), **self.settings, **settings)

    def bias(self, block_size: Any, estimator: str = "top-two") -> np.ndarray:
        """The first-order bias of the shape and of the relative scale, along the last axis."""
        return self.floats("abias-{}", block_size=block_size, estimator=estimator)

    def covariance(self, estimator: str = "top-two", blocks: str = "sliding") -> np.ndarray:
        """The limit covariance of √k times the errors of shape and relative scale."""
        return self.floats("covariance", estimator=estimator, blocks=blocks)


@dataclass(frozen=True)
class IidModel(_Model):
    """Independent values with A(a_r) = c·α·r^−τ̄ (Remark 5.5). The default is Pareto."""

    alpha: Any = 1
    c: Any = -0.5
    tau_bar: Any = 1
    tail: Tail | None = None
    """The distribution itself, where it is known."""

    kind: ClassVar = "iid"
    estimators: ClassVar = ("top-two", "max", "all-block-maxima")

    def distribution(self) -> Tail:
        """`tail`, or else Pareto or Fréchet where c and τ̄ are theirs."""
        if self.tail is not None:
            return self.tail
        if (self.c, self.tau_bar) == (-0.5, 1) or self.c == 0:
            return read_tail(f"{'pareto' if self.c else 'frechet'}:{self.alpha}")
        raise InputError("this needs the distribution itself, not only c and tau_bar")

    @classmethod
    def of(cls, distribution: str) -> "IidModel":
        """The model of a distribution, given as for `read_tail`."""
        tail = read_tail(distribution)
        alpha, c, tau_bar = (float(it) for it in (tail.alpha, tail.c, tail.tau_bar))
        return cls(alpha, c, tau_bar, tail)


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
    return model.floats("amse-{}", estimator=estimator, blocks=blocks, **sizes)


def return_level_gradient(alpha: float, period: float) -> np.ndarray:
    """The gradient of the log return level in the shape and the relative scale."""
    return np.array([np.log(-np.log1p(-1 / period)) / alpha**2, 1.0])
