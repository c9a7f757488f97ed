"""The README's `toptwo amse` against the import of its libraries, in CPU time.

python benchmarks/amse.py
"""

import os
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from timing import duration, python_run, report

from toptwo_sym.cache import FOLDER_VARIABLE

COMMAND = ("-m", "toptwo_sym", "amse", "--n", "1000", "--alpha", "5", "--c", "-1", "--out")


def main(folder: Path) -> bool:
    imports, _ = python_run("-c", "import sympy, matplotlib.pyplot")

    def ratio(name: str, kind: str, cache: Path, at_most: float | None = None) -> bool:
        os.environ[FOLDER_VARIABLE] = str(cache)
        seconds, _ = python_run(*COMMAND, folder / f"amse.{kind}")
        return report(f"{name} / imports", seconds / imports, duration(seconds), at_most=at_most)

    met = ratio("amse.png, from the second run on", "png", folder, at_most=1.8)
    ratio("amse.png, with no cache", "png", folder / "amse.png")  # a file can hold no cache
    ratio("amse.html", "html", folder)
    return met


if __name__ == "__main__":
    with TemporaryDirectory() as scratch:
        sys.exit(not main(Path(scratch)))
