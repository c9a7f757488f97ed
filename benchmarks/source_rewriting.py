"""Rewrites the source in ways that keep its meaning, and checks that every claim says the same.

    python benchmarks/source_rewriting.py PAPER.tex [NAME ...]

A claim that is read otherwise is held against its former reading, so no verdict need be computed.
"""

import re
import sys
import tempfile
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from toptwo_sym.errors import InputError
from toptwo_sym.manuscript.comparing import agreement
from toptwo_sym.manuscript.places import load_places
from toptwo_sym.manuscript.reading import Reading, read_and_locate
from toptwo_sym.verify import load_claims


def replacing(pattern: str, replacement: str) -> Callable[[str], str]:
    return partial(re.sub, pattern, replacement)


def sections_reversed(text: str) -> str:
    body, end, tail = text.rpartition(r"\end{document}")
    head, *sections = re.split(r"(?m)^(?=\\section\{)", body)
    return "".join((head, *reversed(sections), end, tail))


def with_new_macro(text: str) -> str:
    head, begin, body = text.partition(r"\begin{document}")
    body = re.sub(r"\\varpi(?![a-zA-Z])", r"\\ratio", body)
    return f"{head}\\newcommand{{\\ratio}}{{\\varpi}}{begin}{body}"


REWRITES: dict[str, Callable[[str], str]] = {
    "moved lines": replacing(r"(?m)^(?=\\begin\{(lemma|align))", "% a comment\n% and another\n"),
    "sections reversed": sections_reversed,
    "renamed macros": replacing(r"\\(dbl|sbl|diff)(?![a-zA-Z])", r"\\my\1"),
    "a new macro": with_new_macro,
    "renamed labels": replacing(r"\b(lem|thm|eq|rem):(?=\w)", r"\1:new-"),
    "other sizes": replacing(r"\\[bB]igg?(?=[(\[)\]])", ""),
    "braced scripts": replacing(r"(?<=\\rho|\\log)([_^])(\d)", r"\1{\2}"),
    "dfrac": replacing(r"\\frac(?![a-zA-Z])", r"\\dfrac"),
    "ln": replacing(r"\\log(?![a-zA-Z])", r"\\ln"),
    "bracketed arguments": replacing(r"\\log ?([xyzu])(?![_^'a-zA-Z(])", r"\\log(\1)"),
    "exp": replacing(r"(?<![a-zA-Z])e\^\{(-[a-z])\}", r"\\exp(\1)"),
    "left and right": replacing(r"\\Gamma ?\(([^()\\&]*)\)", r"\\Gamma\\left(\1\\right)"),
    "italic differentials": replacing(r"\\diff ?(?=[uzt]\b)", r"\\,d"),
    "swapped terms": replacing(r"\(\\varpi ?\+ ?1\)", r"(1+\\varpi)"),
    "explicit products": replacing(r"(?<=[ +-]\d) ?(?=\\(log|gamma|pi)\b)", r"\\cdot "),
    "quotients": replacing(r"\\pi ?\^2/(\d+)", r"\\frac{\\pi^2}{\1}"),
    "inserted displays": replacing(r"(?m)^(?=\\begin\{align)", r"\\[ a_k = b_k + 1 \\]" + "\n"),
    "Windows line ends": replacing("\n", "\r\n"),
}


def readings(text: str) -> dict[str, Reading]:
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "paper.tex")).write_bytes(text.encode())
        reader = read_and_locate(path)
    return {it.id: reader.read(it) for it in load_claims()}


def changes(before: dict[str, Reading], after: dict[str, Reading]) -> dict[str, str]:
    """For each claim that no longer says the same, why."""
    found = {}
    for key, (old, new) in ((key, (it, after[key])) for key, it in before.items() if not it.reason):
        try:
            if new.reason:
                raise InputError(f"undecided: {new.reason}")
            if replace(new.claim, line=0) != replace(old.claim, line=0):
                agreement(new.claim, old.claim)
        except InputError as error:
            found[key] = str(error)
    return found


def main(paper: Path, names: list[str]) -> bool:
    text = paper.read_text(encoding="utf-8")
    before, failures = readings(text), 0
    for name in names or REWRITES:
        if (rewritten := REWRITES[name](text)) == text:
            sys.exit(f"{name}: nothing to rewrite")
        found = changes(before, readings(rewritten))
        print(f"{name}: {len(found)} of {len(before)} claims changed", flush=True)
        print("".join(f"  {key}: {why}\n" for key, why in found.items()), end="")
        # A line that is misprinted past parsing has no meaning to keep, and is rightly undecided.
        failures += sum(not load_places()[it].differs for it in found)
    return not failures


if __name__ == "__main__":
    sys.exit(not main(Path(sys.argv[1]), sys.argv[2:]))
