"""The default GEV level out of sample: `python benchmarks/gev_records.py FILE[:COLUMN] ...`.

Fits 30 years of a daily record, drawn at random, and scores the 100-year level on the maxima of the
other years. Prints the quantile loss over that of the plain fit to maxima.
"""

import sys
import warnings

import numpy as np
from cells import BLOCK_SIZE, PERIOD

from toptwo_sym import analyse, fit_gev
from toptwo_sym.records import read_station

SEED, SPLITS, FITTED = 2026, 300, 30
FITS = {
    "plain": {"top": 1, "blocks": "disjoint"},
    "default": {},
    "top=1": {"top": 1},
    "top=3": {"top": 3},
    "top=10": {"top": 10},
}


def years_of(source: str) -> np.ndarray:
    """A row for each year that `analyse` keeps. The least value fills its gaps."""
    path, _, column = source.partition(":")
    samples = analyse(read_station(path, column or None), draws=0).gev.samples
    values = np.nan_to_num(samples.blocks.values, nan=np.nanmin(samples.blocks.values))
    years = (values[start:stop] for start, stop in zip(*samples.bounds, strict=True))
    return np.array([_of_block_size(year) for year in years])


def _of_block_size(year: np.ndarray) -> np.ndarray:
    if len(year) > BLOCK_SIZE:
        return np.delete(year, year.argmin())
    return np.pad(year, (0, BLOCK_SIZE - len(year)), mode="minimum")


def loss_ratios(years: np.ndarray) -> np.ndarray:
    random, losses = np.random.default_rng(SEED), np.zeros(len(FITS))
    for _ in range(SPLITS):
        fitted, scored = np.split(random.permutation(years), [FITTED])
        fits = (fit_gev(fitted.ravel(), BLOCK_SIZE, **options) for options in FITS.values())
        excess = scored.max(axis=1)[:, None] - [fit.return_level(PERIOD) for fit in fits]
        losses += np.mean(excess * ((excess > 0) - 1 / PERIOD), axis=0)
    return losses / losses[0]


def main(sources: list[str]) -> None:
    warnings.simplefilter("ignore", UserWarning)
    ratios = [loss_ratios(years_of(source)) for source in sources]
    for name, row in zip([*sources, "mean"], [*ratios, np.mean(ratios, axis=0)], strict=True):
        print(name, *(f"{fit} {ratio:.2f}" for fit, ratio in zip(FITS, row, strict=True)), sep="; ")


if __name__ == "__main__":
    main(sys.argv[1:] or sys.exit(__doc__))
