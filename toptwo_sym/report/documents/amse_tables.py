"""The lowest point of each AMSE curve, as text and as JSON."""

from typing import Any

import numpy as np

from ...theory.mse.curve import Curve
from ...theory.mse.estimated_rho0 import SMALLEST_TRUSTED, ComputedMinima
from ...theory.mse.frechet import AmseCurves
from ...theory.mse.gev import BLOCKS, GevCurves
from ...theory.mse.gev_moments import VALUES_PER_RANK
from ...theory.mse.minimum import Minimum
from ...theory.mse.simulated import SEED
from ...theory.printing import to_text

_NAME_WIDTH = 18  # at least


def minima_json(curves: AmseCurves) -> dict[str, Any]:
    """`optima` over all usable block sizes; `least` and `finite_least` within the range."""
    named = curves.curves.items()
    optima = {
        name: {"r": it.optimum[0], "amse": it.optimum[1], "bound": it.optimum_bound}
        for name, it in named
        if it.optimum
    }
    result: dict[str, Any] = {
        "model": curves.model.description,
        "bias": _kind_of_bias(curves),
        "year": curves.year,
        "warnings": curves.warnings,
        "optima": optima,
        "least": {name: _fields(it.least) for name, it in named},
    }
    if _has_finite(curves):
        result["finite_least"] = {name: _fields(it.finite_least) for name, it in named}
    return result


def minima_text(curves: AmseCurves) -> str:
    """A table of the least AMSE, and a second one with the exact bias if that was asked for."""
    width = max(_NAME_WIDTH, *map(len, curves.curves))
    head = _heading(curves.axis, len(curves.design[curves.axis]), width)
    named = [(name.ljust(width), curve) for name, curve in curves.curves.items()]
    lines = [head, *(_line(name, it.least) + _usable_optimum(it) for name, it in named)]
    lines += [f"model: {curves.model.description}; bias: {_kind_of_bias(curves)}"]
    if curves.year:
        lines += [f"the level of {curves.period:g} years of {curves.year:g} values, for every r"]
    if errors := [_error_at_least(curves, it) for _, it in named if it.band and it.least]:
        lines += [f"the standard error of each bias above is at most {max(errors):.2g}"]
    if _has_finite(curves):
        lines += ["", "with the exact bias at each block size (--finite):", head]
        lines += [_line(name, it.finite_least) for name, it in named]
    return "\n".join(lines)


def _kind_of_bias(curves: AmseCurves) -> str:
    return f"simulated, seed {SEED}" if curves.model.is_simulated else "leading term in r"


def _error_at_least(curves: AmseCurves, curve: Curve) -> float:
    """The standard error of the bias at the lowest point."""
    assert curve.least and curve.bias_se is not None
    along = curves.design[curves.axis]
    return float(curve.bias_se[abs(along - curve.least.at).argmin()])


def _has_finite(curves: AmseCurves) -> bool:
    return any(it.finite_bias is not None for it in curves.curves.values())


def _fields(point: Minimum | None) -> dict[str, Any] | None:
    return point._asdict() if point else None


def _heading(axis: str, points: int, width: int = _NAME_WIDTH) -> str:
    heading = "least AMSE" if points > 1 else "AMSE"
    return f"{'estimator':<{width}}{heading:>13}{'bias':>13}{'variance':>13}  at {axis}"


def _line(name: str, point: Minimum | None) -> str:
    if point is None:
        return f"{name:<{_NAME_WIDTH}}  undefined: blocks this small have negative values too often"
    numbers = "".join(f"{it:>13.6g}" for it in (point.amse, point.bias, point.variance))
    end = f" ({point.end} end of the range)" if point.end else ""
    return f"{name:<{_NAME_WIDTH}}{numbers}  {point.at:.15g}{end}"


def _usable_optimum(curve: Curve) -> str:
    """The optimum over all usable sizes, where it adds something."""
    point = curve.least
    if not curve.optimum or (point and point.at == curve.optimum[0] and not point.end):
        return ""
    bound = f", the {curve.optimum_bound} bound" if curve.optimum_bound else ""
    return f" (best usable r: {curve.optimum[0]:.15g}{bound})"


