"""The AMSE of the corrected estimators as they are computed: with ρ₀ estimated by (4.11)."""

from collections.abc import Callable
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ...errors import InputError, shorten
from .curve import point_rows
from .design import SIZES, Design, complete_design, is_whole_range
from .frechet import AmseCurves, estimator_moments
from .minimum import Moments, explore, find_minimum
from .models import ESTIMATORS, Autoregression
from .rho0_error import added_error

BEST = "best"
SMALLEST_TRUSTED = 10
"""The best r′ is sought from here to r. Below, the limit variance of π̂(1) is no guide, and a ρ̂₀
that is far too large can win by the accident that ϖ takes each value twice."""
MAX_CANDIDATES = 500
"""If there are more sizes than this, so many are tried, evenly on a logarithmic scale."""

_MAX_LOG_FACTOR = 100
_CORRECTED = ("top-two-disjoint", "top-two-sliding", "botw")
_REACH = 4  # r′ is a whole number, so these curves are jagged


class ComputedCurve(NamedTuple):
    """One estimator with ρ̂₀, at those points of the paper's curves that have room for r′.

    Args:
        estimator: its name.
        target: `shape`, `scale` or `return-level`.
        axis: the name of the setting that varies.
        rule: how r′ was chosen, in words.
        design: n, r and k at each point.
        rho0_block_size: r′, the size of the blocks from which ρ₀ is estimated.
        bias: the bias at each point.
        variance: the variance at each point.
        best_rho0_block_size: the r′ of least AMSE at each point.
        best_amse: the AMSE that it would give.
        best_cancels: where that r′ cancels over half of the fit's own bias.
    """

    estimator: str
    target: str
    axis: str
    rule: str
    """How r′ was chosen, in words."""
    design: Design
    rho0_block_size: np.ndarray
    bias: np.ndarray
    variance: np.ndarray
    best_rho0_block_size: np.ndarray
    best_amse: np.ndarray
    """The AMSE that the best r′ would give at each point."""
    best_cancels: np.ndarray
    """Where that r′ cancels over half of the fit's own bias. Such a gain rests on knowing ρ₀."""

    @property
    def amse(self) -> np.ndarray:
        return self.bias**2 + self.variance

    def rows(self) -> list[dict[str, Any]]:
        """Rows like those of `AmseCurves`, with r′ and the best r′."""
        keys = ("bias", "variance", "amse", "rho0_block_size", "best_rho0_block_size", "best_amse")
        columns = self.design | {key: getattr(self, key) for key in keys}
        labels = {"estimator": f"{self.estimator}-as-computed", "target": self.target}
        return point_rows(labels, columns)

    def optimum(self) -> dict[str, Any]:
        """The point and the r′ with the least AMSE together, and whether r′ is on a bound."""
        untrusted = self.best_rho0_block_size < SMALLEST_TRUSTED
        at = np.lexsort((self.best_amse, untrusted))[0]
        inner, point = self.best_rho0_block_size[at], {k: it[at] for k, it in self.design.items()}
        return {key: float(value) for key, value in point.items()} | {
            "rho0_block_size": int(inner),
            "amse": float(self.best_amse[at]),
            "on_bound": bool(inner <= SMALLEST_TRUSTED or inner == _largest(point)),
            "cancels_bias": bool(self.best_cancels[at]),
        }


class ComputedMinima(NamedTuple):
    least: dict[str, Any]
    """The lowest point with r′ as it was chosen."""
    best: dict[str, Any]
    """The lowest point over r′ too."""


def read_rho0_block_size(choice: Any) -> int | Fraction | str:
    """A whole r′, a fraction of r, or `BEST`.

    >>> [read_rho0_block_size(it) for it in ("25", "r/2", 0.25, "r", "best")]
    [25, Fraction(1, 2), Fraction(1, 4), Fraction(1, 1), 'best']
    """
    from ...checker.expressions.parsing import exact_number

    text = str(choice).strip()
    if text == BEST:
        return BEST
    relative = text.count("r") == 1
    try:
        number = exact_number(_without_r(text) if relative else text, "rho0 block size")
    except InputError:
        number = None
    if number is not None and number.is_Rational:
        if 0 < number < 1 or (relative and number == 1):
            return Fraction(number.p, number.q)
        if not relative and number.is_Integer and 2 <= number <= 10**15:
            return int(number)
    raise InputError(
        "the rho0 block size is a whole number from 2, a fraction of r up to r itself "
        f"(0.5, r/2, r) or best, not {shorten(text)}"
    )


