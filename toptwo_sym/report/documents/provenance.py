"""The versions, seeds and precision behind a report, read from the code that uses them."""

import platform
from importlib.metadata import version

from ... import __version__
from ...checker.judges import identities as judge
from ...montecarlo import couplings, fluctuations, measurement
from ...study import Results
from ...verify import simulations

GENERATOR = "toptwo-sym"
_LIBRARIES = ("sympy", "mpmath", "python-flint", "numpy", "scipy", "numba", "matplotlib")


def provenance(thorough: bool = False, study: Results | None = None) -> dict[str, dict[str, str]]:
    """Three tables of text: `versions`, `seeds` and `precision`."""
    first, second = simulations.SEEDS
    runs = simulations.THOROUGH_REPLICATIONS if thorough else simulations.REPLICATIONS
    return {
        "versions": {
            GENERATOR: __version__,
            "Python": platform.python_version(),
            **{name: version(name) for name in _LIBRARIES},
        },
        "seeds": {
            "Sample points": "a fixed sequence, with no seed",
            "Simulated moments and covariances": str(fluctuations.SEED),
            "Simulated biases": str(couplings.SEED),
            "Simulation statements": f"{first}, {first + 2}, … by batch, "
            f"and {second}, {second + 2}, … to repeat a refutation",
            **({"Simulation figures": str(study.seed)} if study else {}),
        },
        "precision": {
            "Identities": f"{judge.DIGITS} digits, by each of two routes; where a formula spells "
            f"out an integral, {judge.INTEGRAL_DIGITS} by the second",
            "Decimals": f"their stated accuracy, with routes agreeing to {judge.COARSE_DIGITS} "
            "digits",
            "Monte Carlo route": f"{'thorough' if thorough else 'quick'}, within "
            f"{measurement.Z:.1f} standard errors and an allowance for finite samples",
            "Simulation statements": f"{simulations.ACCURACY:.0%} at {simulations.STANDARD_ERRORS} "
            f"standard errors, with {runs[0]:,} to {runs[-1]:,} replications",
        },
    }
