"""How fast a manuscript is read and audited, in units of `import sympy`.

    python benchmarks/manuscript.py PAPER.tex

Each figure is the least CPU time of three fresh processes, their workers included.
"""

import re
import sys
import tempfile
from pathlib import Path

from timing import duration, python_run, report

LOCATE = """
import sys, time
from toptwo_sym.manuscript.locating.reading import read_and_locate
start = time.process_time()
read_and_locate(sys.argv[1])
print(time.process_time() - start)
"""


def lengthened(text: str, times: int) -> str:
    """The body repeated, with other labels in the copies."""
    head, body, tail = re.split(r"(?<=\\begin\{document\})|(?=\\end\{document\})", text)
    copies = (re.sub(r"\\(label|ref|eqref)\{", rf"\g<0>copy{n}:", body) for n in range(1, times))
    return head + body + "".join(copies) + tail


def main(paper: Path) -> bool:
    text = paper.read_text(encoding="utf-8")
    edited, count = re.subn(r"(s_\{44\} &= )(4\\log\(2\)-2)", r"\1\\frac{\2}{\\alpha^2}", text)
    if count != 1:
        sys.exit(f"{paper} is not the version that we transcribed")
    unit, _ = python_run("-c", "import sympy")
    with tempfile.TemporaryDirectory() as folder:
        long, mended = Path(folder, "long.tex"), Path(folder, "mended.tex")
        long.write_text(lengthened(text, 10), encoding="utf-8")
        mended.write_text(edited, encoding="utf-8")
        whole, printed = python_run("-c", LOCATE, paper)
        once, tenfold = float(printed), float(python_run("-c", LOCATE, long)[1])
        audited, lines = python_run("-m", "toptwo_sym", "audit", mended, "--changed")
    if "proved: lem-E.2/s44" not in lines:
        sys.exit(f"the edit was not judged:\n{lines}")
    print(f"import sympy takes {duration(unit)}")
    met = [
        report("reading and locating", once / unit, duration(once), at_most=4),
        report("the same with start-up and imports", whole / unit, duration(whole)),
        report("ten times the length, over once", tenfold / once, duration(tenfold), at_most=12),
        report("audit --changed after one edit", audited / unit, duration(audited), at_most=10),
    ]
    return all(met)


if __name__ == "__main__":
    sys.exit(not main(Path(sys.argv[1])))
