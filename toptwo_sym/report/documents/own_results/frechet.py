"""The report's sections on the Fréchet fit: constants, return levels, block sizes and limits."""

from typing import TYPE_CHECKING

import numpy as np
import sympy as sp

from .... import study, theory
from ....theory import IidModel, MoriModel
from ....theory.printing import to_latex, to_text
from ...plots.amse import plot_amse
from ...plots.style import ESTIMATOR_STYLES, axes_or_new, new_figure
from .section import Section

if TYPE_CHECKING:
    from matplotlib.axes import Axes


_MATRICES = {
    r"\mathrm{TT,db}": ("top-two", "disjoint"),
    r"\mathrm{TT,sb}": ("top-two", "sliding"),
    r"\max,\mathrm{db}": ("max", "disjoint"),
    r"\max,\mathrm{sb}": ("max", "sliding"),
    r"\max,\mathrm{ab}": ("all-block-maxima", "sliding"),
}
_RIVALS = {"top-two": "top-two-sliding", "max": "max-sliding", "botw": "botw"}
_MODELS = ("pareto", "armax:0.5", "ar:0.5", "mori:linear:0.5")
_DISTRIBUTIONS = ("pareto:2", "frechet:2", "burr:1.5,2", "gpd:0.25", "1/2 + atan(x)/pi")


def sections() -> list[Section]:
    builders = (_constants, _return_levels, _combination, _optimum, _distributions, _limits)
    return [build() for build in builders]


def _constants() -> Section:
    formulas, table = [], []
    for name, (estimator, blocks) in _MATRICES.items():
        choice = {"estimator": estimator, "blocks": blocks}
        exact, digits = (
            theory.exact("covariance", **choice),
            theory.evaluate("covariance", digits=12, **choice),
        )
        entries = {"11": (0, 0), "12": (0, 1), "22": (1, 1)}
        formulas += [
            rf"\Sigma^{{{name}}}_{{{key}}} = {_unnested(exact[at])}" for key, at in entries.items()
        ]
        label = estimator if estimator == "all-block-maxima" else f"{estimator}, {blocks}"
        table.append(
            {"estimator": label} | {f"Σ{key}": str(digits[i][j]) for key, (i, j) in entries.items()}
        )
    text = (
        "The five matrices of Remark 5.4 at α = 1. For another α, multiply Σ11 by α² and divide "
        "Σ22 by α². Print one with: toptwo eval covariance --exact --alpha alpha"
    )
    return Section("constants", "Exact constants for independence", text, formulas, table)


def _unnested(fraction: sp.Expr) -> str:
    """A long numerator stands beside its denominator, so that it can break across lines."""
    top, bottom = sp.fraction(fraction)
    if sp.count_ops(top) < 15:
        return to_latex(fraction)
    return rf"\frac{{1}}{{{to_latex(bottom)}}} \left({to_latex(sp.expand(top))}\right)"


def plot_winners(family: str, ax: "Axes | None" = None) -> "Axes":
    """Which sliding estimator has the least limit variance of the log return level.

    Args:
        family: the family of ρ: `linear`, `power` or `kink`.
        ax: the Matplotlib axes to draw on; a new figure by default.
    """
    from matplotlib.colors import ListedColormap
    from matplotlib.patches import Patch

    ax = axes_or_new(ax)
    rho0, period = np.linspace(0.005, 1, 200), np.geomspace(2, 10_000, 200)
    variances = [
        theory.floats(
            "return-level-variance", family, rho0=rho0, period=period[:, None], estimator=name
        )
        for name in _RIVALS
    ]
    styles = [ESTIMATOR_STYLES[key] for key in _RIVALS.values()]
    colours = ListedColormap([style["color"] for style in styles])
    winners = np.argmin(variances, axis=0)
    ax.pcolormesh(
        rho0, period, winners, cmap=colours, vmin=-0.5, vmax=2.5, alpha=0.75, rasterized=True
    )
    ax.set(
        xlabel="ρ₀", ylabel="return period T", yscale="log", xlim=(0, 1), title=f"{family} family"
    )
    patches = [Patch(facecolor=it["color"], alpha=0.75, label=it["label"]) for it in styles]
    ax.legend(handles=patches, fontsize="small", loc="upper center", framealpha=1)
    return ax


def _return_levels() -> Section:
    figure, axes = new_figure(1, 3, size=(3.6, 3.3))
    for family, ax in zip(("linear", "power", "kink"), axes[0], strict=True):
        plot_winners(family, ax)
    table = [
        {"ρ": rho}
        | {
            name: f"{theory.floats('return-level-variance', rho, estimator=name):.3f}"
            for name in (*_RIVALS, "blend", "best")
        }
        for rho in ("iid", "kink:0.8", "kink:0.5", "power:2", "linear:0.5")
    ]
    text = (
        "The top-two and max-only estimators are jointly normal in the limit (toptwo eval "
        "joint-covariance). That gives the law of every return-level estimator, also of botw, "
        "for which the paper has no theory.\n\n"
        "The table has the limit variance of the log return level for sliding blocks, α = 1 and "
        "T = 100, with ρ₀ known; blend and best are the combinations of the next section. The "
        "map shows which of the paper's three has the least. It holds for every α, and leaves "
        "bias aside."
    )
    formula = (
        r"\log \widehat{\mathrm{RL}} - \log \mathrm{RL} \approx \frac{\log b_T}{\alpha^{2}} "
        r"\left(\hat{\alpha} - \alpha\right) + \frac{\hat{\sigma}}{\sigma_r} - 1"
    )
    return Section(
        "return-levels", "The joint limit law, and return levels", text, [formula], table, figure
    )


