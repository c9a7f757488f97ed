"""Best-of-N timing, and one printed line for each target."""

import resource
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path


def best_time(work: Callable[[], object], *, budget: float = 1.0, repeats: int = 3) -> float:
    """The shortest of at least `repeats` runs, in seconds; repeats until `budget` is spent."""
    times: list[float] = []
    deadline = time.perf_counter() + budget
    while len(times) < repeats or time.perf_counter() < deadline:
        times.append(timed(work)[0])
    return min(times)


def timed(work: Callable[[], object]) -> tuple[float, object]:
    """The seconds and the result of a single run, for work that is too slow to repeat."""
    start = time.perf_counter()
    result = work()
    return time.perf_counter() - start, result


def children_cpu() -> float:
    """The CPU seconds of all the processes that this one has started and waited for."""
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])


def python_run(*arguments: str | Path) -> tuple[float, str]:
    """The least CPU time of three fresh Pythons with their workers, and what that one printed."""

    def once() -> tuple[float, str]:
        before = children_cpu()
        done = subprocess.run(
            [sys.executable, *arguments], capture_output=True, text=True, check=False
        )
        if done.returncode not in (0, 3):
            sys.exit(done.stderr)
        return children_cpu() - before, done.stdout

    return min(once() for _ in range(3))


def duration(seconds: float) -> str:
    unit, factor = ("s", 1) if seconds >= 1 else ("ms", 1e3) if seconds >= 1e-3 else ("µs", 1e6)
    return f"{seconds * factor:.1f} {unit}"


def report(
    name: str,
    figure: float,
    detail: str = "",
    *,
    at_least: float | None = None,
    at_most: float | None = None,
) -> bool:
    """Print a figure beside its target, and return whether it meets it."""
    met = (at_least is None or figure >= at_least) and (at_most is None or figure <= at_most)
    bounds = [f"{sign} {bound:,g}" for sign, bound in (("≥", at_least), ("≤", at_most)) if bound]
    verdict = ("met" if met else "MISSED") if bounds else ""
    print(f"{name:<58}{figure:>11,.2f}  {', '.join(bounds):<9}{verdict:<7}{detail}", flush=True)
    return met
