"""What a sentence says, apart from its layout, its punctuation and its style of reference."""

from collections.abc import Iterator

from ...checker.syntax.latex import commands as tex
from ...checker.syntax.latex.tokens import SPACE, Token, argument, spelled
from .chains import Tokens

FORMULA = "<formula>"  # stands in the prose for an inline formula
CAPITALISED_REFERENCES = tex.commands("Cref autoref Autoref")

REFERENCES = CAPITALISED_REFERENCES | tex.commands("ref eqref cref vref labelcref")
CITATIONS = tex.commands("cite citep citet citealp citealt Citet textcite parencite autocite")
_UNPRINTED = tex.commands("label includegraphics hspace vspace")
POINTERS = REFERENCES | CITATIONS | _UNPRINTED
SILENT = {
    *(*".,;:{}$&`'\"", r"\[", r"\]", r"\(", r"\)", "\\\\", SPACE, *tex.SPACING, *tex.LAYOUT),
    *tex.commands("emph textit textbf textup textrm textsc text mbox em it bf rm item"),
}
# What \Cref prints by itself, and what joins the labels of one \Cref.
_BEFORE_REFERENCE = {
    *("(", "and", "lemmata", "corollaries", "appendices", "appendix", "corollary"),
    *(
        name + ending
        for name in (
            *("theorem", "lemma", "proposition", "condition", "definition", "remark", "example"),
            *("section", "subsection", "figure", "fig", "table", "equation", "eq", "formula"),
        )
        for ending in ("", "s")
    ),
}
_LONGEST_OPTION = 200  # tokens


def after_pointer(tokens: Tokens, index: int) -> int:
    """The index after a token, and after its arguments if it is a reference, label or picture."""
    if tokens[index].text not in POINTERS:
        return index + 1
    index += 1 + (spelled(tokens[index + 1 : index + 2]) == "*")
    while spelled(tokens[index : index + 1]) == "[":
        option = [token.text for token in tokens[index : index + _LONGEST_OPTION]]
        if "]" not in option:
            break
        index += option.index("]") + 1
    return argument(tokens, index)[1]


def wording_of(prose: Tokens) -> list[Token]:
    r"""The words in lower case, with `#` for a number and a reference as its label.

    >>> from toptwo_sym.checker.syntax.latex.tokens import texts, tokenize
    >>> texts(wording_of(tokenize(r"By \emph{both} Lemmas~\ref{a} and \ref{b}, it holds.")))
    ('by', 'both', '@a', '@b', 'it', 'holds')
    >>> texts(wording_of(tokenize(r"By both \Cref{a,b} it holds")))
    ('by', 'both', '@a', '@b', 'it', 'holds')
    """
    kept: list[Token] = []
    for word in _words(prose):
        while word.text[0] == "@" and kept and kept[-1].text in _BEFORE_REFERENCE:
            kept.pop()
        last = kept[-1].text[0] if kept else ""
        if (last, word.text) not in (("@", ")"), ("#", "#")):
            kept.append(word)
    return kept


def _words(prose: Tokens) -> Iterator[Token]:
    index = 0
    while index < len(prose):
        start, (text, origin) = index, prose[index]
        index = after_pointer(prose, index)
        if text.isalnum():
            while index < len(prose) and prose[index].text.isalnum():
                index += 1
            word = "".join([token.text for token in prose[start:index]])
            yield Token("#" if word.isdigit() else word.lower(), origin)
        elif text in REFERENCES or text in CITATIONS:
            options, _, labels = spelled(prose[start + 1 : index - 1]).rpartition("{")
            yield from (Token(f"@{label.strip()}", origin) for label in labels.split(","))
            if note := "".join(filter(str.isalnum, options)):
                yield Token(note, origin)
        elif text not in SILENT and text not in _UNPRINTED and not tex.environment(text)[0]:
            yield prose[start]
