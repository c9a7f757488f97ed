"""The figures by number: what each shows, and what it needs."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from ....errors import InputError, choose
from ....study import Results, paper_experiments
from . import derived, simulated
from .panels import Grid


@dataclass(frozen=True)
class PaperFigure:
    """`build` gives the panels; for a simulated figure it takes the experiment's results.

    Args:
        title: what the figure shows.
        simulated: whether it needs a simulation study.
        build: gives the panels.
        note: a remark that goes with it.
    """

    title: str
    simulated: bool
    build: Callable[..., Grid]
    note: str = ""


def _theory(title: str, build: Callable[..., Grid], *notes: str) -> PaperFigure:
    return PaperFigure(title, False, build, " ".join(notes))


def _study(title: str, build: Callable[..., Grid], *notes: str) -> PaperFigure:
    return PaperFigure(title, True, build, " ".join(notes))


_MORI = "Example 4.12 with ρ(η) = ρ₀(1 − η) and α = 1."
_PRINTED = (
    "Crosses follow the printed B′(f₁) of Section B.3 for top-two, and the printed (4.15) for the "
    "max-only scale. The paper's own figure may not have used these."
)
_RELATIVE = "Relative MSE is against max, disjoint."
_AR = (
    "The AR model is as written in Section 6. The paper's statements on it hold under the margin "
    "of xtremes instead; see sec-6.2/minimum-ar."
)
_EXPANSIONS = (
    "Points are simulated. Lines are the expansions of Remark 5.5, which omit the bias of order "
    "1/k; the line of all block maxima is our own."
)
_HEAT = "Red: the estimator in the denominator is better. A dot: the 95% interval includes 1."

FIGURES = {
    "2.1": _theory(
        "Examples of ρ",
        derived.rho_functions,
        "Linear and kink (ARMAX) have ρ₀ = 0.6. The power function's c = 0.4 is read as ρ₀, which "
        "is the exponent 2.5, since Example 2.4 needs an exponent above 1.",
    ),
    "3.1": _theory("The shape ratio ϖ and its derivative", derived.shape_ratio),
    "4.1": _theory(
        "Limit variance of shape and scale",
        derived.variances,
        "Right of a crossing, top-two has the smaller scale variance. "
        "The printed crossings are those in the text of Remark 4.11.",
    ),
    "4.2": _theory(
        "Limit bias in the Mori model",
        derived.mori_biases,
        "Example 4.12 with λ₁ = 1. Disjoint and sliding blocks have the same bias.",
        _PRINTED,
    ),
    "4.3": _theory(
        "AMSE of the shape in the Mori model",
        partial(derived.mori_amse_by_block_size, "shape"),
        _MORI,
        "Crosses follow the printed B′(f₁) of Section B.3. The paper's own figure may not have "
        "used it.",
    ),
    "5.1": _theory(
        "AMSE of the shape for independent values",
        derived.iid_amse,
        "Remark 5.5 with α = 5, c = −1 and τ̄ = 1, unless on the axis. "
        "The middle row takes the least AMSE over r = 2, 3, …, n/2.",
    ),
    "6.1": _study(
        "Shape and return level at a fixed block size", simulated.shape_and_return_level, _RELATIVE
    ),
    "6.2": _study("Shape at a fixed series length", simulated.fixed_length, _AR),
    "6.3": _study(
        "Estimation errors against circular bootstrap errors",
        simulated.bootstrap,
        "Histograms and kernel densities. "
        "Bootstrap errors are centred on the estimate from the circular sample.",
    ),
    "G.1": _study(
        "Simulation against theory at a fixed block size",
        partial(simulated.decomposition, r=100, theory=True),
        _EXPANSIONS,
    ),
    "G.2": _study(
        "Simulation against theory at a fixed series length",
        partial(simulated.decomposition, r=None, theory=True),
        _EXPANSIONS,
    ),
    "G.3": _theory(
        "AMSE in the Mori model at a fixed series length",
        partial(derived.mori_amse_by_block_size, "shape", "scale"),
        _MORI,
        _PRINTED,
    ),
    "G.4": _theory(
        "AMSE in the Mori model at a fixed block size", derived.mori_amse_by_blocks, _MORI, _PRINTED
    ),
    "G.5": _study(
        "Simulated against limit variance in the Mori model",
        partial(simulated.mori_against_theory, statistic="variance"),
        _MORI,
        "Points are simulated. Lines are the limits, which omit the noise of estimating ρ₀.",
    ),
    "G.6": _study(
        "Simulated against limit bias in the Mori model",
        partial(simulated.mori_against_theory, statistic="bias"),
        _MORI,
        "Points are simulated. Lines are the limits, which omit the bias of order 1/k and that of "
        "estimating ρ₀. The simulation is too coarse to tell the two max-only scale lines apart by "
        "their level.",
        _PRINTED,
    ),
    "G.7": _study(
        "Bias correction with the estimated and the true ρ₀",
        simulated.oracle_correction,
        "ρ₀ is estimated from blocks of size r′ = r/2.",
        _RELATIVE,
    ),
    "G.8": _study(
        "Variance of the scale",
        simulated.scale_variance,
        "Each estimate is divided by the true scale of the block maximum.",
    ),
    "G.9": _study("Shape at three block sizes: iid", simulated.further_block_sizes, _RELATIVE),
    "G.10": _study("Shape at three block sizes: AR(0.5)", simulated.further_block_sizes, _RELATIVE),
    "G.11": _study(
        "Shape in the AR and ARMAX models",
        partial(simulated.further_models, target="shape"),
        _RELATIVE,
        _AR,
    ),
    "G.12": _study(
        "Return level in the AR and ARMAX models",
        partial(simulated.further_models, target=100),
        _RELATIVE,
        _AR,
    ),
    "G.13": _study("Return levels for three periods", simulated.further_periods, _RELATIVE),
    "G.14": _study(
        "Bias, variance and MSE at a fixed series length",
        partial(simulated.decomposition, r=None, theory=False),
        _AR,
    ),
    "G.15": _study("Ratios of the shape's MSE over r and k: iid", simulated.heat_maps, _HEAT),
    "G.16": _study(
        "Ratios of the shape's MSE over r and k: AR(0.5)", simulated.heat_maps, _HEAT, _AR
    ),
}
"""In the paper's order. The simulated figure N comes from the experiment `fig-N`."""


