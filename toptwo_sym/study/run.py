"""Run a study, or resume it."""

import warnings
from collections.abc import Callable, Generator, Sequence
from contextlib import closing
from functools import partial
from pathlib import Path

import numpy as np

from ..errors import InputError, abridge
from ..montecarlo.engine import Progress, gather, run_tasks
from ..processes.checks import whole_number
from ..release import fingerprint
from .design import BOOTSTRAPPED, Experiment, Setting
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

    Args:
        experiments: what to simulate.
        directory: where the results are stored.
        seed: the seed of the random numbers.
        workers: the number of local processes; all cores by default.
        scheduler: the address of a Dask scheduler to run on.
        progress: called as `progress(done, total)` while the work goes on.
        notify: called with a message about each repair.
    """
    seed = whole_number("seed", seed, 0, MAX_SEED)
    run_tasks([], workers, scheduler)  # refuse bad options before anything is written
    parts = plan(experiments)
    store = Store(Path(directory), seed, list(experiments), parts, estimators=parts[0].estimators)
    store = store.claim(notify)
    simulate = partial(_simulate, store, workers, scheduler, progress or (lambda done, total: None))
    adopt = partial(_adopt, store, workers, scheduler)
    if missing := [place for place in store.places if store.read(*place) is None]:
        adopt(missing)
        if damaged := [place for place in missing if store.path(*place).exists()]:
            notify(f"recomputing what is damaged in {directory}: {_names(store, damaged)}")
        simulate(missing)
    results = Results(store)
    if doubtful := results.doubtful_chunks():
        adopt(doubtful)
        notify(f"recomputing what may be damaged in {directory}: {_names(store, doubtful)}")
        simulate(doubtful)
        results = Results(store)
    results.write_table(store.directory / TABLE)
    return results


def _adopt(store: Store, workers: int | None, scheduler: str | None, wanted: list[Place]) -> None:
    """Record that this code goes on with the study, or refuse if it gives other numbers."""
    if store.fingerprint == fingerprint():
        return
    if not _is_reproduced(store, workers, scheduler, wanted):
        last = f" and last run by {store.fingerprint}" if store.fingerprint else ""
        raise InputError(
            f"{store.directory} was begun by release {store.version}{last}; this installation "
            "gives other numbers, so finish it with that one, or start anew"
        )
    store.write_fingerprint(fingerprint())


def _is_reproduced(
    store: Store, workers: int | None, scheduler: str | None, wanted: list[Place]
) -> bool:
    """Whether this code has the study's estimators, and gives a kept chunk of each part again."""
    for part in store.parts:
        if store.names(part) != (list(BOOTSTRAPPED) if part.resamples else part.estimators):
            return False
    replaced = set(wanted)
    kept = [place for place in store.places if place not in replaced]
    first_kept = list(dict(reversed(kept)).items())  # of each part
    with closing(_compute(store, workers, scheduler, first_kept)) as finished:
        return all(
            np.allclose(again, np.asarray(store.read(*place)), rtol=1e-9, atol=0, equal_nan=True)
            for place, again in finished
        )


def _compute(
    store: Store, workers: int | None, scheduler: str | None, places: list[Place]
) -> Generator[tuple[Place, np.ndarray], None, None]:
    tasks = [partial(simulate_chunk, part, chunk, store.seed) for part, chunk in places]
    with closing(run_tasks(tasks, workers, scheduler)) as finished:
        for index, array in finished:
            yield places[index], array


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
    progress(done, total)
    with closing(_compute(store, workers, scheduler, places)) as finished:
        for (part, chunk), array in finished:
            store.write(part, chunk, array)
            done += part.cost * len(chunk)
            progress(done, total)


def replicate(
    setting: Setting, replications: int = 1000, seed: int = 0, *, workers: int | None = None
) -> Estimates:
    """Every estimator on each of `replications` series, in memory, as a study would store them.

    Args:
        setting: the model, block size and length of the series.
        replications: the number of simulated series.
        seed: the seed of the random numbers.
        workers: the number of local processes; all cores by default.

    >>> estimates = replicate(Setting("pareto", 20, 1000), replications=10, workers=1)
    >>> estimates.values("top-two-sliding", "shape").shape
    (10,)
    """
    seed = whole_number("seed", seed, 0, MAX_SEED)
    [part] = plan([Experiment("one setting", (setting,), replications)])
    chunks = gather([partial(simulate_chunk, part, chunk, seed) for chunk in part.chunks], workers)
    return as_estimates(setting, part.estimators, np.concatenate(chunks)[:, 0])
