"""Each model's AMSE against the MSE of a study: `python benchmarks/model_amse.py`.

The allowance was fixed before the first run: 10% of the AMSE plus three standard errors, as for
the AMSE with ρ₀ estimated. It is meant for curves with the whole bias, which is exact for ARMAX and
simulated for AR, and for top-two corrected with the true ρ₀. A return level of ARMAX has only the
leading term of its bias. That term, Mori's curve for the same ρ, and top-two with ρ₀ estimated are
held against the same allowance, for comparison. It takes about a minute on one core.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import product

import numpy as np

from toptwo_sym import study, theory
from toptwo_sym.montecarlo.measurement import mean_and_error
from toptwo_sym.study.estimated_rho0 import Comparison

MODELS = ("armax:0.2", "armax:0.5", "armax:0.8", "ar:0.2", "ar:0.5", "ar:0.8", "ar-xtremes:0.5")
LENGTH, SIZES, SERIES = 10_000, (10, 25, 50, 100), 2000
PERIOD, YEAR = 100, 365
FITS = ("max-disjoint", "max-sliding", "top-two-disjoint", "top-two-sliding")


def errors(estimates: study.Estimates, fit: str, target: str) -> np.ndarray:
    """A return level is that of `PERIOD` years, on the log scale."""
    if target != "return-level":
        return estimates.errors(fit, target)
    setting = estimates.setting
    level = -np.log1p(-1 / PERIOD) * setting.block_size / YEAR
    fitted = np.log(estimates.scale[fit]) - np.log(level) / estimates.shape[fit]
    return fitted - np.log(setting.process.return_level(PERIOD, YEAR))


def comparisons(estimates: study.Estimates, target: str) -> Iterator[tuple[str, Comparison]]:
    """The kind of curve, and its comparison, for each fit."""
    setting, is_level = estimates.setting, target == "return-level"
    model = theory.parse_model(setting.model)
    options = {"n": LENGTH, "r": setting.block_size, "target": target}
    options |= {"period": PERIOD, "year": YEAR} if is_level else {"finite": True}
    own = theory.amse_curves(model, **options).curves
    mori = theory.amse_curves(theory.MoriModel(setting.process.rho), **options).curves
    for fit in FITS:
        with_true_rho0 = fit if fit.startswith("max") else f"{fit}-oracle"
        curve, family = own[fit], "AR" if model.is_simulated else "ARMAX"
        kinds = {f"{family}, {'simulated' if model.is_simulated else 'leading term'}": curve.amse}
        if curve.finite_amse is not None:
            kinds["ARMAX, exact"] = curve.finite_amse
        whole = kinds.get("ARMAX, exact", curve.amse)
        kinds["Mori's curve"] = mori[fit].amse
        pairs = [(kind, with_true_rho0, amse) for kind, amse in kinds.items()]
        if fit != with_true_rho0:
            pairs.append(("top-two with ρ₀ estimated", fit, whole))
        for kind, name, (amse,) in pairs:
            mse = mean_and_error(errors(estimates, name, target) ** 2)
            yield kind, Comparison(name, target, amse, amse, *mse)


def main() -> None:
    groups = defaultdict(list)
    for seed, (name, size) in enumerate(product(MODELS, SIZES)):
        estimates = study.replicate(study.Setting(name, size, LENGTH), SERIES, seed, workers=1)
        for target in ("shape", "scale", "return-level"):
            for kind, row in comparisons(estimates, target):
                groups[kind, target].append(row)
                if kind.startswith("AR") and not row.allows(row.computed):
                    ratio = row.simulated / row.computed
                    print(
                        f"MISS {kind}: {name}, r = {size}, {row.estimator}, {target}: {ratio:.2f}"
                    )
    print("\n| curve | target | within the allowance | MSE over AMSE |\n|---|---|---|---|")
    for (kind, target), rows in sorted(groups.items()):
        within = sum(row.allows(row.computed) for row in rows)
        ratios = [row.simulated / row.computed for row in rows]
        span = f"{min(ratios):.2f} to {max(ratios):.2f}"
        print(f"| {kind} | {target} | {within} of {len(rows)} | {span} |")


if __name__ == "__main__":
    main()
