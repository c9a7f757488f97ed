"""Runs jobs in worker processes, and replaces a worker that is overdue or has died.

Workers are fresh interpreters, so they never rerun the user's script. One may be kept for the next
call, which then pays nothing for starting it.
"""

import atexit
import os
import pickle
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import Any, Self

from ...errors import CrashError
from .worker import (
    LONGEST_WAIT,
    OUT_OF_TIME,
    Advance,
    Clock,
    Crash,
    Done,
    Job,
    Overdue,
    by_the_clock,
)

Progress = Callable[[int, int], None]

MAX_UNCOUNTED = 900  # seconds for which a worker may load or compile
MAX_FALSE_STARTS = 3
_SETTINGS = {
    "OPENBLAS_NUM_THREADS": "1",
    "SYMPY_CACHE_SIZE": "20000",  # one formula of ours has more parts than the usual 1,000
}
_START = (
    "import sys; sys.path[:] = sys.argv[2:]; "
    f"from {__package__}.worker import serve; serve(int(sys.argv[1]))"
)


class _Worker:
    def __init__(self) -> None:
        self.owner = os.getpid()
        self.process: Any = subprocess.Popen(
            [sys.executable, "-c", _START, str(self.owner), *map(str, sys.path)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env={**os.environ, **_SETTINGS},
        )
        self.inbox: SimpleQueue[tuple[_Worker, Any]] = SimpleQueue()
        self.has_started = False
        self.listener = threading.Thread(target=self._listen, daemon=True)

    def _listen(self) -> None:
        with suppress(Exception), self.process.stdout as answers:
            while True:
                message = pickle.load(answers)  # noqa: S301  (from our own worker)
                self.inbox.put((self, message))
        self.inbox.put((self, None))

    def begin(self, key: Any, job: Job, inbox: SimpleQueue[Any]) -> None:
        self.key, self.job, self.inbox = key, job, inbox
        self.set_clock(None)
        if self.listener.ident is None:
            self.listener.start()
        with suppress(OSError):  # the listener reports a dead worker
            self.process.stdin.write(pickle.dumps(job))
            self.process.stdin.flush()

    def set_clock(self, left: float | None) -> None:
        self.is_counting = left is not None
        self.has_started |= self.is_counting
        self.deadline = time.monotonic() + (MAX_UNCOUNTED if left is None else by_the_clock(left))

    def stop(self) -> int:
        self.process.kill()
        with suppress(OSError):
            self.process.stdin.close()
        return self.process.wait()


_kept: list[_Worker] = []


@atexit.register
def _stop_kept() -> None:
    while worker := _take_kept():
        worker.stop()


def _take_kept() -> _Worker | None:
    with suppress(IndexError):
        while True:
            worker = _kept.pop()
            if worker.owner == os.getpid():
                if worker.process.poll() is None:
                    return worker
                worker.stop()
    return None


class Pool:
    """Lanes of work, each with one worker. With `keep`, a worker outlives the pool."""

    def __init__(self, keep: bool) -> None:
        self.keep = keep
        self.workers: dict[int, _Worker] = {}
        self.busy: dict[_Worker, int] = {}
        self.inbox: SimpleQueue[tuple[_Worker, Any]] = SimpleQueue()
        self.false_starts = 0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for worker in self.workers.values():
            if self.keep and worker not in self.busy and not _kept:
                _kept.append(worker)
            else:
                worker.stop()

    def run(
        self, lanes: Sequence[Iterator[tuple[Any, Job]]], progress: Progress | None = None
    ) -> Iterator[tuple[Any, Any]]:
        """The key and outcome of each job as it ends. A lane is asked when its worker is free."""
        while True:
            for lane, jobs in enumerate(lanes):
                if lane not in self.busy.values() and (task := next(jobs, None)):
                    worker = self._worker(lane)
                    self.busy[worker] = lane
                    worker.begin(*task, self.inbox)
            if not self.busy:
                return
            yield self._next_outcome(progress)

    def one(self, job: Job, progress: Progress | None = None) -> Any:
        [(_, outcome)] = self.run([iter([(None, job)])], progress)
        return outcome

    def _worker(self, lane: int) -> _Worker:
        if lane in self.workers and self.workers[lane].process.poll() is not None:
            self.workers.pop(lane).stop()
        if lane not in self.workers:
            self.workers[lane] = _take_kept() or _Worker()
        return self.workers[lane]

    def _next_outcome(self, progress: Progress | None) -> tuple[Any, Any]:
        while True:
            due = min(self.busy, key=lambda worker: worker.deadline)
            wait = min(max(due.deadline - time.monotonic(), 0), LONGEST_WAIT)
            try:
                worker, message = self.inbox.get(timeout=wait)
            except Empty:
                self._drop(due)
                stalled = Crash("a worker stalled while loading")
                return due.key, Overdue(due.job.budget) if due.is_counting else stalled
            if worker not in self.busy:
                continue
            match message:
                case Clock(left):
                    worker.set_clock(left)
                case Advance(done, total):
                    if progress:
                        progress(done, total)
                case Done(outcome):
                    del self.busy[worker]
                    return worker.key, outcome
                case _:
                    return worker.key, self._bury(worker)

    def _drop(self, worker: _Worker) -> int:
        del self.workers[self.busy.pop(worker)]
        return worker.stop()

    def _bury(self, worker: _Worker) -> Crash | Overdue:
        with suppress(subprocess.TimeoutExpired):
            worker.process.wait(1)
        status = self._drop(worker)
        if -status == OUT_OF_TIME:
            return Overdue(worker.job.budget)
        cause = f"a worker ended with status {status}"
        if status < 0:
            cause = f"a worker was killed ({signal.strsignal(-status)})"
        self.false_starts = 0 if worker.has_started else self.false_starts + 1
        if self.false_starts >= MAX_FALSE_STARTS:
            raise CrashError(f"no worker can be started: {cause}")
        return Crash(cause)
