r"""The symbols of a normalised formula, such as `x`, `\mathbb{G}` and `\rho_{0}`, and renaming."""

from collections.abc import Iterator, Mapping, Sequence

from .commands import ACCENTS, FONTS, commands
from .normalisation import normalised
from .tokens import Token, texts

Symbol = tuple[str, ...]  # the texts of its tokens

_GREEK = commands(
    "alpha beta gamma delta epsilon varepsilon zeta eta theta vartheta iota kappa varkappa lambda "
    "mu nu xi pi varpi rho varrho sigma varsigma tau upsilon phi varphi chi psi omega digamma "
    "Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega ell wp"
)
_LETTERS = _GREEK | {*"abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"}
_MARKS = commands("perp bot star ast circ dagger")  # they serve as tags in scripts
_STARTS = _LETTERS | _MARKS | FONTS | ACCENTS | {r"\Pr"}


def symbols_in(words: Sequence[str]) -> Iterator[tuple[int, Symbol]]:
    r"""Each symbol with its start. A subscript or an accent makes a further one, which is first.

    >>> ["".join(symbol) for _, symbol in symbols_in(r"\rho _ { 0 } + \mathbb { G }".split())]
    ['\\rho_{0}', '\\rho', '\\mathbb{G}']
    """
    done = 0
    for start in [index for index, word in enumerate(words) if word in _STARTS]:
        if start < done or _is_zeta_value(words, start):
            continue
        end = _end(words, start)
        if end + 3 < len(words) and words[end] == "_":
            subscript_end = _end(words, end + 2)
            if subscript_end < len(words) and words[subscript_end] == "}":
                yield start, tuple(words[start : subscript_end + 1])
        symbol = tuple(words[start:end])
        yield start, symbol
        if symbol[0] not in ACCENTS and "$" not in symbol and _GREEK.isdisjoint(symbol):
            done = end  # the letters of a word, or in another font, are not symbols themselves


def _is_zeta_value(words: Sequence[str], start: int) -> bool:
    """Apéry's constant keeps its name when a variable ζ gets another."""
    return words[start] == r"\zeta" and tuple(words[start + 1 : start + 4]) == ("(", "3", ")")


def _end(words: Sequence[str], start: int) -> int:
    """The index after a letter, a run of one mark, or a font or an accent with its argument."""
    word, end = words[start], start + 1
    if word in FONTS or word in ACCENTS:
        depth = 0
        for end in range(start + 1, len(words)):
            depth += (words[end] == "{") - (words[end] == "}")
            if depth <= 0:
                return end + 1
    while word in _MARKS and end < len(words) and words[end] == word:
        end += 1
    return end


def renamed(tokens: Sequence[Token], names: Mapping[Symbol, Symbol]) -> list[Token]:
    """The tokens with each key of `names` replaced. What is put in spans what it replaces."""
    result: list[Token] = []
    done = 0
    for start, symbol in symbols_in(texts(tokens)):
        if start >= done and symbol in names:
            result += tokens[done:start]
            done = start + len(symbol)
            end = max(token.origin.end for token in tokens[start:done])
            origin = tokens[start].origin._replace(end=end)
            result += [Token(text, origin) for text in names[symbol]]
    return normalised([*result, *tokens[done:]]) if done else list(tokens)