def _without_r(text: str) -> str:
    """The factor of r in `r`, `r/4`, `3r/4` or `0.3*r`; nothing for any other use of r."""
    before, after = (part.strip() for part in text.split("r"))
    before, divisor = before.removesuffix("*").strip() or "1", after.removeprefix("/").strip()
    plain = before.replace(".", "", 1).isdigit() and (not after or after[0] == "/")
    return f"{before}/{divisor if after else 1}" if plain and (divisor or "1").isdigit() else ""


def computed_curves(curves: AmseCurves, rho0_block_size: Any = "r/2") -> list[ComputedCurve]:
    """The top-two and botw curves of `curves` with ρ₀ estimated from blocks of size r′.

    `rho0_block_size` is a whole r′, a fraction of r such as 0.5 or `r/2`, or `best`. A fraction
    is rounded down, to 2 at least, as in `fit`. Points with r′ > r or r′ > n/2 are left out.

    Args:
        curves: a result of `amse_curves`.
        rho0_block_size: r′, the size of the blocks from which ρ₀ is estimated.
    """
    if isinstance(curves.model, Autoregression):
        raise InputError(
            "the bias of the estimate of rho0 is known for independent data and Mori's model only"
        )
    choice = read_rho0_block_size(rho0_block_size)
    kept = _largest(curves.design) >= (choice if isinstance(choice, int) else 2)
    if isinstance(choice, Fraction):
        kept &= _fraction_of(curves.design["r"], choice) <= _largest(curves.design)
    if not kept.any():
        raise InputError("the rho0 block size must be from 2 to r, and at most n/2, at some point")
    design = {key: values[kept] for key, values in curves.design.items()}
    return [
        _curve(curves, name, design, (known.bias[kept], known.variance[kept]), choice)
        for name, known in curves.curves.items()
        if name in _CORRECTED
    ]


def computed_minima(curves: AmseCurves, rho0_block_size: Any = "r/2") -> dict[str, ComputedMinima]:
    """For each curve of `computed_curves`. A range of sizes stands for all its whole values."""
    computed = computed_curves(curves, rho0_block_size)
    if is_whole_range(curves.axis, curves.design[curves.axis]):
        redraw = partial(_at_sizes, curves, read_rho0_block_size(rho0_block_size))
        # A jagged curve can hide a dip, so each gets the sizes that any of the searches tried.
        sizes = np.unique(np.concatenate([_explored(curve, redraw) for curve in computed]))
        computed = [redraw(curve.estimator, sizes) for curve in computed]
    return {curve.estimator: ComputedMinima(_least(curve), curve.optimum()) for curve in computed}


def _explored(
    curve: ComputedCurve, redraw: Callable[[str, np.ndarray], ComputedCurve]
) -> np.ndarray:
    """The sizes that the search tries, with r′ as it was chosen and with the best r′."""

    def search(read: Callable[[ComputedCurve, ComputedCurve], Moments]) -> np.ndarray:
        def between(sizes: np.ndarray) -> Moments:
            return read(redraw(curve.estimator, sizes), curve)

        sizes, _, _ = explore(curve.design[curve.axis], read(curve, curve), between, _REACH)
        return sizes

    return np.union1d(search(_with_chosen_size), search(_with_best_size))


def _with_chosen_size(part: ComputedCurve, whole: ComputedCurve) -> Moments:
    counted = _counted(part.rho0_block_size, whole.rho0_block_size)
    return np.where(counted, part.bias, np.nan), part.variance


def _with_best_size(part: ComputedCurve, whole: ComputedCurve) -> Moments:
    """Only the AMSE is kept for the best r′, so it stands in for the variance."""
    counted = _counted(part.best_rho0_block_size, whole.best_rho0_block_size)
    return np.where(counted, 0, np.nan), part.best_amse


