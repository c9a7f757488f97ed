"""The AMSE of the corrected estimators as they are computed: with ρ₀ estimated by (4.11)."""

from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from ..errors import InputError, shorten
from ..model import Rho, parse_rho
from .amse import MoriModel
from .curves import AmseCurves
from .rho0_error import added_error

BEST = "best"
SMALLEST_TRUSTED = 10
"""The best r′ is sought from here to r. Below, the limit variance of π̂(1) is no guide, and a ρ̂₀
that is far too large can win by the accident that ϖ takes each value twice."""
MAX_CANDIDATES = 500
"""If there are more sizes than this, so many are tried, evenly on a logarithmic scale."""

_MAX_LOG_FACTOR = 100
_BLOCKS = {"top-two-disjoint": "disjoint", "top-two-sliding": "sliding", "botw": "sliding"}


class ComputedCurve(NamedTuple):
    """One estimator with ρ̂₀, at those points of the paper's curves that have room for r′."""

    estimator: str
    target: str
    axis: str
    rule: str
    """How r′ was chosen, in words."""
    design: dict[str, np.ndarray]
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
        head = {"estimator": f"{self.estimator}-as-computed", "target": self.target}
        table = zip(*(column.tolist() for column in columns.values()), strict=True)
        return [head | dict(zip(columns, row, strict=True)) for row in table]

    def optimum(self) -> dict[str, Any]:
        """The point and the r′ with the least AMSE together, and whether r′ is on a bound."""
        at = lowest(self.best_amse, self.best_rho0_block_size)
        inner, point = self.best_rho0_block_size[at], {k: it[at] for k, it in self.design.items()}
        return {key: float(value) for key, value in point.items()} | {
            "rho0_block_size": int(inner),
            "amse": float(self.best_amse[at]),
            "on_bound": bool(inner <= SMALLEST_TRUSTED or inner == _largest(point)),
            "cancels_bias": bool(self.best_cancels[at]),
        }


def lowest(amse: np.ndarray, inner: np.ndarray) -> int:
    """Where the AMSE is least, among the points with a trusted r′ if there are any."""
    return int(np.lexsort((amse, inner < SMALLEST_TRUSTED))[0])


def read_rho0_block_size(choice: Any) -> int | Fraction | str:
    """A whole r′, a fraction of r, or `BEST`.

    >>> [read_rho0_block_size(it) for it in ("25", "r/2", 0.25, "r", "best")]
    [25, Fraction(1, 2), Fraction(1, 4), Fraction(1, 1), 'best']
    """
    from ..checker.expressions.parsing import exact_number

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
    """
    choice = read_rho0_block_size(rho0_block_size)
    kept = _largest(curves.design) >= (choice if isinstance(choice, int) else 2)
    if isinstance(choice, Fraction):
        kept &= _fraction_of(curves.design["r"], choice) <= _largest(curves.design)
    if not kept.any():
        raise InputError("the rho0 block size must be from 2 to r, and at most n/2, at some point")
    return [_curve(curves, name, kept, choice) for name in curves.curves if name in _BLOCKS]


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


def _weights(curves: AmseCurves, name: str) -> np.ndarray:
    """The target in the top-two and the max-only shape and log scale of a model with α = 1."""
    alpha = np.broadcast_to(np.asarray(curves.model.alpha, float), curves.design["r"].shape)
    zero = np.zeros_like(alpha)
    shape, scale = (alpha, zero) if curves.target == "shape" else (zero, 1 / alpha)
    if curves.period:
        shape = np.log(-np.log1p(-1 / curves.period)) / alpha
    parts = (shape, zero, zero, scale) if name == "botw" else (shape, scale, zero, zero)
    return np.stack(parts, axis=-1)


def _rho(curves: AmseCurves) -> Rho:
    return parse_rho(curves.model.rho if isinstance(curves.model, MoriModel) else "iid")


def _curve(curves: AmseCurves, name: str, kept: np.ndarray, choice: Any) -> ComputedCurve:
    design, known = {key: it[kept] for key, it in curves.design.items()}, curves.curves[name]
    setting = _rho(curves), _weights(curves, name)[kept], design["n"], design["r"]

    def moments(inner: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        shift, noise = added_error(*setting, inner, _BLOCKS[name])
        bias, variance = known.bias[kept], known.variance[kept] + noise
        if curves.target != "scale":
            return bias + shift, variance
        if shift.max() > _MAX_LOG_FACTOR:
            raise InputError("at so small an alpha, estimating rho0 puts the scale out of range")
        # The scale's error is relative, and a wrong correction multiplies the scale.
        return bias * np.exp(shift) + np.expm1(shift), variance * np.exp(2 * shift)

    candidates = _candidates(_largest(design))
    bias, variance = moments(candidates)
    errors = bias**2 + variance
    least = errors.argmin(axis=0), np.arange(kept.sum())
    inner = best = candidates[least]
    cancels = abs(bias[least]) < abs(known.bias[kept]) / 2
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
