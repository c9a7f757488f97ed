"""The lowest point of each AMSE curve, as text and as JSON."""

from typing import Any

from ..theory.mse.curve import Curve
from ..theory.mse.frechet import AmseCurves
from ..theory.mse.minimum import Minimum


def minima_json(curves: AmseCurves) -> dict[str, Any]:
    """`optima` over all usable block sizes; `least` and `finite_least` within the range."""
    named = curves.curves.items()
    optima = {
        name: {"r": it.optimum[0], "amse": it.optimum[1], "bound": it.optimum_bound}
        for name, it in named
        if it.optimum
    }
    result = {"optima": optima, "least": {name: _fields(it.least) for name, it in named}}
    if _has_finite(curves):
        result["finite_least"] = {name: _fields(it.finite_least) for name, it in named}
    return result


def minima_text(curves: AmseCurves) -> str:
    """A table of the least AMSE, and a second one with the exact bias if that was asked for."""
    head = least_heading(curves.axis, len(curves.design[curves.axis]))
    named = curves.curves.items()
    lines = [head, *(least_line(name, it.least) + _beyond(it) for name, it in named)]
    if _has_finite(curves):
        lines += ["", "with the exact bias at each block size (--finite):", head]
        lines += [least_line(name, it.finite_least) for name, it in named]
    return "\n".join(lines)


def _has_finite(curves: AmseCurves) -> bool:
    return any(it.finite_bias is not None for it in curves.curves.values())


def _fields(point: Minimum | None) -> dict[str, Any] | None:
    return point._asdict() if point else None


def least_heading(axis: str, points: int) -> str:
    heading = "least AMSE" if points > 1 else "AMSE"
    return f"{'estimator':<18}{heading:>13}{'bias':>13}{'variance':>13}  at {axis}"


def least_line(name: str, point: Minimum | None) -> str:
    if point is None:
        return f"{name:<18}  undefined: blocks this small have negative values too often"
    numbers = "".join(f"{it:>13.6g}" for it in (point.amse, point.bias, point.variance))
    end = f" ({point.end} end of the range)" if point.end else ""
    return f"{name:<18}{numbers}  {point.at:.15g}{end}"


def _beyond(curve: Curve) -> str:
    """The optimum over all usable sizes, where it adds something."""
    point = curve.least
    if not curve.optimum or (point and point.at == curve.optimum[0] and not point.end):
        return ""
    bound = f", the {curve.optimum_bound} bound" if curve.optimum_bound else ""
    return f" (best usable r: {curve.optimum[0]:.15g}{bound})"
