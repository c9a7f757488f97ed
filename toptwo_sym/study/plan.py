"""Cut a study into chunks of work. Settings of one model share their simulated series."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from ..errors import InputError
from .design import BOOTSTRAPPED, ESTIMATORS, Experiment, Setting

MAX_STORED_NUMBERS = 60_000_000
MAX_SIMULATED_VALUES = 10**13
CHUNK_COST = 50_000_000
"""The work in a chunk, counted in values scanned. It bounds what an interruption loses."""
FIT_COST, BLOCK_COST = 10_000, 100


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


def plan(experiments: Sequence[Experiment]) -> list[Part]:
    """The parts that simulate each setting of `experiments` once."""
    names = {experiment.name for experiment in experiments}
    if not experiments or len(names) < len(experiments):
        raise InputError("a study needs at least one experiment, and each needs its own name")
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
    return sum(
        setting.length + FIT_COST + BLOCK_COST * setting.blocks * (1 + resamples // 2)
        for setting in settings
    )


def _check_size(parts: list[Part]) -> None:
    numbers = sum(
        2 * p.replications * len(p.settings) * (len(BOOTSTRAPPED) * p.resamples or len(ESTIMATORS))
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
