"""The paper's notation, which serves both to read LaTeX and to typeset. It needs no SymPy."""

import tomllib
from functools import cache
from pathlib import Path

from ..formula.tex.notation import Notation


@cache
def paper_notation() -> Notation:
    text = Path(__file__).with_suffix(".toml").read_text(encoding="utf-8")
    return Notation.from_data(tomllib.loads(text))
