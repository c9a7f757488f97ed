"""Asymptotic bias, variance and mean squared error in the paper's two models."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

import numpy as np

from ...errors import InputError
from ...model import Rho, parse_rho
from ..arrays import floats
from ..optimum import TARGETS
from ..tails import Tail, read_tail
from .design import Design
from .minimum import Moments


class Estimator(NamedTuple):
    kind: str
    blocks: str


ESTIMATORS = {
    "max-disjoint": Estimator("max", "disjoint"),
    "max-sliding": Estimator("max", "sliding"),
    "top-two-disjoint": Estimator("top-two", "disjoint"),
    "top-two-sliding": Estimator("top-two", "sliding"),
    "all-block-maxima": Estimator("all-block-maxima", "sliding"),
    "botw": Estimator("botw", "sliding"),
}


class Model(ABC):
    """A series. Its bias and its optimum are the quantities whose names end in its `kind`.

    A model without such quantities overrides `moments` and `optimum`.
    """

    alpha: Any
    kind: ClassVar[str]
    estimators: ClassVar[tuple[str, ...]]

    @property
    def limit_rho(self) -> Rho:
        """The ρ of the top two's limit law."""
        return parse_rho(self.settings.get("rho", "iid"))

    @property
    @abstractmethod
    def name(self) -> str:
        """For the title of a plot."""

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

    def estimators_of(self, target: str) -> dict[str, Estimator]:
        """Those that get a curve. botw differs from the others in a return level only."""
        kinds = (*self.estimators, "botw") if target == "return-level" else self.estimators
        return {name: each for name, each in ESTIMATORS.items() if each.kind in kinds}

    def variance(self, estimator: Estimator, target: str) -> np.ndarray:
        """The limit variance of √k times the error of the shape or of the relative scale."""
        column = TARGETS.index(target)
        return self.covariance(*estimator)[..., column, column]

    def moments(self, estimator: Estimator, target: str, period: float, design: Design) -> Moments:
        """The first-order bias and variance at each point of the design."""
        if target == "return-level":
            choice = {"estimator": estimator.kind, "blocks": estimator.blocks, "period": period}
            bias = self.floats("return-level-abias-{}", block_size=design["r"], **choice)
            return bias, self.floats("return-level-variance", **choice) / design["k"]
        bias = self.bias(design["r"], estimator.kind)[..., TARGETS.index(target)]
        return bias, self.variance(estimator, target) / design["k"]

    def optimum(
        self, estimator: Estimator, target: str, period: float, sample_size: float
    ) -> tuple[float, float]:
        """The best usable block size, and its AMSE."""
        choice = {"estimator": estimator.kind, "blocks": estimator.blocks, "period": period}
        size, amse = self.floats("optimum-{}", target=target, sample_size=sample_size, **choice)
        return float(size), float(amse)


@dataclass(frozen=True)
class IidModel(Model):
    """Independent values with A(a_r) = c·α·r^−τ̄ (Remark 5.5). The default is Pareto."""

    alpha: Any = 1
    c: Any = -0.5
    tau_bar: Any = 1
    tail: Tail | None = None
    """The distribution itself, where it is known."""

    kind: ClassVar = "iid"
    estimators: ClassVar = ("top-two", "max", "all-block-maxima")

    @property
    def name(self) -> str:
        return f"iid {self.tail.name[:30]}" if self.tail else "iid"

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
class MoriModel(Model):
    """The 1-dependent series of Example 4.12, for any ρ."""

    rho: "str | Rho"
    alpha: Any = 1

    kind: ClassVar = "mori"
    estimators: ClassVar = ("top-two", "max")

    @property
    def name(self) -> str:
        return f"Mori, ρ = {self.limit_rho.name[:30]}"


def amse(
    model: Model,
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
