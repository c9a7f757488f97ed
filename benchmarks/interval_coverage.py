"""Coverage of the 95% intervals: `python benchmarks/interval_coverage.py [REPLICATIONS]`.

Prints the coverages of docs/fit.md. It sets no target, and takes some minutes on one core.
"""

import sys
import warnings
from itertools import product

import numpy as np
import pandas as pd

from toptwo_sym.analysis import RecordWarning, analyse
from toptwo_sym.processes import parse_process

ALPHA, PERIOD, DRAWS = 3, 100, 1000
MODELS = {"iid": "pareto", "AR(0.5)": "ar:0.5"}

def measure(model: str, count: int, calendar: bool, seeds: list) -> tuple[pd.DataFrame, float]:
    """For each estimator the shares of hits, and the share of records that look light-tailed."""
    process, size = parse_process(model, ALPHA), 365 if calendar else 100
    truths = {"shape": ALPHA, "return_level": process.return_level(PERIOD, size)}
    dates = pd.date_range("1901-01-01", f"{1900 + count}-12-31") if calendar else None
    outcomes, alarms = [], []
    for random in map(np.random.default_rng, seeds):
        series = pd.Series(process.sample(len(dates) if calendar else count * size, random), dates)
        result = analyse(series, "year" if calendar else size, draws=DRAWS, seed=random)
        outcome = {}
        for statistic, truth in truths.items():
            limits = result.conf_int(statistic, period=PERIOD)
            outcome[statistic] = (limits["lower"] <= truth) & (truth <= limits["upper"])
        outcomes.append(pd.DataFrame(outcome | {"too_low": limits["upper"] < truth}))
        alarms.append(any("-tailed" in warning for warning in result.warnings))
    return sum(outcome.astype(float) for outcome in outcomes) / len(seeds), float(np.mean(alarms))

def main(replications: int) -> None:
    warnings.simplefilter("ignore", RecordWarning)
    results, alarms = {}, {}
    for index, (calendar, name, count) in enumerate(product((True, False), MODELS, (50, 100))):
        seeds = np.random.SeedSequence([0, index]).spawn(replications)
        key = f"{'years' if calendar else 'r = 100'} | {name} | {count}"
        results[key], alarms[key] = measure(MODELS[name], count, calendar, seeds)
    titles = {
        "return_level": "Coverage of the return level",
        "shape": "Coverage of the shape",
        "too_low": "Intervals wholly below the return level",
    }
    for column, title in titles.items():
        table = 100 * pd.DataFrame({key: shares[column] for key, shares in results.items()}).T
        errors = np.sqrt(table * (100 - table) / replications).to_numpy()
        print(f"\n{title} in %; standard errors {errors.min():.1f} to {errors.max():.1f}\n")
        print(f"| blocks | model | k | {' | '.join(table.columns)} |\n{'|---' * 8}|")
        for key, row in table.iterrows():
            print(f"| {key} | {' | '.join(f'{share:.1f}' for share in row)} |")
    print("\nWarnings of a light tail, all of them false")
    print(*(f"{key}: {share:.1%}" for key, share in alarms.items()), sep="\n")

if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 1000)
