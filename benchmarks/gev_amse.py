"""The AMSE of the top-m GEV fit against its simulated MSE, for independent data.

python benchmarks/gev_amse.py [SERIES]

The allowance is 10% of the AMSE plus three standard errors. The series come from SciPy's quantile
functions, which share nothing with the expansions behind the curves.
"""

import sys

import numpy as np
from scipy import stats

from toptwo_sym import theory
from toptwo_sym.montecarlo.gev_errors import simulate_fits, within_allowance

LAWS = {
    "pareto:3": stats.pareto(3),
    "burr:2,2": stats.burr12(2, 2),
    "exponential": stats.expon(),
    "gpd:-1/4": stats.genpareto(-1 / 4),
    "normal": stats.norm(),
    "lognormal": stats.lognorm(1),
}
SIZES = ((50, 200), (50, 1000), (365, 200))  # r and k
YEAR = 365
TOPS, TARGETS = (1, 2, 5, 10), ("shape", "scale", "return-level")


def compare(name: str, size: tuple[int, int], series: int) -> list[tuple[str, float, bool]]:
    """For each target, m and kind of blocks: the MSE over the AMSE, and whether it is allowed."""
    fits, results = simulate_fits(LAWS[name].isf, size, TOPS, series, YEAR), []
    for column, target in enumerate(TARGETS):
        year = YEAR if target == "return-level" else None
        curves = theory.gev_amse_curves(name, TOPS, r=size[0], k=size[1], target=target, year=year)
        for (top, blocks), curve in curves.curves.items():
            errors = fits[top, blocks][:, column] - float(curves.tail.xi) * (target == "shape")
            amse, place = float(curve.amse[0]), f"{target}, m = {top}, {blocks}"
            place += f", bias {errors.mean():.3g} against {curve.bias[0]:.3g}"
            results.append((place, np.mean(errors**2) / amse, within_allowance(errors, amse)))
    return results


def main(series: int) -> None:
    for name in LAWS:
        for size in SIZES:
            results = compare(name, size, series)
            ratios = [ratio for _, ratio, _ in results]
            misses = [(place, ratio) for place, ratio, allowed in results if not allowed]
            print(
                f"{name}, r = {size[0]}, k = {size[1]}: MSE/AMSE {min(ratios):.2f} to "
                f"{max(ratios):.2f}; {len(misses)} of {len(results)} miss the allowance",
                *(f"    {place}: {ratio:.2f}" for place, ratio in misses),
                sep="\n",
                flush=True,
            )


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 400)
