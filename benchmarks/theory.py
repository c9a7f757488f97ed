"""Speed of the formulas and of `toptwo verify`. Run: python benchmarks/theory.py"""

import os
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from functools import partial
from itertools import pairwise
from typing import NamedTuple

import mpmath
import numpy as np
import psutil
from timing import best_time, children_cpu, duration, python_run, report, timed

from toptwo_sym import theory
from toptwo_sym.cache import FOLDER_VARIABLE


def nested_quadrature() -> mpmath.mpf:
    """σ₃₃ for kink:0.6 at α = 1, straight from Hoeffding's formula and Lemma B.6 [d]."""
    rho0 = mpmath.mpf(6) / 10

    def excess(shift, ratio, level):
        low, rho = ratio * level, min(rho0, 1 - ratio)
        both = shift * rho0 * low * level * (shift * rho0 + (1 - shift) * rho)
        joint = mpmath.exp(-level - shift * low) * (1 + rho0 * (level + shift * low) + both)
        margins = mpmath.exp(-level - low) * (1 + rho0 * level) * (1 + rho0 * low)
        return (joint - margins) / low

    with mpmath.workdps(10):
        return 4 * mpmath.quad(excess, [0, 1], [0, 1 - rho0, 1], [0, mpmath.inf])


def formulas() -> None:
    cold, sigma = timed(lambda: theory.evaluate("sigma", "kink:0.6", digits=30))
    report("all of Σ^(sb), kink:0.6, 30 digits, with its derivation (s)", cold, at_most=1)
    # Another kink each time, so that no value comes from a cache.
    warm = min(timed(partial(theory.evaluate, "sigma", f"kink:0.60{k}"))[0] for k in (1, 2, 3))
    nested, entry = timed(nested_quadrature)
    gap = abs(float(sigma[2][2]) - float(entry))
    detail = f"{duration(warm)} and {duration(nested)}; they differ by {gap:.0e}"
    report("times faster than nested mpmath.quad of one entry", nested / warm, detail, at_least=100)
    report("the same, counting the one derivation of a process", nested / cold, at_least=100)

    grid = np.linspace(0, 1, 200)
    first = timed(lambda: theory.floats("covariance", "kink", rho0=grid))[0]
    report("200-point curve over ρ₀, first call, deriving M (s)", first)
    seconds = best_time(lambda: theory.floats("covariance", "kink", rho0=grid))
    report("200-point curve over ρ₀ (s)", seconds, at_most=0.2)
    curve = theory.floats("covariance", "kink", rho0=grid)
    true = [theory.evaluate("covariance", f"kink:{point}", digits=17) for point in grid]
    error = np.abs(curve / np.array(true, float) - 1).max()
    report("its fewest correct digits", -np.log10(error), at_least=12)


class Cost(NamedTuple):
    """Seconds, and the peak in MB, over all processes."""

    clock: float
    cpu: float
    peak: float


def command(*arguments: str, **environment: str) -> Cost:
    start, cpu, peak = time.perf_counter(), children_cpu(), 0
    run = psutil.Popen(
        [sys.executable, "-m", "toptwo_sym", *arguments],
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        env=os.environ | environment,
    )
    while run.poll() is None:
        with suppress(psutil.NoSuchProcess):
            processes = [run, *run.children(recursive=True)]
            peak = max(peak, sum(process.memory_info().rss for process in processes))
        time.sleep(0.02 if time.perf_counter() - start < 3 else 0.25)
    return Cost(time.perf_counter() - start, children_cpu() - cpu, peak / 1e6)


def verifier() -> None:
    """The median of three runs, each over the units around it, since a machine's speed drifts."""
    runs, units = [], [python_run("-c", "import sympy")[0]]
    for _ in range(3):
        with tempfile.TemporaryDirectory() as cache:
            runs.append(command("verify", **{FOLDER_VARIABLE: cache}))
        units.append(python_run("-c", "import sympy")[0])
    ratios = [run.cpu / np.mean(pair) for run, pair in zip(runs, pairwise(units), strict=True)]
    detail = ", ".join(f"{duration(run.cpu)} ({duration(run.clock)} by the clock)" for run in runs)
    report("toptwo verify, empty cache / import sympy", np.median(ratios), detail, at_most=170)
    report("toptwo verify, all processes (MB)", max(run.peak for run in runs), at_most=1000)


def single_claim() -> None:
    """From the second run on, in units of `import sympy`."""
    unit, _ = python_run("-c", "import sympy")
    for name, *formula in (["check", "(4*log(2) - 2)/alpha^2"], ["show"]):
        seconds, _ = python_run("-m", "toptwo_sym", name, "lem-E.2/s44", *formula)
        report(f"toptwo {name} lem-E.2/s44", seconds / unit, duration(seconds), at_most=3)


if __name__ == "__main__":
    formulas()
    report("toptwo --help (s)", command("--help").clock)
    refusal = command("check", "lem-E.2/s44", "9**9**9**9")
    report("refusing 9**9**9**9 (s)", refusal.clock, at_most=2)
    single_claim()
    verifier()