def _counted(inner: np.ndarray, on_whole_curve: np.ndarray) -> np.ndarray:
    """A small r′ counts only if the whole curve has no trusted one."""
    return (inner >= SMALLEST_TRUSTED) | (on_whole_curve.max() < SMALLEST_TRUSTED)


def _least(curve: ComputedCurve) -> dict[str, Any]:
    along = curve.design[curve.axis]
    point = find_minimum(along, _with_chosen_size(curve, curve))
    if point is None:
        raise InputError("with rho0 estimated, the AMSE is out of range at every point")
    return point._asdict() | {"rho0_block_size": int(curve.rho0_block_size[along == point.at][0])}


def _at_sizes(curves: AmseCurves, choice: Any, name: str, sizes: np.ndarray) -> ComputedCurve:
    fixed = next(key for key in SIZES if key != curves.axis and not np.ptp(curves.design[key]))
    design = complete_design({fixed: curves.design[fixed][0], curves.axis: sizes})
    known = estimator_moments(curves.aim, ESTIMATORS[name], design)
    return _curve(curves, name, design, known, choice)


def _largest(design: dict[str, Any]) -> Any:
    return np.floor(np.minimum(design["r"], design["n"] / 2))


def _fraction_of(size: np.ndarray, share: Fraction) -> np.ndarray:
    return np.array([max(int(Fraction(it) * share), 2) for it in size.tolist()])


def _candidates(largest: np.ndarray) -> np.ndarray:
    """A column of sizes for each point."""
    count = int(np.clip(largest.max() - SMALLEST_TRUSTED + 1, 1, MAX_CANDIDATES))
    every = np.minimum(SMALLEST_TRUSTED + np.arange(count)[:, None], largest)
    spread = np.rint(np.geomspace(SMALLEST_TRUSTED, largest, count))
    return np.where(largest < SMALLEST_TRUSTED + count, every, spread).astype(np.int64)


def _weights(curves: AmseCurves, name: str, design: Design) -> np.ndarray:
    """The target in the top-two and the max-only shape and log scale of a model with α = 1."""
    alpha = design.get("alpha", np.asarray(curves.model.alpha, float))
    alpha = np.broadcast_to(alpha, design["r"].shape)
    zero = np.zeros_like(alpha)
    shape, scale = (alpha, zero) if curves.target == "shape" else (zero, 1 / alpha)
    if curves.period:
        shape = np.log(curves.aim.block_level(design)) / alpha
    parts = (shape, zero, zero, scale) if name == "botw" else (shape, scale, zero, zero)
    return np.stack(parts, axis=-1)


def _curve(
    curves: AmseCurves, name: str, design: Design, known: Moments, choice: Any
) -> ComputedCurve:
    """`known` is the bias and the variance with the true ρ₀, at each point of `design`."""
    known_bias, known_variance = known
    setting = curves.model.limit_rho, _weights(curves, name, design), design["n"], design["r"]

    def moments(inner: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        shift, noise = added_error(*setting, inner, ESTIMATORS[name].blocks)
        bias, variance = known_bias, known_variance + noise
        if curves.target != "scale":
            return bias + shift, variance
        if shift.max() > _MAX_LOG_FACTOR:
            raise InputError("at so small an alpha, estimating rho0 puts the scale out of range")
        # The scale's error is relative, and a wrong correction multiplies the scale.
        return bias * np.exp(shift) + np.expm1(shift), variance * np.exp(2 * shift)

    candidates = _candidates(_largest(design))
    bias, variance = moments(candidates)
    errors = bias**2 + variance
    least = errors.argmin(axis=0), np.arange(len(design["r"]))
    inner = best = candidates[least]
    cancels = abs(bias[least]) < abs(known_bias) / 2
    if isinstance(choice, Fraction):
        inner = _fraction_of(design["r"], choice)
    elif choice != BEST:
        inner = np.full_like(best, choice)
    labels = name, curves.target, curves.axis, _rule(choice)
    return ComputedCurve(*labels, design, inner, *moments(inner), best, errors[least], cancels)


def _rule(choice: Any) -> str:
    if not isinstance(choice, Fraction):
        return "best r′" if choice == BEST else f"r′ = {choice}"
    if choice.numerator > 1:
        return f"r′ = {float(choice):.4g}r"
    return f"r′ = r/{choice.denominator}" if choice < 1 else "r′ = r"
