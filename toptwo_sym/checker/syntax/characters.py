"""Turns the characters that people paste into plain ones, and says what a Greek letter names."""

import re
import unicodedata
from collections.abc import Container

from ...errors import InputError

_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "0123456789-")
_PASTED = {
    **dict.fromkeys("−–‐‑", "-"),
    **dict.fromkeys("×·⋅∗", "*"),
    **dict.fromkeys("÷∕⁄", "/"),
    **dict.fromkeys("\u200b\ufeff", ""),
    **dict.fromkeys(("τ\u0304", "τ\u0305"), "tau_bar"),
    "≤": "<=",
    "≥": ">=",
    "∞": "oo",
    "√": "sqrt",
    "½": "(1/2)",
    "ϖ": "varpi",
}
_LOWER = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi "
    "pi rho sigma tau upsilon phi chi psi omega"
)
_UPPER = "Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"
GREEK = dict(zip("αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΥΦΨΩ", f"{_LOWER} {_UPPER}".split(), strict=True))
_TO_LATIN = str.maketrans(GREEK)

# What these spellings mean unless the user declares a name that is spelled so.
_BUILT_IN = {
    "γ": "EulerGamma",
    "ψ": "digamma",
    "alpha0": "alpha",
    "alpha_0": "alpha",
    "rho_0": "rho0",
    "rho_1": "rho1",
}


def plain_characters(text: str) -> str:
    """The text in ASCII and Greek letters, as far as its characters have such a spelling."""
    text = re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹⁻]+", lambda run: f"^({run[0].translate(_SUPERSCRIPTS)})", text)
    for pasted, plain in _PASTED.items():
        text = text.replace(pasted, plain)
    return " ".join(unicodedata.normalize("NFKC", text).split())


def pasted_characters(text: str) -> str:
    """The same with its line breaks, for spellings in which neighbours multiply.

    There a raised letter or a mixed number must not be flattened: 2ⁿ is not 2n.
    """
    for character in set(text) - set("⁰¹²³⁴⁵⁶⁷⁸⁹⁻"):
        if unicodedata.decomposition(character).startswith("<super>"):
            raise InputError(f"the raised {character!r} is not read; write powers with ^")
    if glued := re.search(r"\d\s*½|\d[₀-₉](?!F)", text):
        raise InputError(f"{glued[0]!r} is ambiguous; write it with + or *")
    return "\n".join(map(plain_characters, text.splitlines()))


def in_latin(text: str) -> str:
    """
    >>> in_latin("ξ₁")
    'xi1'
    """
    return plain_characters(text).translate(_TO_LATIN)


def meaning(typed: str, declared: Container[str]) -> str:
    """The name that `typed` stands for. One that the user has declared wins."""
    name = typed.translate(_TO_LATIN)
    return name if name in declared else _BUILT_IN.get(typed, _BUILT_IN.get(name, name))


def declared_name(typed: str) -> str:
    """The name that a key under `where`, or a parameter of a definition, declares."""
    name = in_latin(typed)
    if not re.fullmatch(r"[A-Za-z]\w*", name, re.ASCII) or name in ("oo", "and", "True"):
        raise InputError(f"{typed[:60]!r} cannot be the name of a symbol")
    return name