def _holds(study: Results | None, number: str) -> bool:
    """Whether the study has the figure's experiment, and not just a grid of that name."""
    stored = study.experiments.get(f"fig-{number}") if study else None
    if stored is None:
        return False
    [wanted] = paper_experiments(stored.name)
    bootstrapped = bool(stored.bootstrap_runs) >= bool(wanted.bootstrap_runs)
    return bootstrapped and (stored.settings, stored.periods) == (wanted.settings, wanted.periods)


def drawable_figures(study: Results | None = None) -> list[str]:
    """The theory figures, and the simulated ones whose results the study holds.

    Args:
        study: the results of `study.load_study`, for the simulated figures.
    """
    return [key for key, figure in FIGURES.items() if not figure.simulated or _holds(study, key)]


def checked_number(number: str, study: Results | None) -> str:
    """The key in `FIGURES` for a spelling such as `g.3` or `fig-G.3`, if it can be drawn."""
    number = str(number).strip().upper().removeprefix("FIG-")
    if number == "7.1":
        raise InputError("Figure 7.1 shows station data; analyse those with `toptwo fit`")
    choose("figure", number, FIGURES)
    if number not in drawable_figures(study):
        lack = "which this study lacks" if study else "and no study is given"
        raise InputError(
            f"Figure {number} needs simulation results, {lack}; "
            f"run `toptwo simulate fig-{number}`, then pass `--study study-fig-{number}`"
        )
    return number


def figure_panels(number: str, study: Results | None = None) -> Grid:
    """A figure's panels, row by row, for `plot_panel`.

    Args:
        number: a key of `FIGURES`, such as `4.1`.
        study: the results of `study.load_study`, for the simulated figures.
    """
    number = checked_number(number, study)
    figure = FIGURES[number]
    if study and figure.simulated:
        return figure.build(simulated.Simulated(study, f"fig-{number}"))
    return figure.build()
