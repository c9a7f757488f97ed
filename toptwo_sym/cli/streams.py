"""Standard output and error: readable in any encoding, and quiet once they cannot be written."""

import codecs
import os
import re
import sys
import unicodedata
from contextlib import suppress
from typing import TextIO

_SPELLINGS = {
    **{"−": "-", "–": "-", "—": "-", "·": "*", "×": "x", "±": "+/-", "⁄": "/", "°": "deg "},
    **{"≤": "<=", "≥": ">=", "≠": "!=", "≈": "~", "∼": "~", "→": "->", "↦": "->", "∈": "in"},
    **{"′": "'", "″": "''", "‘": "'", "’": "'", "“": '"', "”": '"', "§": "Section "},
    **{"∞": "inf", "√": "sqrt", "∫": "integral", "∑": "sum", "∂": "d", "∧": "min", "∨": "max"},
    **{"ϖ": "varpi", "λ": "lambda", "Λ": "Lambda", "⌊": "floor(", "⌋": ")"},
    **{"\u0302": "_hat", "\u0303": "_tilde", "\u0304": "_bar", "ü": "ue", "ß": "ss"},
    **{"∉": "not in", "⋅": "*", "ỹ": "y_tilde", "ø": "o", "Ø": "O", "ł": "l", "Ł": "L", "ı": "i"},
}


def spell(character: str) -> str:
    """A character in ASCII. One without a usual spelling is given by its name."""
    if character.isascii() or character in _SPELLINGS:
        return _SPELLINGS.get(character, character)
    if (plain := unicodedata.normalize("NFKD", character)) != character:
        return spell(plain[0]) + "".join(
            spell(c) for c in plain[1:] if not unicodedata.combining(c)
        )
    name = unicodedata.name(character, f"U+{ord(character):04X}")
    if greek := re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", name):
        return greek[2].lower() if greek[1] == "SMALL" else greek[2].title()
    return f"<{name.lower()}>"


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    """Spell one character, or a whole exponent, since 10⁻³ must not read as 10-3."""
    assert isinstance(error, UnicodeEncodeError)
    text, start = error.object, error.start
    end = start
    while end < len(text) and _is_raised(text[end]):
        end += 1
    if end == start:
        return spell(text[start]), start + 1
    caret = "" if start and _is_raised(text[start - 1]) else "^"
    return caret + "".join(map(spell, text[start:end])), end


def _is_raised(character: str) -> bool:
    return unicodedata.decomposition(character).startswith("<super>")


def make_readable() -> None:
    """Write `alpha` where the encoding, such as cp1252, has no α."""
    codecs.register_error("toptwo-spell", _spell_out)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="toptwo-spell")


def settle(stream: TextIO | None) -> None:
    """Flush, or drop what cannot be written, so that Python's own last flush does not fail."""
    try:
        if stream is not None:
            stream.flush()
    except OSError:
        with suppress(OSError), open(os.devnull, "wb") as nowhere:  # noqa: PTH123
            os.dup2(nowhere.fileno(), stream.fileno())  # type: ignore[union-attr]
