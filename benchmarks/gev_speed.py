"""The GEV fit against SciPy, R's evd and `numpy.sum`: `python benchmarks/gev_speed.py`.

Needs `Rscript` with evd, and 2 GB of memory. Times are CPU times. Exits 1 if a target is missed.

The peers take minutes for 10,000 samples; `--store FOLDER` keeps their fits and resumes from them.
The likelihood is unbounded for ξ < −1 and for very large ξ. So a peer's fit is *regular* if its
likelihood is finite and −1 < ξ < 5, whether or not it converged. We lose a sample if a regular fit
beats ours by 10⁻⁶, or if we refuse it. SciPy's density scores all three.
"""

import argparse
import io
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Callable
from pathlib import Path

import numpy as np
from scipy.stats import genextreme
from timing import duration, report

from toptwo_sym import InputError, fit_gev
from toptwo_sym.files import write_text

SEED, MAXIMA, CHUNK = 2026, 100, 100
R_START = """suppressMessages(library(evd)); options(warn = -1)
samples <- as.matrix(read.table(file("stdin")))
fit <- function(x) tryCatch(fgev(x, std.err = FALSE)$estimate, error = function(e) rep(NaN, 3))
"""
R_FITS = 'cat(sprintf("%.17g", apply(samples, 1, fit)))'
R_TIME = "cat(min(replicate(5, sum(system.time(apply(samples, 1, fit))[1:2]))))"


def cpu_times(*works: Callable[[], object], repeats: int) -> np.ndarray:
    """The least time of each, taken in turns."""
    times = np.empty((repeats, len(works)))
    for place in np.ndindex(times.shape):
        start = time.process_time()
        works[place[1]]()
        times[place] = time.process_time() - start
    return times.min(axis=0)


def ratio(name: str, numerator: float, denominator: float, **target: float) -> bool:
    detail = f"{duration(numerator)} / {duration(denominator)}"
    return report(name, numerator / denominator, detail, **target)


def as_text(rows: np.ndarray) -> str:
    text = io.StringIO()
    np.savetxt(text, rows)
    return text.getvalue()


def in_r(code: str, samples: np.ndarray) -> np.ndarray:
    command = ["Rscript", "-e", (R_START + code).replace("\n", "; ")]
    run = subprocess.run(
        command, input=as_text(samples), text=True, capture_output=True, check=True
    )
    return np.array(run.stdout.split(), float)


def scipy_fit(sample: np.ndarray) -> tuple[float, float, float]:
    try:
        shape, location, scale = genextreme.fit(sample)
    except RuntimeError:
        return np.nan, np.nan, np.nan
    return location, scale, -shape


def our_fit(sample: np.ndarray) -> tuple[float, float, float]:
    try:
        fit = fit_gev(sample)
    except InputError:
        return np.nan, np.nan, np.nan
    return fit.location, fit.scale, fit.xi


def small_fits() -> list[bool]:
    """Standard samples with ξ = 0.1, which suit the peers. Nobody computes standard errors."""
    samples = genextreme.rvs(-0.1, size=(50, MAXIMA), random_state=SEED)
    ours, scipy = cpu_times(
        lambda: list(map(our_fit, samples)), lambda: list(map(scipy_fit, samples)), repeats=5
    )
    evd = in_r(R_TIME, samples)[0]
    ours, scipy, evd = np.array([ours, scipy, evd]) / len(samples)
    return [
        ratio("100 maxima: scipy.stats.genextreme.fit / ours", scipy, ours, at_least=300),
        ratio("100 maxima: evd::fgev / ours", evd, ours, at_least=20),
    ]


def long_series() -> list[bool]:
    series = np.random.default_rng(SEED).random(10**8)
    np.power(series, -1 / 3, out=series)

    def times(n: int, repeats: int) -> np.ndarray:
        part = series[:n]
        return cpu_times(
            lambda: fit_gev(part, 365, 5, cluster_sizes=[1]), part.sum, repeats=repeats
        )

    short, usual, long = times(10**6, 30), times(10**7, 15), times(10**8, 3)
    return [
        ratio("sliding top-5 fit, n = 1e7, r = 365: ours / numpy.sum", *usual, at_most=10),
        ratio("the same at n = 1e8", *long),
        ratio("time for each value, n = 1e8 / n = 1e6", long[0] / 100, short[0], at_most=1.5),
    ]


def draw(chunk: int, seed: int) -> np.ndarray:
    """ξ is uniform on [−0.4, 1], log₁₀ scale on [−6, 6], and location / scale on [−10, 10]."""
    random = np.random.default_rng([seed, chunk])
    xi, power, shift = random.uniform([-0.4, -6, -10], [1, 6, 10], (CHUNK, 3)).T[..., None]
    return 10**power * (shift + genextreme.rvs(-xi, size=(CHUNK, MAXIMA), random_state=random))


def peer_fits(samples: np.ndarray, path: Path) -> np.ndarray:
    if not path.exists():
        fits = np.hstack([list(map(scipy_fit, samples)), in_r(R_FITS, samples).reshape(-1, 3)])
        write_text(path, as_text(fits))
    return np.loadtxt(path)


def likelihoods(count: int, seed: int, store: Path) -> list[bool]:
    chunks = [draw(chunk, seed) for chunk in range(-(-count // CHUNK))]
    peers = np.vstack([peer_fits(it, store / f"{seed}-{n}.txt") for n, it in enumerate(chunks)])
    samples = np.vstack(chunks)

    def score(fits: np.ndarray) -> np.ndarray:
        location, scale, xi = fits.T[..., None]
        totals = genextreme.logpdf(samples, -xi, location, scale).sum(axis=1)
        return np.where(np.isfinite(totals), totals, -np.inf)

    ours, lost = score(np.array(list(map(our_fit, samples)))), 0
    print(f"{len(samples):,} samples, of which we refuse {np.isinf(ours).sum()}")
    for name, fits in (("SciPy", peers[:, :3]), ("evd", peers[:, 3:])):
        theirs = score(fits)
        regular = np.isfinite(theirs) & (fits[:, 2] > -1) & (fits[:, 2] < 5)
        lead = (theirs - ours)[regular]
        lost += np.sum(lead > 1e-6)
        print(
            f"  {name}: {regular.sum():,} regular; above ours in {np.sum(lead > 1e-6)} (greatest "
            f"lead {lead.max():.1e}), below by over 0.01 in {np.sum(lead < -0.01):,}; "
            f"irregular and above ours in {np.sum(~regular & (theirs > ours))}"
        )
    print(f"never a lower likelihood among regular maxima: {'MISSED' if lost else 'met'}")
    return [not lost]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--samples", type=int, default=10_000, help="0 skips the likelihoods")
    parser.add_argument("--seed", type=int, default=SEED)
    parser.add_argument("--store", type=Path)
    arguments = parser.parse_args()
    warnings.simplefilter("ignore")
    met = small_fits() + long_series()
    if arguments.samples:
        with tempfile.TemporaryDirectory() as temporary:
            store = arguments.store or Path(temporary)
            store.mkdir(parents=True, exist_ok=True)
            met += likelihoods(arguments.samples, arguments.seed, store)
    return int(not all(met))


if __name__ == "__main__":
    sys.exit(main())
