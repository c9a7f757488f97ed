"""Asymptotic bias, variance and mean squared error in each model of a series."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

import numpy as np
import sympy as sp

from ... import symbolic
from ...checker.numerics.arrays import ArrayEvaluator
from ...decimals import complement
from ...errors import InputError
from ...model import Rho, parse_rho, symbols
from ...model.armax import armax_survival
from ...model.laws import mori_survival
from ..arrays import floats
from ..optimum import TARGETS
from ..parameters import checked_array
from ..tails import BUILT_IN, Tail, read_tail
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

    A model that `is_simulated` has no such quantities, and overrides `bias` and the shifts.
    """

    alpha: Any
    kind: ClassVar[str]
    estimators: ClassVar[tuple[str, ...]]
    is_simulated: ClassVar = False
    largest_block: ClassVar[float] = np.inf

    @property
    def limit_rho(self) -> Rho:
        """The ρ of the top two's limit law."""
        return parse_rho(self.settings.get("rho", "iid"))

    @property
    @abstractmethod
    def name(self) -> str:
        """A short label."""

    @property
    def description(self) -> str:
        """In words, such as "independent Burr data, c = 1.5, k = 2"."""
        return self.name

    @property
    def settings(self) -> dict[str, Any]:
        return {key: value for key, value in vars(self).items() if key != "tail"}

    def floats(self, name: str, **settings: Any) -> np.ndarray:
        """A quantity at this model's parameters; `{}` in its name stands for iid or mori."""
        return floats(name.format(self.kind), **self.settings, **settings)

    def has_bias(self, block_size: float) -> bool:
        """Whether `bias` reaches this block size."""
        return True

    def bias(self, block_size: Any, estimator: str = "top-two") -> np.ndarray:
        """The first-order bias of the shape and of the relative scale, along the last axis."""
        return self.floats("abias-{}", block_size=block_size, estimator=estimator)

    def bias_se(self, block_size: Any, estimator: str = "top-two") -> np.ndarray | None:
        """The standard error of `bias`, if that is simulated."""
        return None

    def level_shift(self, block_size: Any, level: Any) -> np.ndarray:
        """The log of the maximum's quantile at e^−level over the Fréchet one, to first order."""
        values = {symbols.v: np.asarray(level), symbols.alpha: np.asarray(self.alpha, float)}
        evaluate = ArrayEvaluator(values | {symbols.rho0: self.limit_rho.rho0})
        return evaluate(getattr(symbolic, f"{self.kind}_level_shift")(symbols.v)) / block_size

    def year_shift(self, block_size: Any, level: Any, year: float) -> np.ndarray:
        """The same for the maximum of `year` values, over the quantile that a block's law implies.

        Where σ_r^α is proportional to r, all block sizes imply the same.
        """
        return self.level_shift(year, level)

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
    """Independent values with A(a_r) = c·α·r^−τ̄ (Remark 5.5). The default is Pareto.

    Args:
        alpha: the Fréchet shape α.
        c: the c of A(a_r) = c·α·r^−τ̄.
        tau_bar: τ̄ = −τ/α of Condition 5.1.
        tail: the tail of the distribution, if one was named.
    """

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

    @property
    def description(self) -> str:
        if self.tail is not None:
            return _independent_data(self.tail.name)
        if not (np.ndim(self.c) or np.ndim(self.tau_bar)):
            if (self.c, self.tau_bar) == (-0.5, 1):
                return _with_numbers("independent Pareto data", {"α": self.alpha})
            if self.c == 0:
                return _with_numbers("independent Fréchet data", {"α": self.alpha})
        return _with_numbers("independent data", {"α": self.alpha, "c": self.c, "τ̄": self.tau_bar})

    def level_shift(self, block_size: Any, level: Any) -> np.ndarray:
        shape, factor, decay = (np.asarray(it, float) for it in (self.alpha, self.c, self.tau_bar))
        values = {symbols.v: np.asarray(level), symbols.alpha: shape, symbols.tau_bar: decay}
        response = ArrayEvaluator(values)(symbolic.second_order_level_shift(symbols.v))
        return factor * shape * block_size**-decay * response

    def year_shift(self, block_size: Any, level: Any, year: float) -> np.ndarray:
        """A year's maximum has a power of a block's law, so its quantile is one of the block's."""
        return self.level_shift(block_size, level * block_size / year)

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


_LAW_NAMES = {"frechet": "Fréchet", "gpd": "generalised Pareto", "student": "Student t"}
_LETTERS = {"ALPHA": "α", "XI": "ξ", "NU": "ν"}


def _independent_data(distribution: str) -> str:
    family, colon, numbers = (part.strip() for part in distribution.partition(":"))
    if not colon:
        return f"independent data with F(x) = {distribution}"
    family, values = family.lower(), (part.strip() for part in numbers.split(",") if part)
    letters = (_LETTERS.get(name, name.lower()) for name in BUILT_IN[family][0])
    named = (f"{letter} = {value}" for letter, value in zip(letters, values, strict=True))
    return ", ".join((f"independent {_LAW_NAMES.get(family, family.title())} data", *named))


