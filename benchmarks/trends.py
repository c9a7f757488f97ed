"""False alarms and power of the trend test, and coverage of the trend fit's intervals.

Usage: python benchmarks/trends.py [RUNS OF EACH FIT]
"""

import sys
import warnings

import numpy as np
from scipy.signal import lfilter
from scipy.special import ndtr

from toptwo_sym import InputError
from toptwo_sym.analysis.trend import trend_test
from toptwo_sym.estimate.gev import FitWarning, Gev, fit_gev_trend

TESTS, SIZE = 4000, 120


def gaussian(random, count, correlation):
    noise = random.normal(size=count + 200) * np.sqrt(1 - correlation**2)
    return lfilter([1], [1, -correlation], noise)[200:]


def seasonal_months(random, count):
    return random.gumbel(size=count) + 3 * np.cos(
        np.arange(count) * np.pi / 6 + random.uniform(0, 7)
    )


def river(random, count):
    days = gaussian(random, count * SIZE, 0.95)
    return np.exp(days).reshape(count, SIZE).max(axis=1)


EXTREMES = {
    "independent, any law": lambda random, count: random.gumbel(size=count),
    "rounded to a scale": lambda random, count: random.gumbel(size=count).round(),
    "river, daily correlation 0.95": river,
    "monthly blocks with a season": seasonal_months,
    "years with correlation 0.3": lambda random, count: gaussian(random, count, 0.3),
    "years with correlation 0.6": lambda random, count: gaussian(random, count, 0.6),
    "trend of one scale": lambda random, count: random.gumbel(np.linspace(0, 1, count)),
    "trend of two scales": lambda random, count: random.gumbel(np.linspace(0, 2, count)),
}


def poisson(xi, depth, twins=False):
    """The largest values of blocks whose maximum is Gev(0, 1, ξ); with twins, clusters of two."""

    def draw(random, count):
        rates = random.exponential(size=(count, depth)).cumsum(axis=1)
        if twins:
            rates = np.sort(np.hstack([rates, 2 * rates]))[:, :depth]
        return Gev(0, 1, xi).quantile(np.exp(-rates))

    return draw, Gev(0, 1, xi).return_level(100)


def normal_days():
    def draw(random, count):
        return np.sort(random.normal(size=(count, 365)))[:, -10:] * 3

    grid = np.linspace(3, 5, 20001)
    return draw, 3 * np.interp(0.99, ndtr(grid) ** 365, grid)


TABLES = {
    "maxima, ξ = −0.2": poisson(-0.2, 1),
    "maxima, ξ = 0.2": poisson(0.2, 1),
    "ten values, ξ = 0": poisson(0, 10),
    "ten values in clusters, ξ = 0.2": poisson(0.2, 10, twins=True),
    "ten of 365 normal values": normal_days(),
}


def coverage(random, draw, truth, count, runs):
    """Of the last year's 100-year level, with a rise of two scales, and of the slope."""
    times, below, above, slopes, fitted = np.linspace(-1, 0, count), 0, 0, 0, 0
    for _ in range(runs):
        try:
            fit = fit_gev_trend(draw(random, count) + 2 * times[:, None], times)
            (low, high), ((least, most),) = fit.conf_int(100), fit.slope_conf_int()
        except InputError:
            continue
        below, above = below + (truth < low), above + (truth > high)
        slopes, fitted = slopes + (least <= 2 <= most), fitted + 1
    below, above, slopes = 100 * np.array([below, above, slopes]) / fitted
    cell = f"{100 - below - above:.1f} ({below:.1f}/{above:.1f}) | {slopes:.1f}"
    return cell + (f", {runs - fitted} refused" if fitted < runs else "")


def main(runs=400):
    warnings.simplefilter("ignore", FitWarning)
    random = np.random.default_rng(2027)
    for name, draw in EXTREMES.items():
        shares = [
            np.mean([trend_test(draw(random, count)).found for _ in range(TESTS)])
            for count in (20, 50, 100)
        ]
        print(f"| {name} |", " | ".join(f"{100 * share:.1f}" for share in shares), "|", flush=True)
    for name, (draw, truth) in TABLES.items():
        cells = [coverage(random, draw, truth, count, runs) for count in (40, 100)]
        print(f"| {name} |", " | ".join(cells), "|", flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
