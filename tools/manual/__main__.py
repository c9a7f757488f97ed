"""Build the manual as a site that opens offline. A broken link or anchor fails the build.

python -m tools.manual OUT
"""

import argparse
import shutil
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from sphinx.cmd.build import build_main

from tools.manual.notebooks import notebook_pages
from tools.manual.pages import write_sources


def build(sources: Path, out: Path) -> int:
    """Run Sphinx on the pages in `sources`. The status is 1 after any warning."""
    options = ["--quiet", "--fail-on-warning", "--conf-dir", str(Path(__file__).parent)]
    return build_main(["-d", str(sources / "doctrees"), *options, str(sources), str(out)])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("out", type=Path, help="the folder for the site")
    parser.add_argument(
        "--no-run", action="store_true", help="show derivations and notebooks without their output"
    )
    arguments = parser.parse_args()
    with TemporaryDirectory() as temporary:
        sources, site = Path(temporary, "sources"), Path(temporary, "site")
        write_sources(sources, notebook_pages(run=not arguments.no_run))
        if status := build(sources, site):
            return status
        shutil.copytree(site, arguments.out, dirs_exist_ok=True)
    print(f"wrote {arguments.out / 'index.html'}")
    return 0


if __name__ == "__main__":
    sys.exit(main())
