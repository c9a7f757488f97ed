"""Cut a study into chunks of work. Settings of one model share their simulated series."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from ..errors import InputError
from .design import BOOTSTRAPPED, ESTIMATORS, GEV_ESTIMATORS, Experiment, GevSetting, Setting

MAX_STORED_NUMBERS = 60_000_000
MAX_SIMULATED_VALUES = 10**13
CHUNK_COST = 50_000_000
"""The work in a chunk, counted in values scanned. It bounds what an interruption loses."""
FIT_COST, BLOCK_COST = 10_000, 100
GEV_COST = 10
"""How many times the work of the Fréchet fits the GEV fits take."""


@dataclass(frozen=True)
class Part:
    """Settings with one model, one α and one number of replications."""

    settings: tuple[Setting, ...]
    replications: int
    resamples: int
    """0 for estimates; otherwise this part holds that many bootstrap fits a replication."""
    chunk_size: int

    @property
    def chunks(self) -> list[range]:
        """The replications of each chunk."""
        everything = range(self.replications)
        return [everything[at : at + self.chunk_size] for at in everything[:: self.chunk_size]]

    @property
    def cost(self) -> int:
        """The work in one replication."""
        return _cost(self.settings, self.resamples)

    @property
    def is_gev(self) -> bool:
        return isinstance(self.settings[0], GevSetting)

    @property
    def numbers(self) -> int:
        """How many are stored of each fit: shape and scale, or location, scale, ξ and m."""
        return 4 if self.is_gev else 2

    @property
    def estimators(self) -> list[str]:
        return list(GEV_ESTIMATORS if self.is_gev else ESTIMATORS)


def plan(experiments: Sequence[Experiment]) -> list[Part]:
    """The parts that simulate each setting of `experiments` once."""
    names = {experiment.name for experiment in experiments}
    if not experiments or len(names) < len(experiments):
        raise InputError("a study needs at least one experiment, and each needs its own name")
    if len({isinstance(s, GevSetting) for each in experiments for s in each.settings}) > 1:
        raise InputError("a study has either GEV settings or Fréchet ones; run them apart")
    groups: dict[tuple[str, float, int, int], dict[Setting, None]] = defaultdict(dict)
    for experiment in experiments:
        for setting in experiment.settings:
            series = setting.model, setting.alpha
            groups[*series, experiment.replications, 0][setting] = None
            if experiment.bootstrap_runs:
                groups[*series, experiment.bootstrap_runs, experiment.resamples][setting] = None
    parts = [
        Part(tuple(group), runs, resamples, max(1, CHUNK_COST // _cost(tuple(group), resamples)))
        for (_, _, runs, resamples), group in groups.items()
    ]
    _check_size(parts)
    return parts


def _cost(settings: Sequence[Setting], resamples: int) -> int:
    weight = GEV_COST if isinstance(settings[0], GevSetting) else 1
    return weight * sum(
        setting.length + FIT_COST + BLOCK_COST * setting.blocks * (1 + resamples // 2)
        for setting in settings
    )


def _check_size(parts: list[Part]) -> None:
    numbers = sum(
        p.numbers
        * p.replications
        * len(p.settings)
        * (len(BOOTSTRAPPED) * p.resamples or len(p.estimators))
        for p in parts
    )
    if numbers > MAX_STORED_NUMBERS:
        raise InputError(
            f"this study would store {numbers:,} numbers, over the limit of "
            f"{MAX_STORED_NUMBERS:,}; lower the replications or split it"
        )
    if sum(part.cost * part.replications for part in parts) > MAX_SIMULATED_VALUES:
        raise InputError(
            f"this study would scan over {MAX_SIMULATED_VALUES:.0e} values; "
            "lower the replications or the series lengths"
        )