def _combination() -> Section:
    table = []
    for model in _MODELS:
        setting = study.Setting(model, 100, 100 * 100)
        for name in ("blend", "best"):
            limit = 1 - theory.floats("best-gain", setting.process.rho, estimator=name)
            row = {"model": model, "mix": name, "in the limit": f"{limit:.3f}"}
            table.append(row)
        for mix in study.compare_mixes(setting):
            row = table[-2 + (mix.estimator == "best")]
            row[f"simulated, ρ₀ {mix.rho0}"] = f"{mix.relative_mse:.3f} ± {mix.standard_error:.3f}"
    text = (
        "The mix best gives the top-two shape and the top-two scale each the weight that "
        "minimises the limit variance of the log return level. The mix blend has one weight for "
        "both. The table has their MSE over that of botw, at r = k = T = 100 from 2,000 series, "
        "with standard errors.\n\n"
        "With ρ known, best can gain much, through large negative weights on the top-two scale. "
        "Those weights also magnify the error of ρ̂₀, and they depend on all of ρ; the last "
        "column takes the kink at ρ̂₀. The gain does not survive that under dependence, so "
        "toptwo fit does not offer these mixes."
    )
    return Section("best-combination", "The best linear combination", text, [], table)


def _optimum() -> Section:
    figure, axes = new_figure(1, 2, size=(5.2, 3.8))
    models: list[IidModel | MoriModel] = [IidModel(5, -1, 1), MoriModel("linear:0.5")]
    table = []
    for label, model, ax in zip(("iid", "Mori"), models, axes[0], strict=True):
        curves = theory.amse_curves(model, n=1000)
        plot_amse(curves, ax)
        table += [
            {
                "model": label,
                "estimator": name,
                "optimal r": f"{it.optimum[0]:.0f}",
                "least AMSE": f"{it.optimum[1]:.4g}",
            }
            for name, it in curves.curves.items()
            if it.optimum
        ]
    text = (
        "With limit variance V and a bias B·r^−τ̄, the AMSE is least at the block size below. "
        "That covers the Mori model and Pareto (τ̄ = 1), and the max-only estimators at any τ̄. "
        "Otherwise the top-two bias has two terms, and toptwo eval optimum-iid finds the lowest "
        "minimum numerically. The table has the best whole r from 2 to n/2.\n\n"
        "A mean over all blocks has the expectation of a single block, so the all block maxima "
        "estimator has the max-only bias and joins the iid curves."
    )
    formulas = [
        r"r^{*} = \left(\frac{2 \bar{\tau} B^{2} n}{V}\right)^{1/(2 \bar{\tau} + 1)}",
        r"\mathrm{AMSE}^{*} = \left(1 + \frac{1}{2 \bar{\tau}}\right) \frac{V r^{*}}{n}",
    ]
    return Section("optimum", "The optimal block size", text, formulas, table, figure)


def _distributions() -> Section:
    tails = map(theory.read_tail, _DISTRIBUTIONS)
    table = [
        {"distribution": tail.name}
        | {key: to_text(it) for key, it in (("α₀", tail.alpha), ("A(u)", tail.rate), ("c", tail.c))}
        | {"τ": to_text(tail.tau) if tail.correction else "any"}
        for tail in tails
    ]
    text = (
        "Expanding −log F at infinity gives α₀, τ and A of Condition 5.1, and with them the "
        "AMSE. The last row is the Cauchy law. Try your own with: toptwo amse --distribution "
        "FORMULA"
    )
    formula = (
        r"-\log F\left(x\right) = C x^{-\alpha_0} \left(1 + D x^{\tau} + \dots\right), \quad "
        r"A\left(u\right) = D \tau u^{\tau}"
    )
    return Section("distributions", "AMSE for a given distribution", text, [formula], table)


def _limits() -> Section:
    figure, axes = new_figure(1, 2, size=(5.2, 3.8))
    burr = theory.amse_curves(IidModel.of("burr:1.5,2"), n=10_000, finite=True)
    mori = theory.amse_curves(MoriModel("kink:0.5"), n=3000, target="scale", finite=True)
    plot_amse(burr, axes[0, 0])
    plot_amse(mori, axes[0, 1], study.noisy_amse(mori))
    table = []
    for model in _MODELS:
        for size in (20, 100):
            noise = study.rho0_noise(
                study.Setting(model, size, 100 * size, rho0_block_size=size // 2)
            )
            ratios = (f"{a:.3f} ± {b:.3f}" for a, b in zip(*noise, strict=True))
            table.append(
                {
                    "model": model,
                    "r": str(size),
                    **dict(zip(("shape", "scale"), ratios, strict=True)),
                }
            )
    text = (
        "The circles replace the first-order bias by the exact bias of the estimator's limit at "
        "that block size, from the exact distribution functions. Where they leave the lines, "
        "the expansion has stopped holding.\n\n"
        "The theory also takes ρ₀ as known, while the paper's study estimates it with r' = r/2. "
        "The table has the variance of the sliding top-two estimator with ρ̂₀ over that with "
        "the true ρ₀, at k = 100 from 2,000 series, with standard errors. A ratio below 1 means "
        "that the error of ρ̂₀ offsets that of the fit. The crosses apply such ratios to the "
        "variance. They leave out the bias of ρ̂₀, which the next section derives."
    )
    return Section("limits", "Where the asymptotics stop holding", text, [], table, figure)
