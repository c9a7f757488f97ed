"""Time the paper's whole simulation study on two cores and on one, and compare the results.

python benchmarks/study.py [--replications N]
"""

import argparse
import contextlib
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import psutil

BUDGET_SECONDS, BUDGET_MEGABYTES, TARGET_SPEEDUP = 600, 1000, 1.8


def resident_megabytes(process: psutil.Process) -> float:
    """Of a process and its workers together. Shared pages count once for each."""
    with contextlib.suppress(psutil.Error):
        family = [process, *process.children(recursive=True)]
        return sum(member.memory_info().rss for member in family) / 1e6
    return 0


def simulate(directory: Path, replications: int, workers: int) -> tuple[float, float]:
    """Seconds and peak megabytes of `toptwo simulate all`."""
    options = ["--out", directory, "--replications", replications, "--workers", workers]
    command = [sys.executable, "-m", "toptwo_sym", "simulate", "all", *map(str, options)]
    start, peak = time.perf_counter(), 0.0
    run = psutil.Popen(command, stdout=subprocess.DEVNULL)
    while run.poll() is None:
        peak = max(peak, resident_megabytes(run))
        time.sleep(0.1)
    if run.returncode:
        sys.exit(f"the study failed with status {run.returncode}")
    return time.perf_counter() - start, peak


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--replications", type=int, default=1000)
    replications = parser.parse_args().replications
    with tempfile.TemporaryDirectory() as scratch:
        warm, two, one = (Path(scratch) / name for name in ("warm", "two", "one"))
        simulate(warm, 2, workers=1)  # fills Numba's cache
        seconds, megabytes = simulate(two, replications, workers=2)
        serial_seconds, _ = simulate(one, replications, workers=1)
        if (one / "results.csv").read_bytes() != (two / "results.csv").read_bytes():
            sys.exit("one worker and two workers gave different results")
    print(f"every experiment, N = {replications:,}; identical results on one core and on two")
    print(f"two cores  {seconds:6.1f} s    (budget {BUDGET_SECONDS} s at N = 1,000)")
    print(f"memory     {megabytes:6.0f} MB   (budget {BUDGET_MEGABYTES} MB)")
    print(f"one core   {serial_seconds:6.1f} s")
    print(f"speed-up   {serial_seconds / seconds:6.2f}      (target {TARGET_SPEEDUP})")


if __name__ == "__main__":
    main()
