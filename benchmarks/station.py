"""Time the case study beside pyextremes: `python benchmarks/station.py DWD_DAILY.zip`.

The targets are for Hohenpeißenberg (DWD station 02290). Needs the `bench` extra, and Linux for
the memory figures. Exits 1 if a target is missed or the two packages disagree.

Our job is the GEV answer with its intervals, five Fréchet estimators with 1,000 draws each, their
standard errors and the summary. That of pyextremes is one fit to the disjoint maxima, GEV or
Fréchet, with 1,000 draws on all cores.

With `--start-up` before the file, only the whole command is timed, and no extra is needed.
With `--gev`, only the comparison with the GEV fit is run.
"""

import multiprocessing
import os
import re
import resource
import subprocess
import sys
import tempfile
import time
import timeit
import warnings
import zipfile
from pathlib import Path
from unittest.mock import patch

import numpy as np
import pandas as pd
from timing import best_time, duration, report, timed

DRAWS = 1000
START_UP_RUNS = 7
warnings.simplefilter("ignore")


def ours(series: pd.Series) -> float:
    from toptwo_sym import analyse

    result = analyse(series, draws=DRAWS)
    result.summary()
    return result.return_level(100, "max-disjoint")


def ours_from_file(path: Path) -> float:
    from toptwo_sym import read_station

    return ours(read_station(path))


def peer(series: pd.Series, distribution: str = "invweibull") -> float:
    from pyextremes import EVA

    model = EVA(series)
    model.get_extremes("BM", block_size="365.2425D")
    fixed = {"floc": 0} if distribution == "invweibull" else None
    model.fit_model(distribution=distribution, distribution_kwargs=fixed)
    return model.get_summary([100], alpha=0.95, n_samples=DRAWS)["return value"].iloc[0]


def peer_read(path: Path) -> pd.Series:
    """pyextremes reads no files, so it gets the plainest pandas that knows this format."""
    with zipfile.ZipFile(path) as archive, archive.open(product(archive)) as stream:
        options = {"sep": ";", "skipinitialspace": True, "na_values": -999}
        table = pd.read_csv(stream, usecols=["MESS_DATUM", "RSK"], **options)
    return table["RSK"].set_axis(pd.to_datetime(table["MESS_DATUM"], format="%Y%m%d")).dropna()


def product(archive: zipfile.ZipFile) -> zipfile.ZipInfo:
    return next(it for it in archive.infolist() if it.filename.startswith("produkt"))


def lengthen(path: Path, out: Path, times: int) -> None:
    """The same rows over and over, on consecutive days."""
    with zipfile.ZipFile(path) as archive:
        header, *rows = archive.read(product(archive)).decode().splitlines()
    days = pd.date_range("1781-01-01", periods=times * len(rows), unit="s").strftime("%Y%m%d")
    cells = [row.split(";", 2) for row in rows] * times
    lines = (f"{row[0]};{day};{row[2]}\r\n" for row, day in zip(cells, days, strict=True))
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("produkt_klima_tag.txt", f"{header}\r\n{''.join(lines)}")


def peak_memory(path: Path) -> tuple[int, int]:
    """Resident bytes with all libraries loaded, and at the peak of the analysis."""

    def status(field: str) -> int:
        return 1024 * int(re.search(rf"{field}:\s*(\d+)", Path("/proc/self/status").read_text())[1])

    ours(pd.Series(range(1, 5000), pd.date_range("2001", periods=4999)) ** 0.5 % 1 + 1)
    loaded = status("VmRSS")
    ours_from_file(path)
    return loaded, status("VmHWM")


