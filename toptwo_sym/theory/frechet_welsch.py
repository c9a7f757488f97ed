"""The Fréchet-Welsch law (2.5) as an object in the manner of SciPy's frozen distributions."""

from collections.abc import Callable
from functools import cached_property, partial
from typing import Any, NamedTuple

import numpy as np
import sympy as sp
from scipy import integrate, special, stats

from ..checker.expressions.parsing import exact_number, parse
from ..checker.numerics.arrays import ArrayEvaluator
from ..errors import InputError, PrecisionError, shorten
from ..model import Rho, parse_rho, symbols
from ..model.laws import joint_survival
from ..model.symbols import eta, rho0, v, z
from ..model.top_two import ratio_density, ray_density, rays
from ..processes.limit import frechet_welsch
from .expectations import X, Y, mean_of
from .parameters import PARAMETERS, checked_array
from .values import evaluate_formula

_TINY, _HUGE = 1e-300, 1e300
_LAST_LEVEL = 800.0  # beyond it, e^−v is 0 in float64
_TOLERANCE = 1e-6


class Ray(NamedTuple):
    """With chance `mass`, Y is exactly `slope` times X. Given that, Y has the law of `largest`."""

    slope: float
    mass: float


class FrechetWelsch:
    """The limit law of a block's largest value X and second largest value Y.

    A point is given as `x, y`, which broadcast, or as one array whose last axis holds both.

    Args:
        rho: the function ρ: `iid`, `linear:C`, `power:C`, `kink:C`, a formula in `eta`, or a `Rho`.
        alpha: the Fréchet shape α.
        scale: the scale σ.

    >>> law = FrechetWelsch("linear:0.6", alpha=2)
    >>> print(f"{law.cdf(2, 1):.6f}")
    0.533425
    >>> law.singular_part
    (Ray(slope=1.0, mass=0.4),)
    """

    def __init__(self, rho: "str | Rho" = "iid", alpha: float = 1, scale: float = 1) -> None:
        self.rho = parse_rho(rho)
        self.alpha = _single("alpha", PARAMETERS["alpha"].array("alpha", alpha))
        rule = "positive, from 1e-300 to 1e300"
        self.scale = _single("scale", checked_array("scale", scale, _TINY, _HUGE, rule))

    def __repr__(self) -> str:
        return f"FrechetWelsch({self.rho.name!r}, alpha={self.alpha}, scale={self.scale})"

    @property
    def largest(self) -> Any:
        """The law of X, which is Fréchet, as a frozen SciPy distribution."""
        return _margin(self.alpha, 0.0, scale=self.scale)

    @property
    def second(self) -> Any:
        """The law of Y, as a frozen SciPy distribution."""
        return _margin(self.alpha, float(self.rho.rho0), scale=self.scale)

    @cached_property
    def singular_part(self) -> tuple[Ray, ...]:
        """The mass that `pdf` leaves out: a ray for each kink of ρ, and the diagonal."""
        return tuple(
            Ray(float(ratio) ** (1 / self.alpha), float(ratio * drop))
            for ratio, drop in rays(self.rho)
        )

    def cdf(self, x: Any, y: Any = None) -> Any:
        """P(X ≤ x, Y ≤ y)."""
        x, y = _points(x, y)
        y = np.minimum(x, y)
        level, ratio = self._levels(x, y)
        chance = self._at(joint_survival(z * v, v), ratio, level)
        return np.where(np.isnan(y), np.nan, np.where(y > 0, chance, 0))[()]

    def pdf(self, x: Any, y: Any = None) -> Any:
        """The density on 0 < y < x. Its integral is 1 less the masses of `singular_part`."""
        x, y = _points(x, y)
        level, ratio = self._levels(x, y)
        with np.errstate(all="ignore"):
            jacobian = (self.alpha * ratio / x) * (self.alpha * level / y)
            density = self._at(ratio_density(), ratio, level)
            density = np.where(density > 0, density * jacobian, 0)
        density = np.where((y > 0) & (y < x), density, 0)
        return np.where(np.isnan(x) | np.isnan(y), np.nan, density)[()]

    def logpdf(self, x: Any, y: Any = None) -> Any:
        """The logarithm of `pdf`; −∞ where that is 0 in float64."""
        with np.errstate(divide="ignore"):
            return np.log(self.pdf(x, y))

    def rvs(self, size: int | tuple[int, ...] | None = None, random_state: Any = None) -> Any:
        """Independent pairs (X, Y), along a last axis of length 2."""
        shape = () if size is None else tuple(size) if isinstance(size, tuple | list) else (size,)
        if not all(isinstance(length, int | np.integer) and length >= 0 for length in shape):
            raise InputError(f"size must be a whole number or a tuple of them, not {shorten(size)}")
        if isinstance(random_state, np.random.RandomState):
            random_state = np.random.default_rng(random_state.randint(2**31, size=4))
        count = int(np.prod(shape, dtype=object))
        pairs = np.stack(frechet_welsch(max(count, 1), self.rho, 1, random_state), axis=-1)
        return self.scale * pairs[:count].reshape(*shape, 2) ** (1 / self.alpha)

    def expect(self, func: str | Callable[[float, float], float]) -> float:
        """E func(X, Y), singular part included.

        A formula in `X` and `Y` is right to float64, and raises `NoMoment` if it has no mean. A
        Python function goes by adaptive quadrature, to an estimated 1e-6 of the mean of its size;
        that may miss a narrow peak.
        """
        if isinstance(func, str):
            shape, scale = exact_number(self.alpha, "alpha"), exact_number(self.scale, "scale")
            function = parse(func, {"X": scale * X, "Y": scale * Y, "alpha": symbols.alpha})
            return float(evaluate_formula(mean_of(function), self.rho, {symbols.alpha: shape}, 16))
        if not callable(func):
            raise InputError("expect takes a function of x and y, or a formula in X and Y")

        def along(ratio: float, density: Callable[[float, float], float]) -> float:
            def integrand(level: float) -> float:
                if not (weight := density(ratio, level)):
                    return 0.0
                return weight * func(self._value(ratio * level), self._value(level))

            return _integral(integrand, 0, 1) + _integral(integrand, 1, np.inf)

        total = 0.0
        for low, high, body in self._pieces:
            if (formula := _with_piece(ratio_density(), body)) != 0:
                smooth = sp.lambdify((z, v), formula, ["scipy", "numpy"])
                total += _integral(partial(along, density=smooth), low, high)
        on_ray = sp.lambdify((z, v), ray_density(), "numpy")
        return total + sum(float(drop) * along(float(at), on_ray) for at, drop in rays(self.rho))

    @cached_property
    def _pieces(self) -> list[tuple[float, float, sp.Expr]]:
        filled = (sp.Tuple(*piece).xreplace({rho0: self.rho.rho0}) for piece in self.rho.pieces)
        return [(float(low), float(high), body.xreplace({eta: z})) for low, high, body in filled]

    def _value(self, level: float) -> float:
        return self.scale * np.float64(level) ** (-1 / self.alpha)

    def _levels(self, x: np.ndarray, y: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """V and Z = U/V, kept in the range where no formula gives 0·∞."""
        with np.errstate(all="ignore"):
            level, ratio = (y / self.scale) ** -self.alpha, (y / x) ** self.alpha
        return np.fmin(level, _LAST_LEVEL), np.fmax(np.fmin(ratio, 1), _TINY)

    def _at(self, formula: sp.Expr, ratio: np.ndarray, level: np.ndarray) -> np.ndarray:
        """A formula in z, v and ρ, with the piece of ρ that each ratio lies in."""
        evaluate, result = ArrayEvaluator({z: ratio, v: level}), np.zeros(ratio.shape)
        for low, _, body in self._pieces:
            result = np.where(ratio >= low, evaluate(_with_piece(formula, body)), result)
        return result


def _with_piece(formula: sp.Expr, body: sp.Expr) -> sp.Expr:
    return formula.xreplace({symbols.rho(z, order): body.diff(z, order) for order in range(3)})


def _single(name: str, value: np.ndarray) -> float:
    if value.ndim:
        raise InputError(f"{name} must be a single number")
    return float(value)


def _points(x: Any, y: Any) -> tuple[np.ndarray, ...]:
    try:
        if y is None:
            x, y = np.moveaxis(np.asarray(x, dtype=float), -1, 0)
        return tuple(np.broadcast_arrays(np.asarray(x, dtype=float), np.asarray(y, dtype=float)))
    except (TypeError, ValueError):
        raise InputError(
            "give numbers x and y that broadcast, or one array whose last axis has length 2"
        ) from None


def _integral(function: Callable[[float], float], low: float, high: float) -> float:
    """QUADPACK extrapolates a divergent integral to a finite number, so its remarks count."""
    with np.errstate(all="ignore"):
        value, error, details, *remarks = integrate.quad(
            function, low, high, epsabs=0, epsrel=1e-9, limit=100, full_output=True
        )
    size = np.abs(details["rlist"][: details["last"]]).sum()
    doubted = any("The integral is probably divergent" in str(remark) for remark in remarks)
    if not np.isfinite(value) or doubted or error > _TOLERANCE * max(size, 1e-6):
        raise PrecisionError(
            "quadrature does not converge, so the expectation may not exist; give the function"
            " as a formula in X and Y to find out"
        )
    return value


class _Margin(stats.rv_continuous):
    """X^-α or Y^-α has the density (1 − w + wv) e^−v, with w = 0 for X and w = ρ₀ for Y.

    That is a mixture of two gamma laws, in which neither tail cancels.
    """

    def _argcheck(self, alpha: Any, weight: Any) -> Any:
        return (alpha > 0) & (weight >= 0) & (weight <= 1)

    def _cdf(self, x: Any, alpha: Any, weight: Any) -> Any:
        return _mixed(special.gammaincc, _level(x, alpha), weight)

    def _sf(self, x: Any, alpha: Any, weight: Any) -> Any:
        return _mixed(special.gammainc, _level(x, alpha), weight)

    def _pdf(self, x: Any, alpha: Any, weight: Any) -> Any:
        level = _level(x, alpha)
        return alpha * level * (1 - weight + weight * level) * np.exp(-level) / x

    def _ppf(self, chance: Any, alpha: Any, weight: Any) -> Any:
        return _quantile(chance, 1 - chance, weight) ** (-1 / alpha)

    def _isf(self, chance: Any, alpha: Any, weight: Any) -> Any:
        return _quantile(1 - chance, chance, weight) ** (-1 / alpha)

    def _munp(self, n: int, alpha: Any, weight: Any) -> Any:
        total = 0.0
        for shape, share in ((1, 1 - weight), (2, weight)):
            moment = np.where(shape > n / alpha, special.gamma(shape - n / alpha), np.inf)
            total = total + share * np.where(share > 0, moment, 0)
        return total


def _level(x: Any, alpha: Any) -> Any:
    with np.errstate(over="ignore"):
        return np.minimum(x**-alpha, _LAST_LEVEL)


def _mixed(function: Callable[[int, Any], Any], level: Any, weight: Any) -> Any:
    return (1 - weight) * function(1, level) + weight * function(2, level)


def _quantile(above: Any, below: Any, weight: Any) -> Any:
    """The level with these chances on its two sides, by bisection of its logarithm."""
    low, high = np.log(_TINY), np.log(_LAST_LEVEL)
    for _ in range(64):
        middle = (low + high) / 2
        is_low = np.where(
            above < below,
            _mixed(special.gammaincc, np.exp(middle), weight) > above,
            _mixed(special.gammainc, np.exp(middle), weight) < below,
        )
        low, high = np.where(is_low, middle, low), np.where(is_low, high, middle)
    return np.exp(low)


_margin = _Margin(a=0, name="frechet_welsch_margin")
