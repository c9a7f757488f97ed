"""The AMSE with ρ₀ estimated against simulation: `python benchmarks/estimated_rho0.py`.

Prints every comparison and marks each miss of the allowance of `study.noise`. It takes
about two minutes on one core.
"""

from itertools import product

from toptwo_sym import study
from toptwo_sym.study.estimated_rho0 import compare_mse

MODELS = ("mori:linear:0.2", "mori:kink:0.5", "mori:linear:0.9", "pareto")
DESIGNS = (  # r, k, r′, series
    (20, 500, 10, 2000),
    (50, 100, 10, 2000),
    (50, 100, 25, 2000),
    (50, 100, 50, 2000),
    (50, 1000, 20, 1000),
)
TARGETS = ("shape", "scale", "return-level")


def main() -> None:
    print("| model | r | k | r′ | target | estimator | MSE | over the paper's | over ours | |")
    print("|---" * 10 + "|")
    rows = []
    for seed, (model, (size, count, inner, series)) in enumerate(product(MODELS, DESIGNS)):
        setting = study.Setting(model, size, size * count, rho0_block_size=inner)
        estimates = study.replicate(setting, series, seed, workers=1)
        for row in (row for target in TARGETS for row in compare_mse(estimates, target)):
            rows.append(row)
            print(
                f"| {model} | {size} | {count} | {inner} | {row.target} | {row.estimator} "
                f"| {row.simulated:.3g} | {row.simulated / row.paper:.2f} "
                f"| {row.simulated / row.computed:.2f} ± {row.standard_error / row.computed:.2f} "
                f"| {'' if row.allows(row.computed) else 'MISS'} |",
                flush=True,
            )
    ours = sum(not row.allows(row.computed) for row in rows)
    theirs = sum(not row.allows(row.paper) for row in rows)
    print(f"\nMisses of {len(rows)}: {ours} with ρ₀ estimated, {theirs} with ρ₀ taken as known")


if __name__ == "__main__":
    main()
