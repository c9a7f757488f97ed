"""Run a study, or resume it."""

import warnings
from collections.abc import Callable, Sequence
from contextlib import closing
from functools import partial
from pathlib import Path

import numpy as np

from .. import __version__
from ..errors import InputError, abridge
from ..montecarlo.engine import Progress, gather, run_tasks
from ..processes.checks import whole_number
from .design import Experiment, Setting
from .estimates import Estimates
from .plan import plan
from .replication import simulate_chunk
from .results import Results, as_estimates
from .store import TABLE, Place, Store

MAX_SEED = 2**63 - 1


def run_study(
    experiments: Sequence[Experiment],
    directory: str | Path,
    *,
    seed: int = 0,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
    notify: Callable[[str], None] = warnings.warn,
) -> Results:
    """Simulate whatever `directory` does not hold intact, and write its `results.csv`.

    `notify` is told of any damage that is repaired.
    """
    seed = whole_number("seed", seed, 0, MAX_SEED)
    run_tasks([], workers, scheduler)  # refuse bad options before anything is written
    parts = plan(experiments)
    store = Store(Path(directory), seed, list(experiments), parts, estimators=parts[0].estimators)
    store = store.claim(notify)
    simulate = partial(_simulate, store, workers, scheduler, progress or (lambda done, total: None))
    if missing := [place for place in store.places if store.read(*place) is None]:
        _check_release(store)
        if damaged := [place for place in missing if store.path(*place).exists()]:
            notify(f"recomputing what is damaged in {directory}: {_names(store, damaged)}")
        simulate(missing)
    results = Results(store)
    if doubtful := results.doubtful_chunks():
        _check_release(store)
        notify(f"recomputing what may be damaged in {directory}: {_names(store, doubtful)}")
        simulate(doubtful)
        results = Results(store)
    results.write_table(store.directory / TABLE)
    return results


def _check_release(store: Store) -> None:
    if store.version != __version__:
        raise InputError(
            f"{store.directory} was begun by release {store.version}; finish it with that release"
        )


def _names(store: Store, places: list[Place]) -> str:
    names = abridge(", ".join(store.path(*place).name for place in places), 100)
    return f"{len(places):,} of {len(store.places):,} chunks ({names})"


def _simulate(
    store: Store,
    workers: int | None,
    scheduler: str | None,
    progress: Progress,
    places: list[Place],
) -> None:
    total = sum(part.cost * part.replications for part in store.parts)
    done = total - sum(part.cost * len(chunk) for part, chunk in places)
    tasks = [partial(simulate_chunk, part, chunk, store.seed) for part, chunk in places]
    progress(done, total)
    with closing(run_tasks(tasks, workers, scheduler)) as finished:
        for index, array in finished:
            part, chunk = places[index]
            store.write(part, chunk, array)
            done += part.cost * len(chunk)
            progress(done, total)


def replicate(
    setting: Setting, replications: int = 1000, seed: int = 0, *, workers: int | None = None
) -> Estimates:
    """Every estimator on each of `replications` series, in memory, as a study would store them."""
    seed = whole_number("seed", seed, 0, MAX_SEED)
    [part] = plan([Experiment("one setting", (setting,), replications)])
    chunks = gather([partial(simulate_chunk, part, chunk, seed) for chunk in part.chunks], workers)
    return as_estimates(setting, part.estimators, np.concatenate(chunks)[:, 0])
