"""Run a study, or resume it."""

from collections.abc import Sequence
from contextlib import closing
from functools import partial
from pathlib import Path

import numpy as np

from .. import __version__
from ..errors import InputError
from ..montecarlo.engine import Progress, gather, run_tasks
from ..processes.checks import whole_number
from .design import ESTIMATORS, Experiment, Setting
from .estimates import Estimates
from .plan import plan
from .replication import simulate_chunk
from .results import Results
from .store import Store

MAX_SEED = 2**63 - 1


def run_study(
    experiments: Sequence[Experiment],
    directory: str | Path,
    *,
    seed: int = 0,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Results:
    """Simulate whatever `directory` does not hold yet, and write its `results.csv`."""
    seed = whole_number("seed", seed, 0, MAX_SEED)
    run_tasks([], workers, scheduler)  # refuse bad options before anything is written
    store = Store(Path(directory), seed, list(experiments), plan(experiments)).claim()
    missing = [
        (p, chunk) for p in store.parts for chunk in p.chunks if store.read(p, chunk) is None
    ]
    if missing:
        if store.version != __version__:
            raise InputError(
                f"{directory} was begun by release {store.version}; finish it with that release"
            )
        total = sum(part.cost * part.replications for part in store.parts)
        done = total - sum(part.cost * len(chunk) for part, chunk in missing)
        tasks = [partial(simulate_chunk, part, chunk, seed) for part, chunk in missing]
        progress = progress or (lambda done, total: None)
        progress(done, total)
        with closing(run_tasks(tasks, workers, scheduler)) as finished:
            for index, array in finished:
                part, chunk = missing[index]
                store.write(part, chunk, array)
                done += part.cost * len(chunk)
                progress(done, total)
    results = Results(store)
    results.write_table(store.directory / "results.csv")
    return results


def replicate(
    setting: Setting, replications: int = 1000, seed: int = 0, *, workers: int | None = None
) -> Estimates:
    """Every estimator on each of `replications` series, in memory, as a study would store them."""
    seed = whole_number("seed", seed, 0, MAX_SEED)
    [part] = plan([Experiment("one setting", (setting,), replications)])
    chunks = gather([partial(simulate_chunk, part, chunk, seed) for chunk in part.chunks], workers)
    return Estimates.from_array(setting, ESTIMATORS, np.concatenate(chunks)[:, 0])
