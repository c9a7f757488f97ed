r"""Runs of tokens that say no more than one of them: `\mathrm{d}`, and the `(y)` of `\log(y)`."""

from collections.abc import Sequence

# What ends the argument of a logarithm whether it has brackets or not.
_ENDINGS = {"", ")", "}", "+", "-", ",", ".", "=", "&", "\\\\", r"\log", r"\end{cases}"}
_UPRIGHT_D = [r"\mathrm", "{", "d", "}"]


def contracted(words: list[str]) -> tuple[list[str], Sequence[int]]:
    r"""The words with each such run as one, and where each starts. The last start is the end.

    >>> contracted([r"\log", "(", "y", ")", r"\mathrm", "{", "d", "}", "y"])
    (['\\log', 'y', 'd', 'y'], [0, 1, 4, 8, 9])
    """
    if r"\mathrm" not in words and r"\log" not in words:
        return words, range(len(words) + 1)
    short: list[str] = []
    starts = [0]
    while (at := starts[-1]) < len(words):
        word, length = words[at], 1
        if word == r"\mathrm" and words[at : at + 4] == _UPRIGHT_D:
            word, length = "d", 4
        elif word == "(" and short[-1:] == [r"\log"] and _is_bracketed_letter(words[at : at + 7]):
            word, length = words[at + 1], 3
        short.append(word)
        starts.append(at + length)
    return short, starts


def _is_bracketed_letter(words: list[str]) -> bool:
    _, letter, closing, following = (*words, "", "", "")[:4]
    is_ended = following in _ENDINGS or following == "d" or words[3:] == _UPRIGHT_D
    return letter.isalpha() and closing == ")" and is_ended
