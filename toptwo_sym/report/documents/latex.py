"""Any text, and any accepted formula, as LaTeX that pdflatex sets within the margins."""

import re
import unicodedata
from itertools import groupby

from markupsafe import Markup

from .line_breaks import pieces, width

MAX_TEXT = 3000
"""Longer text is cut, since TeX holds a whole paragraph in memory."""
MAX_PIECE_WIDTH = 130
"""A wider piece would have to shrink past reading, so its formula is given as source."""
_LONG_WORD = 30
_STACKED = re.compile(r"\\textsubscript\{([^{}]*)\}\\textsuperscript\{([^{}]*)\}")

_COMMANDS = """
    α alpha  β beta  γ gamma  δ delta  ε varepsilon  ϵ epsilon  ζ zeta  η eta  θ theta  ϑ vartheta
    ι iota  κ kappa  λ lambda  μ mu  µ mu  ν nu  ξ xi  π pi  ϖ varpi  ρ rho  ϱ varrho  σ sigma
    ς varsigma  τ tau  υ upsilon  φ varphi  ϕ phi  χ chi  ψ psi  ω omega  Γ Gamma  Δ Delta  Θ Theta
    Λ Lambda  Ξ Xi  Π Pi  Σ Sigma  Υ Upsilon  Φ Phi  Ψ Psi  Ω Omega  ℓ ell
    ≤ le  ≥ ge  ≠ ne  ≈ approx  ∼ sim  ≡ equiv  ∝ propto  ≪ ll  ≫ gg  ± pm  ∓ mp  × times  ÷ div
    · cdot  ⋅ cdot  ⋯ cdots  ∘ circ  ∂ partial  ∇ nabla  ∫ int  ∑ sum  ∏ prod  √ surd  ∞ infty
    ∈ in  ∉ notin  ⊂ subset  ⊆ subseteq  ∪ cup  ∩ cap  ∅ emptyset  ∀ forall  ∃ exists  ∧ wedge
    ∨ vee  → to  ← leftarrow  ↦ mapsto  ⇒ Rightarrow  ⇔ Leftrightarrow  ↑ uparrow  ↓ downarrow
    ‖ Vert  ⌊ lfloor  ⌋ rfloor  ⌈ lceil  ⌉ rceil  ⟨ langle  ⟩ rangle  ∖ setminus
"""
_MATH = {sign: f"\\{name}" for sign, name in re.findall(r"(\S) (\w+)", _COMMANDS)}
_MATH |= {"−": "-", "′": "{}'", "″": "{}''", "‴": "{}'''"}
_ALPHABETS = {"FRAKTUR": "mathfrak", "SCRIPT": "mathcal", "DOUBLE-STRUCK": "mathbb"}
_TEXT = {
    **{sign: f"\\{sign}" for sign in "#$%&_{}"},
    **{sign: f"{{{sign}}}" for sign in "[]*"},  # would be read as a command's option
    **{sign: f"{sign}\\/" for sign in "<>"},  # would join into guillemets
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "`": r"\textasciigrave{}",
    '"': r"\textquotedbl{}",
    **{"“": "{``}", "”": "{''}", "‘": "{`}", "’": "{'}", "–": "{--}", "—": "{---}"},
    **{"…": r"\dots{}", "§": r"\S{}", "°": r"\textdegree{}", "€": r"\texteuro{}"},
    **{"ß": r"\ss{}", "ø": r"\o{}", "Ø": r"\O{}", "ł": r"\l{}", "Ł": r"\L{}", "ı": r"\i{}"},
    **{"æ": r"\ae{}", "Æ": r"\AE{}", "œ": r"\oe{}", "Œ": r"\OE{}"},
}
_TEXT_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327\u0328",
        "`'^~=u.\"rHvck",
        strict=True,
    )
)
_MATH_ACCENTS = {"\u0302": "hat", "\u0303": "tilde", "\u0304": "bar", "\u0307": "dot"}


def latex_text(text: object) -> Markup:
    r"""Text that stays text. A character that pdflatex lacks is named by its code point.

    >>> print(latex_text("α⁻² & 5%"))
    $\alpha$\textsuperscript{$-$2} \& 5\%
    """
    plain = " ".join(str(text).split())
    return Markup(_words(plain if len(plain) <= MAX_TEXT else plain[:MAX_TEXT] + " […]"))


def latex_formula(latex: str) -> Markup:
    r"""The formula as a run of `\piece` boxes, each of which shrinks if it outgrows a line."""
    parts = pieces(latex)
    if max(map(width, parts)) > MAX_PIECE_WIDTH:
        return Markup(rf"\texttt{{{latex_text(latex)}}}")
    return Markup("%\n".join(rf"\piece{{{part}}}" for part in parts))


def _words(text: str) -> str:
    def word(letters: str) -> str:
        if len(letters) <= _LONG_WORD:
            return _run(letters)
        return "\\penalty500{}%\n".join(map(_run, re.findall(".{1,4}[\u0300-\u036f]?", letters)))

    return " ".join(map(word, text.split(" ")))


def _run(text: str) -> str:
    """A word, with its lowered and raised letters gathered."""
    letters = re.findall(".[\u0300-\u036f]?", unicodedata.normalize("NFC", text))
    written = ""
    for level, run in groupby(letters, lambda it: unicodedata.decomposition(it[0])[:5]):
        command = {"<sub>": r"\textsubscript", "<supe": r"\textsuperscript"}.get(level)
        if command:
            body = "".join(map(_letter, unicodedata.normalize("NFKC", "".join(run))))
            written += f"{command}{{{body}}}"
        else:
            written += "".join(map(_letter, run))
    written = _STACKED.sub(r"${}_{\\text{\1}}^{\\text{\2}}$", written)
    return re.sub(r"(?<!\{)([-,'])(?=\1)", r"\1\\/", written)  # no ligatures


def _letter(letter: str) -> str:
    """One character, with any accent."""
    if letter in _TEXT or (letter.isascii() and letter.isprintable()):
        return _TEXT.get(letter, letter)
    if symbol := _symbol(letter):
        return f"${symbol}$"
    base, *marks = list(unicodedata.normalize("NFD", letter))
    if len(marks) == 1:
        if base.isascii() and base.isalpha() and marks[0] in _TEXT_ACCENTS:
            return f"\\{_TEXT_ACCENTS[marks[0]]}{{{base}}}"
        if (symbol := _symbol(base)) and marks[0] in _MATH_ACCENTS:
            return f"$\\{_MATH_ACCENTS[marks[0]]}{{{symbol}}}$"
    if (plain := unicodedata.normalize("NFKC", letter)).isascii() and plain.isprintable():
        return "".join(map(_letter, plain))
    return "".join(rf"{{[}}U+{ord(part):04X}{{]}}\allowbreak{{}}" for part in letter)


def _symbol(letter: str) -> str:
    if letter in _MATH:
        return _MATH[letter]
    plain = unicodedata.normalize("NFKC", letter)
    if len(letter) == 1 and re.fullmatch("[A-Z]", plain):
        for style, command in _ALPHABETS.items():
            if style in unicodedata.name(letter, ""):
                return f"\\{command}{{{plain}}}"
    return ""
