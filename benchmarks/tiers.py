"""The CPU time of `make test` and `make test-slow`, in units of `import sympy`.

python benchmarks/tiers.py
"""

import subprocess
import sys
from pathlib import Path

from timing import children_cpu, duration, python_run, report, timed

ROOT = Path(__file__).resolve().parents[1]


def tier(target: str, at_most: float | None = None) -> bool:
    before, start = python_run("-c", "import sympy")[0], children_cpu()
    clock, _ = timed(lambda: subprocess.run(["make", target], cwd=ROOT, check=True))
    cpu = children_cpu() - start
    unit = (before + python_run("-c", "import sympy")[0]) / 2
    detail = f"{duration(cpu)} ({duration(clock)} by the clock)"
    return report(f"make {target} / import sympy", cpu / unit, detail, at_most=at_most)


if __name__ == "__main__":
    sys.exit(not (tier("test", at_most=700) & tier("test-slow")))
