"""The AMSE with ρ₀ estimated, on the AMSE plot and as text."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from ..theory import ComputedCurve
from ..theory.as_computed import SMALLEST_TRUSTED
from .style import ESTIMATOR_STYLES, GREY

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["add_computed"]

_LOOK: dict[str, Any] = {"linewidth": 0.9, "marker": "D", "markersize": 3.5}


def add_computed(ax: "Axes", computed: Sequence[ComputedCurve]) -> "Axes":
    """Add the curves of `theory.computed_curves` to the axes of `plot_amse`."""
    for curve in computed:
        along, colour = curve.design[curve.axis], ESTIMATOR_STYLES[curve.estimator]["color"]
        ax.plot(along, curve.amse, color=colour, markevery=0.06 if len(along) > 20 else 1, **_LOOK)
    for curve in computed[:1]:
        ax.plot([], [], color=GREY, label=f"ρ₀ estimated, {curve.rule}", **_LOOK)
    ax.legend(frameon=False, fontsize="small", handlelength=3)
    return ax


def computed_lines(computed: Sequence[ComputedCurve]) -> list[str]:
    """Each curve's least AMSE, and then the best r′."""
    axis = computed[0].axis
    heading = "least AMSE" if len(computed[0].amse) > 1 else "AMSE"
    lines = [
        f"\nWith rho0 estimated, {computed[0].rule}:",
        f"{'estimator':<18}{heading:>13}{'bias':>13}{'variance':>13}  at {axis}",
    ]
    for curve in computed:
        at = curve.amse.argmin()
        numbers = "".join(f"{it[at]:>13.6g}" for it in (curve.amse, curve.bias, curve.variance))
        inner = curve.rho0_block_size[at]
        doubt = f", below {SMALLEST_TRUSTED}: a rough guide" if inner < SMALLEST_TRUSTED else ""
        place = f"{curve.design[axis][at]:g} (r′ = {inner}{doubt})"
        lines.append(f"{curve.estimator:<18}{numbers}  {place}")
    lines.append(f"\nThe best r′, sought from {SMALLEST_TRUSTED} to r:")
    for curve in computed:
        best = curve.optimum()
        lines.append(
            f"{curve.estimator:<18}r′ = {best['rho0_block_size']} at {axis} = {best[axis]:g}, "
            f"AMSE {best['amse']:.6g}{' (on a bound)' * best['on_bound']}"
            + " (by cancelling biases: do not tune to it)"
            * best["cancels_bias"]
        )
    return lines
