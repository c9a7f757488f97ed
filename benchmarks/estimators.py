"""Time the estimators against their targets: `python benchmarks/estimators.py`.

Needs the `bench` extra and 1 GB of memory. Exits 1 if a target is missed or `xtremes` disagrees.
"""

import sys

import numpy as np
from scipy.optimize import minimize
from timing import best_time, duration, report, timed
from xtremes.biascorrection import hat_pi0
from xtremes.topt import Frechet_log_likelihood, extract_HOS

from toptwo_sym.estimate import bootstrap, fit, fit_all, pi_hat


def pareto(length: int) -> np.ndarray:
    series = np.random.default_rng(0).random(length)
    return np.reciprocal(series, out=series)


def ratio(name: str, numerator: float, denominator: float, **target: float) -> bool:
    detail = f"{duration(numerator)} / {duration(denominator)}"
    return report(name, numerator / denominator, detail, **target)


def agree(name: str, ours: object, theirs: object, tolerance: float) -> bool:
    difference = np.max(np.abs(np.divide(theirs, ours) - 1))
    verdict = "agree" if difference <= tolerance else "DISAGREE"
    print(f"  {name} {verdict}: relative difference {difference:.1e}, tolerance {tolerance:.0e}")
    return bool(difference <= tolerance)


def sliding_fit_beside_xtremes() -> list[bool]:
    series = pareto(10**5)

    def peer() -> np.ndarray:
        pairs = extract_HOS(series, orderstats=2, block_size=100, stride="SBM")
        start = [1.0, np.median(pairs)]
        return minimize(lambda p: -Frechet_log_likelihood(pairs, *p), start, method="Nelder-Mead").x

    peer_time, theirs = timed(peer)
    our_time = best_time(lambda: fit(series, 100, rho0=0.5))
    ours = fit(series, 100, rho0=1)
    return [
        ratio("sliding fit, n = 1e5, r = 100: xtremes / ours", peer_time, our_time, at_least=1e4),
        agree("uncorrected fits", [ours.shape, ours.scale], theirs, 1e-4),  # Nelder-Mead's own
    ]


def long_series() -> list[bool]:
    series = pareto(10**8)
    times = {n: best_time(lambda n=n: fit(series[: 10**n], 365, rho0=0.5)) for n in (6, 7, 8)}
    summing = best_time(series[: 10**7].sum)
    estimating = best_time(lambda: fit(series[: 10**7], 365))
    return [
        ratio("sliding fit, n = 1e7, r = 365: ours / numpy.sum", times[7], summing, at_most=3),
        ratio("  the same with rho0 estimated", estimating, summing),
        ratio("  time per 1e6 values: n = 1e8 / n = 1e6", times[8] / 100, times[6], at_most=1.5),
    ]


def pi_hat_beside_xtremes() -> list[bool]:
    series = pareto(10**4)
    peer_time, theirs = timed(lambda: hat_pi0(series, bs=50))
    our_time = best_time(lambda: pi_hat(series, 50))
    return [
        ratio("pi-hat, n = 1e4, r' = 50: xtremes / ours", peer_time, our_time, at_least=3000),
        agree("estimates", pi_hat(series, 50), theirs, 1e-12),
    ]


def replication() -> list[bool]:
    # Fresh series in turn, so that the processor cannot learn the branches of a single one.
    many, rng = pareto(10**6).reshape(100, -1), np.random.default_rng(0)
    fitting = best_time(lambda: [fit_all(series, 100) for series in many]) / len(many)
    drawing = best_time(lambda: rng.random(10**4))
    return [ratio("all estimators, n = 1e4: ours / Generator.random", fitting, drawing, at_most=20)]


def circular_bootstrap() -> list[bool]:
    series = pareto(10**4)
    return [
        ratio(
            f"500 bootstrap fits, k = r = 100, rho0 {how}: / one fit",
            best_time(lambda rho0=rho0: bootstrap(series, 100, rho0=rho0, draws=500, seed=0)),
            best_time(lambda rho0=rho0: fit(series, 100, rho0=rho0)),
            at_most=200,
        )
        for how, rho0 in (("given", 0.5), ("estimated", None))
    ]


if __name__ == "__main__":
    parts = sliding_fit_beside_xtremes, long_series, pi_hat_beside_xtremes, replication
    outcomes = [met for part in (*parts, circular_bootstrap) for met in part()]
    sys.exit(not all(outcomes))
