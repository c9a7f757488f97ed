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

# The forms of characters that NFKC would flatten, by their tags in Unicode.
_LOST_FORMS = {
    "<super>": "the raised {} is not read; write powers with ^",
    "<sub>": "the lowered {} is not read; give the symbol a plain name",
    "<font>": "the font of {} is not read; give the symbol a plain name",
    "<circle>": "the character {} is not allowed in a formula",
}

# What these spellings mean unless the user declares a name that is spelled so.
_BUILT_IN = {
    "γ": "EulerGamma",
    "ψ": "digamma",
    "alpha0": "alpha",
    "alpha_0": "alpha",
    "rho_0": "rho0",
    "rho_1": "rho1",
}


class AmbiguityError(InputError):
    """The text has two readings."""


def plain_characters(text: str) -> str:
    """The text in ASCII and Greek letters, as far as its characters have such a spelling."""
    text = _upright(text)
    text = re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹⁻]+", lambda run: f"^({run[0].translate(_SUPERSCRIPTS)})", text)
    for pasted, plain in _PASTED.items():
        text = text.replace(pasted, plain)
    return " ".join(unicodedata.normalize("NFKC", text).split())


def _upright(text: str) -> str:
    """Italic letters as the ordinary ones. NFKC would go on, and turn an italic ϖ into π."""
    if text.isascii():
        return text
    return "".join(
        chr(int(unicodedata.decomposition(letter).split()[1], 16)) if _is_italic(letter) else letter
        for letter in text
    )


def _is_italic(letter: str) -> bool:
    return letter in "ℎℯⅇ" or unicodedata.name(letter, "").startswith("MATHEMATICAL ITALIC")


def formula_characters(text: str, declared: Container[str] = ()) -> str:
    """The same with its line breaks, unless a character would lose its meaning: 2ⁿ is not 2n."""
    if not text.isascii():
        _check_numbers(text)
        _check_characters(_upright(text), declared)
    return "\n".join(map(plain_characters, text.splitlines()))


def _check_numbers(text: str) -> None:
    """Typeset text has Euler's e with its exponent lowered, and old journals raise the point."""
    is_typeset = "−" in text
    for number in re.finditer(r"(?<![\w.])([\d.]*\d\.?)([e𝑒ℯⅇ])([-+−–‐‑]?)([1-9]\d*)", text):
        mantissa, letter, sign, digits = number.groups()
        if letter != "e" or not sign.isascii() or (is_typeset and sign != "-"):
            raise ambiguous_exponent(mantissa, plain_characters(sign), digits)
    raised_point = r"(?<![\w.·])(?:0·\d++|\d++·(?!(?:\d|10)[\^!⁰-⁹¹²³⁻])\d++(?![.·]))"
    if point := re.search(raised_point, text):
        decimal, product = (point[0].replace("·", sign) for sign in ".*")
        raise AmbiguityError(f"{point[0]} is ambiguous: write {decimal} or {product}")
    if glued := re.search(r"\d\s*½|\d[₀-₉](?!F)|\d[\u200b\ufeff]+\d|\de[₀-₉]", text):
        raise AmbiguityError(f"{glued[0]!r} is ambiguous; write it as one number, or with + or *")


def ambiguous_exponent(mantissa: str, sign: str, digits: str) -> AmbiguityError:
    power = sign + digits
    return AmbiguityError(
        f"{mantissa}e{power} is ambiguous: write {mantissa}*10^({power}) or {mantissa}*exp({power})"
    )


def hidden_function(typed: str, name: str) -> AmbiguityError:
    return AmbiguityError(
        f"{typed} is ambiguous: it may be the standard function or your {name}; rename yours"
    )


def _check_characters(text: str, declared: Container[str]) -> None:
    if part := re.search("[₊₋]", text):
        function, sign = ("Max(…, 0)", "+") if part[0] == "₊" else ("Max(-…, 0)", "-")
        raise AmbiguityError(
            f"the lowered {sign} is ambiguous: write {function} or the sign {sign}"
        )
    if root := re.search(r"(?<!\S)[⁰¹²³⁴-⁹]+ ?√", text):
        raise AmbiguityError(f"{root[0]} is ambiguous: write a root as ^(1/n), or a power with ^")
    if twice := re.search(r"[⁰¹²³⁴-⁹](\s+[⁰¹²³⁴-⁹⁻]|\s*(\^|\*\*))", text):
        raise InputError(f"{twice[0]!r} has a second exponent; add brackets")
    if index := re.search(r"(?<![₀-₉])(?<!log)[₀-₉]++\.?\d|[^\w\s][₀-₉](?!F)(?<=[)\]}|].)", text):
        raise InputError(
            f"the subscript in {index[0]!r} is not read; write a name, or a product with *"
        )
    for variant, usual in zip("ϵϑϕϱϰ", "εθφρκ", strict=True):
        if variant in text and usual in text:
            raise AmbiguityError(f"{variant} and {usual} may be one symbol or two; rename one")
    undeclared = re.sub(
        r"\w+[ₐ-ₜᵢ-ᵪⱼ]\b", lambda word: "" if in_latin(word[0]) in declared else word[0], text
    )
    for character in sorted(set(undeclared) - set("⁰¹²³⁴⁵⁶⁷⁸⁹⁻₀₁₂₃₄₅₆₇₈₉ℓ")):
        form = unicodedata.decomposition(character).partition(" ")[0]
        if form in _LOST_FORMS:
            raise InputError(_LOST_FORMS[form].format(repr(character)))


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
