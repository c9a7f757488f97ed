"""The process in which claims are judged, so that it can be stopped whatever it is doing.

It reads jobs from its standard input and answers on its standard output. A job's clock counts CPU
time, so that a busy machine changes no verdict, and stands still while libraries load and while
Numba compiles. When it runs out, the system's timer ends the process, even in a call into C.
"""

import faulthandler
import os
import pickle
import signal
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from importlib import import_module
from typing import IO, Any, NamedTuple

from ...errors import CrashError, InputError, PrecisionError, describe_crash
from ...memory import collect_rarely
from ...workers import follow_parent

LONGEST_WAIT = 1e6  # seconds; timers overflow on much more
GRACE = 30
OUT_OF_TIME = getattr(signal, "SIGPROF", None)  # Windows has no such timer, and goes by the clock
_PATIENCE = 50  # times the budget, for a job that only waits, or whose work is in other processes
_SHORTEST_TIMER = 1e-6  # seconds; 0 would switch it off


def by_the_clock(cpu_seconds: float) -> float:
    """How long to wait for a job that has so much CPU time left."""
    patience = _PATIENCE * cpu_seconds + GRACE if OUT_OF_TIME else cpu_seconds
    return min(max(patience, 0), LONGEST_WAIT)


class Job(NamedTuple):
    """`work` may take `budget` seconds of CPU time, once the `modules` are imported."""

    work: Callable[[], Any]
    budget: float
    modules: tuple[str, ...] = ()


class Clock(NamedTuple):
    """The seconds that the job has left, or None while they are not counted."""

    left: float | None


class Advance(NamedTuple):
    done: int
    total: int


class Crash(NamedTuple):
    cause: str


class Overdue(NamedTuple):
    budget: float


class Done(NamedTuple):
    """`outcome` is the result, an error that a user can meet, a `Crash` or `Overdue`."""

    outcome: Any


class _Line:
    """The worker's side of the conversation."""

    answers: IO[bytes]
    deadline: float | None = None

    def send(self, message: Clock | Advance | Done) -> None:
        self.answers.write(pickle.dumps(message))
        self.answers.flush()

    def set_clock(self, left: float | None) -> None:
        self.deadline = None if left is None else time.process_time() + left
        self.send(Clock(left))
        if OUT_OF_TIME:
            seconds = 0 if left is None else min(max(left, _SHORTEST_TIMER), LONGEST_WAIT)
            signal.setitimer(signal.ITIMER_PROF, seconds)
        faulthandler.cancel_dump_traceback_later()
        if left is not None:  # ends even a call into C, should the parent be gone
            faulthandler.dump_traceback_later(by_the_clock(left) + GRACE, exit=True)


_line = _Line()


def advance(done: int, total: int) -> None:
    """Tell the parent how far a job has come."""
    _line.send(Advance(done, total))


@contextmanager
def uncounted() -> Iterator[None]:
    """Stop the clock of the job."""
    if _line.deadline is None:
        yield
        return
    left = _line.deadline - time.process_time()
    _line.set_clock(None)
    try:
        yield
    finally:
        _line.set_clock(left)


@cache
def _leave_compiling_uncounted() -> None:
    from numba.core import event

    class Listener(event.Listener):
        def __init__(self) -> None:
            self.pauses: list[Any] = []

        def on_start(self, _: Any) -> None:
            self.pauses.append(uncounted())
            self.pauses[-1].__enter__()

        def on_end(self, _: Any) -> None:
            self.pauses.pop().__exit__(None, None, None)

    event.register("numba:compiler_lock", Listener())


def _outcome(job: Job) -> Any:
    try:
        for module in job.modules:
            import_module(module)
        if "numba" in sys.modules:
            _leave_compiling_uncounted()
        _line.set_clock(job.budget)
        return job.work()
    except CrashError as error:  # a simulation has workers of its own
        return Crash(str(error))
    except (InputError, PrecisionError) as error:
        return error
    except Exception as error:
        return Crash(describe_crash(error))
    finally:
        _line.set_clock(None)


def serve(parent: int) -> None:
    follow_parent(parent)
    if OUT_OF_TIME:
        signal.signal(OUT_OF_TIME, signal.SIG_DFL)
    collect_rarely()
    jobs, _line.answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    for stream in (0, 1):  # what a library prints must not pass for an answer
        os.dup2(os.open(os.devnull, os.O_RDWR), stream)
    while jobs.peek(1):
        _line.send(Done(_outcome(pickle.load(jobs))))  # noqa: S301  (from our own parent)
