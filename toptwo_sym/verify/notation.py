"""The paper's notation, which serves both to read LaTeX and to typeset. It needs no SymPy."""

import tomllib
from functools import cache
from pathlib import Path

from ..checker.syntax.latex.notation import Notation, declaration


@cache
def paper_notation() -> Notation:
    data = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
    names = {
        key.replace("@", scripts): meaning.replace("@", estimator)
        for key, meaning in data["names"].items()
        for scripts, estimator in data["estimators"].items()
    }
    names |= {key: meaning for key, meaning in map(declaration, data["plain"]) if key not in names}
    return Notation(names, data["macros"], apart=data["apart"], indices=data["indices"])