def in_new_process(*arguments: object) -> tuple[float, float]:
    """Seconds by the clock, and of CPU time."""
    command = [sys.executable, *map(str, arguments)]
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    clock = timed(lambda: subprocess.run(command, check=True, capture_output=True))[0]
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return clock, after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def start_up(path: Path) -> bool:
    """A whole `toptwo fit` over the import of its two libraries, in alternating runs."""
    fit, imports = ("-m", "toptwo_sym", "fit", path), ("-c", "import pandas, numba")
    in_new_process(*fit)  # compiles the kernels
    with tempfile.TemporaryDirectory() as folder, patch.dict(os.environ, TOPTWO_CACHE_DIR=folder):
        first = in_new_process(*fit)
        runs = [(in_new_process(*fit), in_new_process(*imports)) for _ in range(START_UP_RUNS)]
    later, unit = np.median(runs, axis=0)

    def ratio(name: str, own: float, unit: float, **target: float) -> bool:
        detail = f"{duration(own)} / {duration(unit)}"
        return report(f"toptwo fit / imports, {name}", own / unit, detail, **target)

    ratio("CPU time with an empty cache", first[1], unit[1])
    ratio("CPU time", later[1], unit[1])
    return ratio("by the clock", later[0], unit[0], at_most=2.5)


def memory(name: str, path: Path) -> bool:
    with zipfile.ZipFile(path) as archive:
        size = sum(member.file_size for member in archive.infolist())
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        loaded, peak = pool.apply(peak_memory, [path])
    report(f"{name}: whole process / unpacked size", peak / size, f"{peak / 1e6:.0f} MB")
    detail = f"{(peak - loaded) / 1e6:.0f} MB / {size / 1e6:.0f} MB"
    return report(f"{name}: beyond the libraries", (peak - loaded) / size, detail, at_most=10)


def speed_up(name: str, theirs: float, own: float, **target: float) -> bool:
    detail = f"{duration(theirs)} / {duration(own)}"
    return report(f"pyextremes / ours, {name}", theirs / own, detail, **target)


def cpu_time() -> float:
    """Of this process, and of the workers that have ended."""
    return sum(os.times()[:4])


def gev(series: pd.Series) -> bool:
    """The two GEV levels come from different estimators, so the peer's must lie in our interval."""
    import pyextremes  # noqa: F401  (so that its import is not timed)

    from toptwo_sym import analyse

    before = cpu_time()
    peer_time, level = timed(lambda: peer(series, "genextreme"))
    peer_cpu = cpu_time() - before
    low, high = analyse(series).gev.conf_int(100)
    place, detail = (level - low) / (high - low), f"{level:.1f} in {low:.1f} to {high:.1f}"
    agree = report("its GEV level's place in our interval", place, detail, at_least=0, at_most=1)
    own = best_time(lambda: ours(series))
    speed_up(
        "GEV, in CPU time",
        peer_cpu,
        min(timeit.repeat(lambda: ours(series), timer=time.process_time, number=1)),
    )
    return speed_up("GEV, from a Series", peer_time, own, at_least=20) and agree


def main(path: Path) -> bool:
    import pyextremes  # noqa: F401  (so that its import is not timed)

    series = peer_read(path)
    peer_time, level = min(timed(lambda: peer(series)) for _ in range(2))
    difference = abs(level / ours_from_file(path) - 1)  # also loads and derives what is cached
    from_file = best_time(lambda: ours_from_file(path))
    met = [
        report("100-year levels differ by, in millionths", 1e6 * difference, at_most=100),
        speed_up("Fréchet, from a Series", peer_time, best_time(lambda: ours(series)), at_least=50),
        gev(series),
    ]
    speed_up("from the zip", peer_time + best_time(lambda: peer_read(path)), from_file)
    cold = in_new_process(__file__, "--peer", path), in_new_process("-m", "toptwo_sym", "fit", path)
    speed_up("in a new process", cold[0][0], cold[1][0])
    met += [start_up(path), memory("memory", path)]
    with tempfile.TemporaryDirectory() as folder:
        lengthen(path, long := Path(folder, "long.zip"), 10)
        slow = best_time(lambda: ours_from_file(long), repeats=2)
        met.append(
            report("time at ten times the length", slow / from_file, duration(slow), at_most=15)
        )
        met.append(memory("memory at ten times", long))
    return all(met)


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["--peer", name]:
            peer(peer_read(Path(name)))
        case ["--start-up", name]:
            sys.exit(not start_up(Path(name)))
        case ["--gev", name]:
            sys.exit(not gev(peer_read(Path(name))))
        case [name]:
            sys.exit(not main(Path(name)))
        case _:
            sys.exit(__doc__)
