"""Run independent tasks on local cores or on a Dask cluster."""

import logging
import os
import warnings
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import CancelledError, as_completed
from contextlib import contextmanager
from typing import Any, TypeVar

import loky

from ..errors import InputError, LostWorkerError, shorten
from ..processes.checks import whole_number
from ..release import difference, fingerprint
from ..workers import follow_parent

MAX_WORKERS = 256
IDLE_SECONDS = 10
CONNECT_SECONDS = 10

Result = TypeVar("Result")
Progress = Callable[[int, int], None]
"""Called with the work done so far and the work in all."""


def run_tasks(
    tasks: Sequence[Callable[[], Result]], workers: int | None = None, scheduler: str | None = None
) -> Generator[tuple[int, Result], None, None]:
    """Yield (index, result) as each task ends. Closing the generator drops the tasks not begun."""
    if scheduler is not None:
        if workers is not None:
            raise InputError("give workers or a scheduler, not both: a cluster has its own workers")
        return _on_cluster(tasks, scheduler)
    cores = loky.cpu_count()
    if workers is not None:
        cores = min(cores, whole_number("workers", workers, 1, MAX_WORKERS))
    if cores == 1 or len(tasks) <= 1:
        return ((index, task()) for index, task in enumerate(tasks))
    return _on_processes(tasks, cores)


def gather(tasks: Sequence[Callable[[], Result]], workers: int | None = None) -> list[Result]:
    """The results of all tasks, in their order."""
    results = dict(run_tasks(tasks, workers))
    return [results[index] for index in range(len(tasks))]


def _on_processes(
    tasks: Sequence[Callable[[], Result]], workers: int
) -> Generator[tuple[int, Result], None, None]:
    """Unlike those of `multiprocessing`, these workers never rerun the user's script."""
    pool = loky.get_reusable_executor(
        workers,
        timeout=IDLE_SECONDS,
        initializer=follow_parent,
        initargs=(os.getpid(),),
        env={"OPENBLAS_NUM_THREADS": "1"},
    )
    indices = {}
    try:
        with warnings.catch_warnings():
            # loky replaces a worker that has idled or grown, and warns although no work is lost.
            warnings.filterwarnings("ignore", "A worker (stopped|was restarted)", module="loky")
            indices = {pool.submit(task): index for index, task in enumerate(tasks)}
            for future in as_completed(indices):
                yield indices.pop(future), future.result()
    except loky.BrokenProcessPool:
        raise LostWorkerError(
            "a worker was killed; run again, with fewer if memory is short"
        ) from None
    finally:
        if indices:
            pool.shutdown(kill_workers=True)


def _on_cluster(
    tasks: Sequence[Callable[[], Result]], address: str
) -> Generator[tuple[int, Result], None, None]:
    """Dask reruns the tasks of a lost worker, and each task brings its own seed."""
    try:
        import distributed
    except ImportError:
        raise InputError("a scheduler needs the cluster extra: pip install '.[cluster]'") from None
    if not address.strip():
        raise InputError("the scheduler address is empty; give one such as tcp://127.0.0.1:8786")
    try:
        client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach the scheduler {shorten(address)}: {error}") from None
    lost = LostWorkerError(f"lost the scheduler {shorten(address)}; run again to resume")
    with _silenced("distributed"), _silenced("distributed.client"), client:
        try:
            futures = client.map(_on_worker, tasks, version=fingerprint(), pure=False)
            indices = {future.key: index for index, future in enumerate(futures)}
            for future, result in distributed.as_completed(
                futures, loop=client.loop, with_results=True
            ):
                if isinstance(result, CancelledError):
                    raise lost
                yield indices[future.key], result
                future.release()
        except distributed.KilledWorker:
            raise LostWorkerError(
                "one task killed several Dask workers in turn; "
                "give each more memory (--memory-limit), and run again to resume"
            ) from None
        except (CancelledError, distributed.comm.CommClosedError):
            raise lost from None


@contextmanager
def _silenced(name: str) -> Iterator[None]:
    """Dask logs a traceback for the failures that we name in one line."""
    logger = logging.getLogger(name)
    level = logger.level
    logger.setLevel(logging.CRITICAL)
    try:
        yield
    finally:
        logger.setLevel(level)


def _on_worker(task: Callable[[], Any], version: str) -> Any:
    if version != (own := fingerprint()):
        here, there = difference(own, version), difference(version, own)
        raise InputError(f"a worker has {here}, but the client has {there}")
    return task()
