"""The AMSE plot."""

from typing import TYPE_CHECKING

from ..model import parse_rho
from ..theory import AmseCurves, IidModel
from .style import ESTIMATOR_STYLES, axes_or_new

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_SYMBOLS = {"n": "n", "r": "r", "k": "k", "alpha": "α", "c": "c", "tau_bar": r"$\bar\tau$"}
_AXES = {"n": "series length", "r": "block size", "k": "number of blocks", "alpha": "shape"}


def describe_setting(curves: AmseCurves) -> str:
    """The model, and all that stays fixed along the curves."""
    model = curves.model
    fixed = {key: it[0] for key, it in curves.design.items() if (it == it[0]).all()}
    fixed |= {key: it for key, it in vars(model).items() if key in _SYMBOLS and key != curves.axis}
    name = "iid" if isinstance(model, IidModel) else f"Mori, ρ = {parse_rho(model.rho).name[:30]}"
    values = (f"{_SYMBOLS[key]} = {float(value):.10g}" for key, value in fixed.items())
    return ", ".join((name, *values))


def plot_amse(curves: AmseCurves, ax: "Axes | None" = None) -> "Axes":
    """Draw each estimator's AMSE."""
    ax, along = axes_or_new(ax), curves.design[curves.axis]
    for name, curve in curves.curves.items():
        marker = "o" if len(along) < 8 else None
        ax.plot(along, curve.amse, marker=marker, **ESTIMATOR_STYLES[name])
    ax.set(
        xlabel=f"{_AXES.get(curves.axis, '')} {_SYMBOLS[curves.axis]}".strip(),
        ylabel=f"AMSE of the {curves.target}",
        xscale="log" if curves.axis in ("n", "r", "k") else "linear",
        yscale="log",
    )
    ax.set_title(describe_setting(curves), fontsize="medium")
    ax.legend(frameon=False, fontsize="small", handlelength=3)
    return ax
