r"""Tells a macro of the paper that is set in another style from one that has another meaning.

A journal may print `\Prob` as `\mathbb{P}`. Its calls are then read by our definition, which also
keeps them apart from each `\mathbb{P}` that is typed out. The audit lists that as one renaming.
"""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from functools import cache
from pathlib import Path
from typing import NamedTuple

from ...checker.syntax.latex.commands import FONTS, commands
from ...checker.syntax.latex.definitions import Macro
from ...checker.syntax.latex.macros import definitions, expanded
from ...checker.syntax.latex.normalisation import normalised
from ...checker.syntax.latex.renaming import Symbol
from ...checker.syntax.latex.tokens import texts, tokenize
from ...errors import InputError
from ...files import read_toml

_FONTS = FONTS | commands("mathbbm mathbbold mathtt symbb symbf symup textsf textbf textsc textit")
_UNSEEN = {*_FONTS, "{", "}", r"\acute", r"\'"}
_KERN = re.compile(r"\\m?kern ?[-+\d.]+ ?(mu|pt|em|ex)")


class Restyling(NamedTuple):
    """What a macro gives in the version that we transcribed, and what it gives now."""

    old: Symbol
    new: Symbol


@cache
def _table() -> dict[str, dict]:
    return read_toml(Path(__file__).with_suffix(".toml"))


@cache
def our_macros() -> dict[str, Macro]:
    return {r"\Pr": Macro((r"\Pr",), alias=True)} | definitions(_table()["paper"]["macros"])


def restyling(name: str, macros: Mapping[str, Macro]) -> Restyling | None:
    """How one of our macros looks among the author's, if it differs in style and no more."""
    ours, theirs = our_macros()[name], macros[name]
    if theirs.body == ours.body or theirs.arity != ours.arity or theirs.default is not None:
        return None
    call = name + "".join(f"{{#{number + 1}}}" for number in range(ours.arity))
    inner = {word: our_macros()[word] for word in ours.body if word in our_macros().keys() - {name}}
    scope = {**macros, **inner}  # the style of an inner macro is told at its own call
    try:
        old, new = _meaning(call, our_macros()), _meaning(call, scope)
        is_ours_intact = _meaning(call, scope | {name: ours}) == old and all(
            _meaning(word, macros) == _meaning(word, our_macros())
            or (word in macros and restyling(word, macros))
            for word in inner
        )
    except InputError:
        return None
    is_restyled = old != new and is_ours_intact and is_other_style(old, new)
    return Restyling(old, new) if is_restyled else None


def is_other_style(old: Symbol, new: Symbol) -> bool:
    """Whether `new` is `old` in another font, or another customary sign for the same."""
    before, after = _letters(old), _letters(new)
    if any({before, after} <= signs for signs in _customary()):
        return True
    if len(before) > 1 and before.isalpha():
        return before.lower() == after.lower()
    return before == after and old[0] in _FONTS and new[0] in _FONTS  # a bare letter is a variable


@cache
def _customary() -> list[set[str]]:
    return [
        {_letters(_meaning(sign, {})) for sign in signs} for signs in _table()["signs"].values()
    ]


def _meaning(latex: str, macros: Mapping[str, Macro]) -> Symbol:
    return texts(normalised(expanded(tokenize(latex), macros)))


def _letters(words: Iterable[str]) -> str:
    seen = "".join(word for word in words if word not in _UNSEEN)
    return _KERN.sub(
        "", unicodedata.normalize("NFD", seen).replace("\N{COMBINING ACUTE ACCENT}", "")
    )
