"""The AMSE with ρ₀ estimated, on the AMSE plot and as text."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from ..theory import ComputedCurve
from ..theory.mse.estimated_rho0 import SMALLEST_TRUSTED, ComputedMinima
from .style import ESTIMATOR_STYLES, GREY

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["add_computed"]
__dir__ = __all__.copy

_LOOK: dict[str, Any] = {"linewidth": 0.9, "marker": "D", "markersize": 3.5}
_FAINT: dict[str, Any] = {"linewidth": 0.9, "alpha": 0.3}


def add_computed(ax: "Axes", computed: Sequence[ComputedCurve]) -> "Axes":
    """Add the curves of `theory.computed_curves` to the axes of `plot_amse`."""
    for curve in computed:
        along, colour = curve.design[curve.axis], ESTIMATOR_STYLES[curve.estimator]["color"]
        trusted = curve.rho0_block_size >= SMALLEST_TRUSTED
        every = 0.06 if trusted.sum() > 20 else 1
        ax.plot(along[trusted], curve.amse[trusted], color=colour, markevery=every, **_LOOK)
        if not trusted.all():
            ax.plot(along, curve.amse, color=colour, **_FAINT)
    for curve in computed[:1]:
        ax.plot([], [], color=GREY, label=f"ρ₀ estimated, {curve.rule}", **_LOOK)
        if (curve.rho0_block_size < SMALLEST_TRUSTED).any():
            ax.plot([], [], color=GREY, label=f"r′ < {SMALLEST_TRUSTED}: a rough guide", **_FAINT)
    ax.legend(frameon=False, fontsize="small", handlelength=3)
    return ax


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
            *(f"{name:<18}{_least(it.least)}" for name, it in minima.items()),
            f"\nthe best r′, sought from {SMALLEST_TRUSTED} to r:",
            *(f"{name:<18}{_best(it.best, axis)}" for name, it in minima.items()),
        ]
    )


def _least(point: dict[str, Any]) -> str:
    numbers = "".join(f"{point[key]:>13.6g}" for key in ("amse", "bias", "variance"))
    inner = point["rho0_block_size"]
    notes = {
        f"r′ = {inner}": True,
        "so small an r′ gives a rough guide only": inner < SMALLEST_TRUSTED,
        f"{point['end']} end of those searched": point["end"],
    }
    return f"{numbers}  {point['at']:.15g}{_notes(notes)}"


def _best(point: dict[str, Any], axis: str) -> str:
    notes = {
        "r′ is on a bound": point["on_bound"],
        "two biases cancel there, so do not tune to it": point["cancels_bias"],
    }
    place = f"r′ = {point['rho0_block_size']} at {axis} = {point[axis]:.15g}"
    return f"{place}, AMSE {point['amse']:.6g}{_notes(notes)}"


def _notes(notes: dict[str, Any]) -> str:
    text = "; ".join(note for note, applies in notes.items() if applies)
    return f" ({text})" if text else ""
