"""The experiments of Section 6 and Appendix G, named after their figures, and one of our own.

The text gives the ranges of r and k but not the points within them; those are ours.
"""

from collections.abc import Iterable
from itertools import product
from math import ceil

from ..errors import choose
from ..processes.checks import whole_number
from .design import MAX_REPLICATIONS, Experiment, GevSetting, Setting

PAPER_REPLICATIONS = 1000
SIZES = (25, 50, 100, 150, 200, 300, 400, 500)
"""The numbers of blocks at a fixed block size, and both axes of the heat maps."""
BLOCK_SIZES_AT_FIXED_LENGTH = (5, 10, 15, 20, 25, 30, 40, 50, 60, 70, 80, 90, 100)

EXPERIMENTS = {
    "fig-6.1": "Shape and return level at r = 100: iid and AR(0.5)",
    "fig-6.2": "Shape at n = 10,000: iid and AR(0.5)",
    "fig-6.3": "Errors against circular bootstrap errors: AR(0.5), alpha = 3, k = r = 100",
    "fig-G.1": "Bias, variance and MSE against theory at r = 100: iid",
    "fig-G.2": "Bias, variance and MSE against theory at n = 10,000: iid",
    "fig-G.5": "Variance against theory over rho0: Mori model",
    "fig-G.6": "Bias against theory over rho0: Mori model",
    "fig-G.7": "Estimated against oracle bias correction: iid and ARMAX",
    "fig-G.8": "Variance of the scale at r = 100: iid and AR",
    "fig-G.9": "Shape at r = 50, 100 and 200: iid",
    "fig-G.10": "Shape at r = 50, 100 and 200: AR(0.5)",
    "fig-G.11": "Shape at r = 100: AR and ARMAX",
    "fig-G.12": "Return level at r = 100: AR and ARMAX",
    "fig-G.13": "Return levels for T = 50, 100 and 200: AR(0.5)",
    "fig-G.14": "Bias, variance and MSE at n = 10,000: iid, AR(0.5) and ARMAX(0.5)",
    "fig-G.15": "Heat map over r and k: iid",
    "fig-G.16": "Heat map over r and k: AR(0.5)",
}
"""The title of each of the paper's experiments."""
OWN_EXPERIMENTS = {
    "gev": "Ours, and not in `all`: GEV fits under any tail, with and without a season"
}

_IID, _AR_HALF = ["pareto"], ["ar:0.5"]
_AR, _ARMAX = ([f"{family}:{beta}" for beta in (0.2, 0.5, 0.8)] for family in ("ar", "armax"))
_MORI = [f"mori:linear:{tenths / 10}" for tenths in range(11)]


def _fixed_size(
    models: list[str], sizes: Iterable[int] = (100,), blocks: Iterable[int] = SIZES
) -> tuple[Setting, ...]:
    return tuple(Setting(model, r, r * k) for model in models for r in sizes for k in blocks)


def _fixed_length(models: list[str]) -> tuple[Setting, ...]:
    return tuple(Setting(model, r, 10_000) for model in models for r in BLOCK_SIZES_AT_FIXED_LENGTH)


_SETTINGS = {
    "fig-6.1": lambda: _fixed_size(_IID + _AR_HALF),
    "fig-6.2": lambda: _fixed_length(_IID + _AR_HALF),
    "fig-6.3": lambda: (Setting("ar:0.5", 100, 10_000, alpha=3),),
    "fig-G.1": lambda: _fixed_size(_IID),
    "fig-G.2": lambda: _fixed_length(_IID),
    "fig-G.5": lambda: _fixed_size(_MORI, blocks=[200]),
    "fig-G.6": lambda: _fixed_size(_MORI, blocks=[200]),
    "fig-G.7": lambda: _fixed_size(_IID + _ARMAX, [50, 100]),
    "fig-G.8": lambda: _fixed_size(_IID + _AR),
    "fig-G.9": lambda: _fixed_size(_IID, [50, 100, 200]),
    "fig-G.10": lambda: _fixed_size(_AR_HALF, [50, 100, 200]),
    "fig-G.11": lambda: _fixed_size(_AR + _ARMAX),
    "fig-G.12": lambda: _fixed_size(_AR + _ARMAX),
    "fig-G.13": lambda: _fixed_size(_AR_HALF),
    "fig-G.14": lambda: _fixed_length([*_IID, *_AR_HALF, "armax:0.5"]),
    "fig-G.15": lambda: _fixed_size(_IID, SIZES),
    "fig-G.16": lambda: _fixed_size(_AR_HALF, SIZES),
}
_PERIODS = {"fig-6.1": (100,), "fig-6.3": (100,), "fig-G.12": (100,), "fig-G.13": (50, 100, 200)}


def paper_experiments(
    name: str = "all", replications: int = PAPER_REPLICATIONS
) -> list[Experiment]:
    """One of `EXPERIMENTS`, or all of them, with N = `replications`.

    Args:
        name: a key of `EXPERIMENTS`, or `all`.
        replications: the number of simulated series.
    """
    replications = whole_number("replications", replications, 2, MAX_REPLICATIONS)
    choose("experiment", name, [*EXPERIMENTS, "all"])
    return [_experiment(each, replications) for each in (EXPERIMENTS if name == "all" else [name])]


def gev_experiment(replications: int = PAPER_REPLICATIONS) -> Experiment:
    """Five kinds of dependence, three tails, a season or none, and 50 or 100 blocks of 365."""
    cells = product([*_IID, *_ARMAX, *_AR_HALF], (1 / 3, 0, -1 / 4), (0, 0.5), (50, 100))
    settings = (
        GevSetting(model, 365, 365 * blocks, xi=xi, season=season)
        for model, xi, season, blocks in cells
    )
    return Experiment("gev", tuple(settings), replications, (100,))


def _experiment(name: str, replications: int) -> Experiment:
    settings, periods = _SETTINGS[name](), _PERIODS.get(name, ())
    if name == "fig-6.3":  # 3,000 runs, 100 of them bootstrapped, at the paper's N
        return Experiment(name, settings, 3 * replications, periods, ceil(replications / 10))
    return Experiment(name, settings, replications, periods)
