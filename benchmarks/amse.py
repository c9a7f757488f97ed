"""The README's `toptwo amse` against the import of its libraries, in CPU time.

No curve is kept between runs, so each run derives its own.

python benchmarks/amse.py
"""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from timing import duration, python_run, report

COMMAND = ("-m", "toptwo_sym", "amse", "--n", "1000", "--alpha", "5", "--c", "-1", "--out")


def main(folder: Path) -> bool:
    imports, _ = python_run("-c", "import sympy, matplotlib.pyplot")

    def ratio(kind: str, at_most: float | None = None) -> bool:
        seconds, _ = python_run(*COMMAND, folder / f"amse.{kind}")
        detail = duration(seconds)
        return report(f"amse.{kind} / imports", seconds / imports, detail, at_most=at_most)

    return ratio("png", at_most=2.3) & ratio("html")


if __name__ == "__main__":
    with TemporaryDirectory() as scratch:
        sys.exit(not main(Path(scratch)))
