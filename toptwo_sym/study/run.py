"""Run a study, or resume it."""

import warnings
from collections.abc import Callable, Sequence
from contextlib import closing
from functools import partial
from pathlib import Path

import numpy as np

from ..errors import InputError, abridge
from ..montecarlo.engine import Progress, gather, run_tasks
from ..processes.checks import whole_number
from ..release import simulation_version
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
    if missing := [place for place in store.places if store.read(*place) is None]:
        _check_release(store, missing)
        if damaged := [place for place in missing if store.path(*place).exists()]:
            notify(f"recomputing what is damaged in {directory}: {_names(store, damaged)}")
        simulate(missing)
    results = Results(store)
    if doubtful := results.doubtful_chunks():
        _check_release(store, doubtful)
        notify(f"recomputing what may be damaged in {directory}: {_names(store, doubtful)}")
        simulate(doubtful)
        results = Results(store)
    results.write_table(store.directory / TABLE)
    return results


def _check_release(store: Store, wanted: list[Place]) -> None:
    """Refuse to add to a study what other code might have computed otherwise."""
    has_hash = "+" in store.version
    if store.version != simulation_version() and (has_hash or not _is_reproduced(store, wanted)):
        raise InputError(
            f"{store.directory} was begun by release {store.version}, whose numbers may differ "
            f"from those of {simulation_version()}; finish it with that release, or start anew"
        )


def _is_reproduced(store: Store, wanted: list[Place]) -> bool:
    """Whether this code gives an intact chunk again, for each part that has one."""
    outcomes = []
    for part in store.parts:
        intact = (chunk for chunk in part.chunks if (part, chunk) not in wanted)
        stored = ((chunk, store.read(part, chunk)) for chunk in intact)
        chunk, array = next((pair for pair in stored if pair[1] is not None), (None, None))
        if chunk is not None and array is not None:
            again = simulate_chunk(part, chunk, store.seed)
            outcomes.append(np.allclose(again, array, rtol=1e-9, atol=0, equal_nan=True))
    return bool(outcomes) and all(outcomes)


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