def _with_numbers(words: str, numbers: dict[str, Any]) -> str:
    """A number that runs over a range is left out."""
    fixed = {name: float(sp.Rational(str(it))) for name, it in numbers.items() if not np.ndim(it)}
    return ", ".join((words, *(f"{name} = {value:.10g}" for name, value in fixed.items())))


@dataclass(frozen=True)
class MoriModel(Model):
    """The 1-dependent series of Example 4.12, for any ρ.

    Args:
        rho: the function ρ: `iid`, `linear:C`, `power:C`, `kink:C`, a formula in `eta`, or a `Rho`.
        alpha: the Fréchet shape α.
    """

    rho: "str | Rho"
    alpha: Any = 1

    kind: ClassVar = "mori"
    estimators: ClassVar = ("top-two", "max")

    @property
    def name(self) -> str:
        return f"Mori, ρ = {self.limit_rho.name[:30]}"

    @property
    def description(self) -> str:
        rho = self.limit_rho
        if rho.family is None or rho.rho0 == 1:
            words = f"Mori's 1-dependent series with ρ = {rho.name}"
            return _with_numbers(words, {"α": self.alpha})
        words = f"Mori's 1-dependent series with a {rho.family} ρ"
        return _with_numbers(words, {"ρ₀": float(rho.rho0), "α": self.alpha})

    def block_law(self, rank: int, tail: sp.Expr) -> sp.Expr:
        """P(statistic ≤ x) in r values, where `tail` is x^−α."""
        return mori_survival(rank, tail)

    def scale_power(self, block_size: Any) -> Any:
        """σ_r^α."""
        return block_size


@dataclass(frozen=True)
class Autoregression(Model):
    """A series in which an extreme value is followed by β times itself: ρ is `kink:1−β`."""

    beta: float
    alpha: Any = 1

    estimators: ClassVar = ("top-two", "max")
    title: ClassVar[str]
    margins: ClassVar = "Pareto margins"

    def __post_init__(self) -> None:
        beta = checked_array("beta", self.beta, 0, np.nextafter(1, 0), "from 0 to below 1")
        if beta.ndim:
            raise InputError("beta is one number")
        object.__setattr__(self, "beta", float(beta) + 0.0)

    @property
    def settings(self) -> dict[str, Any]:
        rho = f"kink:{complement(self.beta)}" if 1 - self.beta < 1 else "iid"
        return {"rho": rho, "alpha": self.alpha}

    @property
    def name(self) -> str:
        return f"{self.title}, β = {self.beta:.10g}"

    @property
    def description(self) -> str:
        words = f"{self.title} series with {self.margins}"
        return _with_numbers(words, {"β": self.beta, "α": self.alpha})


@dataclass(frozen=True)
class ArmaxModel(Autoregression):
    """The ARMAX series of Section 6, with Pareto margins. Its bias is not in the paper.

    Args:
        beta: β, the strength of the dependence.
        alpha: the Fréchet shape α.
    """

    kind: ClassVar = "armax"
    title: ClassVar = "ARMAX"

    def block_law(self, rank: int, tail: sp.Expr) -> sp.Expr:
        """P(statistic ≤ x) in r values, where `tail` is x^−α."""
        return armax_survival(rank, tail)

    def scale_power(self, block_size: Any) -> Any:
        """σ_r^α."""
        return (1 - self.beta) * block_size


def amse(
    model: Model,
    sample_size: Any,
    block_size: Any,
    estimator: str = "top-two",
    blocks: str = "sliding",
) -> np.ndarray:
    """The AMSE of the shape and of the relative scale, along the last axis.

    Args:
        model: a model of the series, such as an `IidModel` or a result of `parse_model`.
        sample_size: n, the length of the series.
        block_size: r, the number of values in a block.
        estimator: `top-two`, `max` or another estimator that the model has.
        blocks: `disjoint` or `sliding`.

    >>> amse(IidModel(alpha=5, c=-1), 1000, [10, 20]).shape
    (2, 2)
    """
    if model.is_simulated:
        variance = np.diagonal(model.covariance(estimator, blocks), axis1=-2, axis2=-1)
        share = np.divide(block_size, sample_size)[..., None]
        return model.bias(block_size, estimator) ** 2 + variance * share
    sizes = {"sample_size": sample_size, "block_size": block_size}
    return model.floats("amse-{}", estimator=estimator, blocks=blocks, **sizes)


def return_level_gradient(alpha: float, period: float) -> np.ndarray:
    """The gradient of the log return level in the shape and the relative scale.

    Args:
        alpha: the Fréchet shape α.
        period: the return period T, in blocks.
    """
    return np.array([np.log(-np.log1p(-1 / period)) / alpha**2, 1.0])