def computed_json(minima: dict[str, ComputedMinima], rule: str) -> dict[str, Any]:
    return {
        "rule": rule,
        "least": {name: it.least for name, it in minima.items()},
        "best": {name: it.best for name, it in minima.items()},
    }


def computed_text(minima: dict[str, ComputedMinima], rule: str, axis: str) -> str:
    """A table of the lowest points, and then the best r′."""
    return "\n".join(
        [
            f"\nas computed, with rho0 estimated ({rule}):",
            f"{'estimator':<18}{'AMSE':>13}{'bias':>13}{'variance':>13}  at {axis}",
            *(f"{name:<{_NAME_WIDTH}}{_computed_line(it.least)}" for name, it in minima.items()),
            f"\nthe best r′, sought from {SMALLEST_TRUSTED} to r:",
            *(
                f"{name:<{_NAME_WIDTH}}{_best_size_line(it.best, axis)}"
                for name, it in minima.items()
            ),
        ]
    )


def _computed_line(point: dict[str, Any]) -> str:
    numbers = "".join(f"{point[key]:>13.6g}" for key in ("amse", "bias", "variance"))
    inner = point["rho0_block_size"]
    notes = {
        f"r′ = {inner}": True,
        "so small an r′ gives a rough guide only": inner < SMALLEST_TRUSTED,
        f"{point['end']} end of those searched": point["end"],
    }
    return f"{numbers}  {point['at']:.15g}{_notes(notes)}"


def _best_size_line(point: dict[str, Any], axis: str) -> str:
    notes = {
        "r′ is on a bound": point["on_bound"],
        "two biases cancel there, so do not tune to it": point["cancels_bias"],
    }
    place = f"r′ = {point['rho0_block_size']} at {axis} = {point[axis]:.15g}"
    return f"{place}, AMSE {point['amse']:.6g}{_notes(notes)}"


def _notes(notes: dict[str, Any]) -> str:
    text = "; ".join(note for note, applies in notes.items() if applies)
    return f" ({text})" if text else ""


def gev_minima_json(curves: GevCurves) -> dict[str, Any]:
    """The tail, the lowest point of each curve, and the best m for each kind of blocks."""
    tail, best = curves.tail, {blocks: curves.best(blocks) for blocks in BLOCKS}
    return {
        "family": "gev",
        "tail": {"name": tail.name, "xi": float(tail.xi), "tau_bar": float(tail.tau_bar)},
        "least": {
            f"top-{top}-{blocks}": it.least._asdict() if it.least else None
            for (top, blocks), it in curves.curves.items()
        },
        "best": {blocks: {"top": top, **it._asdict()} for blocks, (top, it) in best.items()},
    }


def gev_minima_text(curves: GevCurves) -> str:
    tail = curves.tail
    rate = f"A(r) = {to_text(tail.rate)}" if tail.tau_bar else "A(r) falls slower than any power"
    lines = [
        f"GEV fit to iid {tail.name}: ξ = {to_text(tail.xi)}, {rate}",
        f"AMSE of {curves.target.label}, where r >= {VALUES_PER_RANK}m",
        _heading(curves.axis, len(curves.design[curves.axis])),
    ]
    for (top, blocks), curve in curves.curves.items():
        name = f"top-{top}-{blocks}"
        lines.append(
            _line(name, curve.least) if curve.least else f"{name:<{_NAME_WIDTH}}  r is too small"
        )
    for blocks in BLOCKS:
        top, point = curves.best(blocks)
        lines.append(f"best for {blocks} blocks: m = {top} at {curves.axis} = {point.at:.15g}")
    if (
        curves.target.name == "return-level"
        and not curves.target.year
        and np.ptp(curves.design["r"])
    ):
        lines.append("Each r has its own level here; --year 365 compares them on the same one.")
    if tail.tau_bar < 1:
        lines.append(
            "A(r) falls slowly, so in short blocks the true MSE can differ twofold or more."
        )
    return "\n".join(lines)
