"""The report's section on what estimating ρ₀ does to Example 4.12."""

import numpy as np

from .... import study, symbolic, theory
from ....study.estimated_rho0 import ALLOWANCE, STANDARD_ERRORS, compare_mse
from ....theory import MoriModel
from ....theory.printing import to_latex
from ...plots.amse import add_computed, plot_amse
from ...plots.style import ESTIMATOR_STYLES, axes_or_new, new_figure
from .section import Section

_RHO, _SIZE, _BLOCKS, _SERIES = "linear:0.2", 40, 1000, 1000


def shape_biases(rho0: np.ndarray) -> dict[str, np.ndarray]:
    """The limit of r times the shape's bias at α = 1: ρ₀ known, r′ = r/2, and max-only."""

    def at(name: str, **settings: object) -> np.ndarray:
        return theory.floats(name, "linear", rho0=rho0, **settings)

    known, maximum = (at("abias-mori", block_size=1, estimator=it) for it in ("top-two", "max"))
    added = 2 * at("pi-hat-bias") * at("rho0-response")[..., 0]
    return {"known": known[..., 0], "estimated": known[..., 0] + added, "max": maximum[..., 0]}


def _figure(rho0: np.ndarray, biases: dict[str, np.ndarray]) -> object:
    figure, axes = new_figure(1, 2, size=(5.2, 3.8))
    ax, top_two = axes_or_new(axes[0, 0]), ESTIMATOR_STYLES["top-two-sliding"]["color"]
    ax.plot(rho0, biases["max"], "-.", color=ESTIMATOR_STYLES["max-sliding"]["color"], label="max")
    ax.plot(rho0, biases["known"], color=top_two, label="top-two, ρ₀ known")
    ax.plot(rho0, biases["estimated"], "--", color=top_two, label="top-two, ρ₀ estimated, r′ = r/2")
    ax.set(xlabel="ρ₀", ylabel="r times the bias of the shape")
    ax.set_title("Mori, any ρ, α = 1, large r", fontsize="medium")
    ax.legend(frameon=False, fontsize="small")
    curves = theory.amse_curves(MoriModel(_RHO), n=_SIZE * _BLOCKS, r=np.arange(20, 121, 2))
    add_computed(plot_amse(curves, axes[0, 1]), theory.computed_curves(curves, "r/2"))
    axes[0, 1].set(xscale="linear", yscale="linear")
    return figure


def _table() -> list[dict[str, str]]:
    setting = study.Setting(f"mori:{_RHO}", _SIZE, _SIZE * _BLOCKS, rho0_block_size=_SIZE // 2)
    estimates = study.replicate(setting, _SERIES)
    return [
        {
            "target": row.target,
            "estimator": row.estimator,
            "AMSE, ρ₀ known": f"{1e3 * row.paper:.2f}",
            "AMSE, ρ₀ estimated": f"{1e3 * row.computed:.2f}",
            "simulated MSE": f"{1e3 * row.simulated:.2f} ± {1e3 * row.standard_error:.2f}",
            "within the allowance": "yes" if row.allows(row.computed) else "no",
        }
        for target in ("shape", "scale", "return-level")
        for row in compare_mse(estimates, target)
        if row.estimator != "top-two-disjoint"
    ]


def section() -> Section:
    rho0 = np.linspace(0, 0.999, 1000)
    biases, example = shape_biases(rho0), shape_biases(np.array(0.2))
    reversed_up_to = rho0[abs(biases["estimated"]) > abs(biases["max"])].max()
    text = (
        "This is a limit of Example 4.12, not an error in Corollary 4.10. The corollary assumes "
        "that √k times the error of ρ̂₀ vanishes. In the Mori model π̂(1) of (4.11) has the bias "
        "below, so that fails when λ₁ > 0 and r′ = o(r), for ρ₀ < 1. The example's bias and AMSE "
        "are then those of an estimator that knows ρ₀. The paper's simulations estimate ρ₀, and "
        "are not affected.\n\n"
        f"At ρ₀ = 0.2, r times the shape's bias tends to {example['known']:.3f} with ρ₀ known, to "
        f"{example['estimated']:.3f} with r′ = r/2, and to {example['max']:.3f} for max-only. The "
        f"advantage in bias reverses for ρ₀ below {reversed_up_to:.2f}; for larger ρ₀, estimating "
        "it lowers the shape's bias. Top-two keeps its smaller variance, so it still wins for "
        "long blocks. The scale suffers more than the shape, and botw does not use that scale. "
        "Under independence the bias of π̂(1) points above 1, where the cap removes it.\n\n"
        f"The table has 1,000 times the errors for {_RHO} at r = {_SIZE}, k = {_BLOCKS:,} and "
        f"r′ = r/2, from {_SERIES:,} series, with T = 100 and the return level on the log scale. "
        f"The allowance is {ALLOWANCE:.0%} of the AMSE plus {STANDARD_ERRORS} standard errors. "
        "Draw your own with: toptwo amse --rho R --rho0-block-size r/2"
    )
    formula = r"r' \left(E \hat{\pi}(1) - \rho_0\right) \to " + to_latex(symbolic.pi_hat_bias())
    title = "Example 4.12 when ρ₀ is estimated"
    return Section("estimated-rho0", title, text, [formula], _table(), _figure(rho0, biases))
