"""The AMSE plot."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from ..theory import AmseCurves
from .style import BLACK, ESTIMATOR_STYLES, GREY, axes_or_new

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["plot_amse"]
__dir__ = __all__.copy

_SYMBOLS = {"n": "n", "r": "r", "k": "k", "alpha": "α", "c": "c", "tau_bar": r"$\bar\tau$"}
_AXES = {"n": "series length", "r": "block size", "k": "number of blocks", "alpha": "shape"}
_OPTIMUM, _FINITE = "optimal block size", "with the exact bias"
_BOUND = "optimal, on a bound of 2 ≤ r ≤ n/2"
_MARKS: dict[str, dict[str, Any]] = {
    _OPTIMUM: {
        "linestyle": "",
        "marker": "v",
        "markeredgecolor": "white",
        "markersize": 8,
        "zorder": 3,
    },
    _BOUND: {"linestyle": "", "marker": "D", "markeredgecolor": "white", "zorder": 3},
    _FINITE: {"linestyle": "", "marker": "o", "markerfacecolor": "none", "markersize": 4},
}


def describe_setting(curves: AmseCurves) -> str:
    """The model, and all that stays fixed along the curves."""
    model = curves.model
    fixed = {key: it[0] for key, it in curves.design.items() if (it == it[0]).all()}
    fixed |= {
        key: it for key, it in model.settings.items() if key in _SYMBOLS and key != curves.axis
    }
    values = (
        f"{_SYMBOLS[key]} = {float(value):.{10 if key in curves.design else 4}g}"
        for key, value in fixed.items()
    )
    return ", ".join((model.name, *values))


def plot_amse(
    curves: AmseCurves, ax: "Axes | None" = None, noise: Sequence[dict[str, Any]] = ()
) -> "Axes":
    """Draw each estimator's AMSE, with its optimum and exact bias where `curves` has them.

    `noise` is from `study.noisy_amse`.
    """
    ax, along = axes_or_new(ax), curves.design[curves.axis]
    extras = set()
    for name, curve in curves.curves.items():
        style = ESTIMATOR_STYLES[name]
        ax.plot(along, curve.amse, marker="s" if len(along) < 8 else None, **style)
        if curve.finite_amse is not None:
            extras.add(_FINITE)
            ax.plot(
                along,
                curve.finite_amse,
                color=style["color"],
                markevery=0.05 if len(along) > 20 else 1,
                **_MARKS[_FINITE],
            )
        if curve.optimum and along.min() <= curve.optimum[0] <= along.max():
            extras.add(mark := _BOUND if curve.optimum_bound else _OPTIMUM)
            ax.plot(*curve.optimum, color=style["color"], **_MARKS[mark])
    for label in sorted(extras):
        ax.plot([], [], color=GREY, label=label, **_MARKS[label])
    if noise:
        place, values = ([row[key] for row in noise] for key in (curves.axis, "amse"))
        errors = [
            2 * row["variance"] * row["variance_ratio_se"] / row["variance_ratio"] for row in noise
        ]
        ax.errorbar(
            place,
            values,
            errors,
            fmt="x",
            color=BLACK,
            label="top-two, sliding, simulated noise of ρ̂₀",
            zorder=4,
        )
    target = f"log return level, T = {curves.period:g}" if curves.period else curves.target
    ax.set(
        xlabel=f"{_AXES.get(curves.axis, '')} {_SYMBOLS[curves.axis]}".strip(),
        ylabel=f"AMSE of the {target}",
        xscale="log" if curves.axis in ("n", "r", "k") else "linear",
        yscale="log",
    )
    ax.set_title(describe_setting(curves), fontsize="medium")
    ax.legend(frameon=False, fontsize="small", handlelength=3)
    return ax
