"""`toptwo derive` without its simulation, as a multiple of `import sympy`, in CPU time."""

import sys
import tempfile
from pathlib import Path

from timing import duration, python_run, report

EXAMPLES = Path(__file__).parents[1] / "examples" / "estimators"
WEIGHTED_MOMENTS = """format = 1
[estimator.moments]
parameters = { a = "alpha", s = "sigma" }
equations = ["2*X*F(X) - 2^(1/a)*X", "X - s*gamma(1 - 1/a)"]
"""


def main() -> int:
    unit, _ = python_run("-c", "import sympy")
    met = []
    with tempfile.TemporaryDirectory() as folder:
        (moments := Path(folder) / "moments.toml").write_text(WEIGHTED_MOMENTS)
        cases = {
            "both of the paper's scores, kink:0.6": (EXAMPLES / "scores.toml", "kink:0.6"),
            "weighted moments of log X": (EXAMPLES / "log-moments.toml", "iid"),
            "weighted moments of X": (moments, "iid"),
        }
        for name, (path, rho) in cases.items():
            settings = ("--rho", rho, "--alpha", "4", "--blocks", "sliding", "--no-simulate")
            seconds, _ = python_run("-m", "toptwo_sym", "derive", path, *settings)
            met.append(report(name, seconds / unit, duration(seconds), at_most=10))
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
