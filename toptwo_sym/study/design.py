"""What a study simulates: settings, and experiments made of them."""

import re
from dataclasses import dataclass
from functools import lru_cache

from ..errors import InputError, shorten
from ..processes import Margin, Process, parse_process
from ..processes.checks import real_number, shape, whole_number
from ..processes.margins import MAX_BLOCK_SIZE
from ..processes.process import MAX_PERIOD, MIN_PERIOD

MAX_SERIES_LENGTH = 10_000_000
MIN_BLOCKS = 5
MAX_REPLICATIONS = 1_000_000
MAX_RESAMPLES = 10_000
MAX_PERIODS = 10
_ONE_LINE = re.compile(r"[^\x00-\x1f\x7f-\x9f\ud800-\udfff]+")

ESTIMATORS = (
    "max-disjoint",
    "max-sliding",
    "top-two-disjoint",
    "top-two-sliding",
    "all-block-maxima",
    "botw",
    "top-two-disjoint-oracle",
    "top-two-sliding-oracle",
    "top-two-disjoint-uncorrected",
    "top-two-sliding-uncorrected",
)
"""`top-two-*` is corrected with π̂(1), `-oracle` with the true ρ₀. `botw` is the mix (6.1)."""
BASELINE = "max-disjoint"
BOOTSTRAPPED = ("max-sliding", "top-two-sliding", "botw")

GEV_ESTIMATORS: dict[str, tuple[str, int | str, tuple[float] | None]] = {
    "gev-max-disjoint": ("disjoint", 1, None),
    "gev-max-sliding": ("sliding", 1, None),
    "gev-top-2-sliding": ("sliding", 2, None),
    "gev-top-5-sliding": ("sliding", 5, None),
    "gev-top-5-disjoint-unweighted": ("disjoint", 5, (1.0,)),
    "gev-auto-disjoint": ("disjoint", "auto", None),
    "gev-auto-sliding": ("sliding", "auto", None),
}
"""The blocks, m and cluster sizes of each GEV fit. `-unweighted` is the usual r-largest fit."""
GEV_BASELINE = "gev-max-disjoint"
GEV_MIN_SIZE = 10


@dataclass(frozen=True)
class Setting:
    """A model, a block size r and a series length n.

    Args:
        model: the process, such as `armax:0.5`.
        block_size: r, the number of values in a block.
        length: n, the length of the series.
        alpha: the Fréchet shape α.
        rho0_block_size: r′ of (4.11). 0 stands for the paper's choice, which is r/2 up to 50.
    """

    model: str
    block_size: int
    length: int
    alpha: float = 1.0
    rho0_block_size: int = 0
    """r' of (4.11). 0 stands for the paper's choice, which is r/2 up to 50."""

    def __post_init__(self) -> None:
        length = whole_number("series length", self.length, 2 * MIN_BLOCKS, MAX_SERIES_LENGTH)
        size = whole_number("block size", self.block_size, 2, MAX_SERIES_LENGTH)
        if length // size < MIN_BLOCKS:
            raise InputError(f"{length:,} values make under {MIN_BLOCKS} blocks of size {size:,}")
        inner = min(max(size // 2, 2), 50) if self.rho0_block_size == 0 else self.rho0_block_size
        if not isinstance(self.model, str):
            raise InputError(f"a model is text such as 'ar:0.5', not {shorten(self.model)}")
        checked = {
            "model": _process(self.model, 1).name,
            "block_size": size,
            "length": length,
            "alpha": shape(self.alpha),
            "rho0_block_size": whole_number("rho0 block size", inner, 2, length // 2),
        }
        for name, value in checked.items():
            object.__setattr__(self, name, value)

    @property
    def blocks(self) -> int:
        """k, the number of disjoint blocks."""
        return self.length // self.block_size

    @property
    def process(self) -> Process:
        return _process(self.model, self.alpha)


@dataclass(frozen=True, kw_only=True)
class GevSetting(Setting):
    """A setting for the GEV fits, whose series has the `Margin` of `xi` and `season`.

    Args:
        model: the process, such as `armax:0.5`.
        block_size: r, the number of values in a block.
        length: n, the length of the series.
        alpha: must stay 1, since `xi` sets the tail.
        rho0_block_size: r′, the size of the blocks from which ρ₀ is estimated.
        xi: the GEV shape ξ.
        season: the amplitude of the seasonal factor; 0 for none.
    """

    xi: float
    season: float = 0.0

    def __post_init__(self) -> None:
        super().__post_init__()
        whole_number("block size of a GEV study", self.block_size, GEV_MIN_SIZE, MAX_BLOCK_SIZE)
        whole_number("number of blocks of a GEV study", self.blocks, GEV_MIN_SIZE, self.length)
        if self.alpha != 1:
            raise InputError("xi sets the tail of a GEV study, so it takes no alpha")
        margin = self.margin
        object.__setattr__(self, "xi", margin.xi)
        object.__setattr__(self, "season", margin.season)
        if self.season and self.model.startswith("mori"):
            raise InputError(f"model {self.model} takes no season")

    @property
    def margin(self) -> Margin:
        return Margin(self.xi, self.season)


@dataclass(frozen=True)
class Experiment:
    """Settings that are reported together, under one name.

    Args:
        name: one line of text.
        settings: the settings to simulate.
        replications: the number of simulated series.
        periods: the return periods to report, beside shape and scale.
        bootstrap_runs: how many of the first replications are also bootstrapped.
        resamples: the draws of each bootstrap.
    """

    name: str
    settings: tuple[Setting, ...]
    replications: int = 1000
    periods: tuple[float, ...] = ()
    """The return periods T to report, beside shape and scale."""
    bootstrap_runs: int = 0
    """The first so many replications are also bootstrapped, `resamples` times each."""
    resamples: int = 500

    def __post_init__(self) -> None:
        if not (isinstance(self.name, str) and _ONE_LINE.fullmatch(self.name.strip(" "))):
            raise InputError(f"a name must be one line of text, not {shorten(self.name)}")
        if len(self.name) > 80:
            raise InputError(f"the name {shorten(self.name)} is longer than 80 characters")
        if not self.settings or not all(isinstance(s, Setting) for s in self.settings):
            raise InputError(f"experiment {shorten(self.name)} needs at least one Setting")
        if len(self.periods) > MAX_PERIODS:
            raise InputError(f"an experiment has at most {MAX_PERIODS} periods")
        if self.bootstrap_runs and any(isinstance(s, GevSetting) for s in self.settings):
            raise InputError("a GEV study takes no bootstrap runs")
        if self.bootstrap_runs and any(s.rho0_block_size > 2 * s.block_size for s in self.settings):
            raise InputError(
                "the bootstrap needs a rho0 block size of at most twice the block size"
            )
        periods = (real_number("period", period, MIN_PERIOD, MAX_PERIOD) for period in self.periods)
        replications = whole_number("replications", self.replications, 2, MAX_REPLICATIONS)
        checked = {
            "settings": tuple(dict.fromkeys(self.settings)),
            "replications": replications,
            "periods": tuple(dict.fromkeys(periods)),
            "bootstrap_runs": whole_number("bootstrap runs", self.bootstrap_runs, 0, replications),
            "resamples": whole_number("resamples", self.resamples, 2, MAX_RESAMPLES),
        }
        for name, value in checked.items():
            object.__setattr__(self, name, value)


_process = lru_cache(maxsize=256)(parse_process)
