"""Finds the commands that may read a file which we do not, so that none is passed in silence."""

import re
from collections.abc import Callable, Iterator, Sequence

from ...checker.syntax.latex import commands as tex
from ...checker.syntax.latex.tokens import PAR, SPACE, Origin, Token, closing, spelled, texts
from ...errors import abridge

_READING = tex.commands(
    "includestandalone includepdf includepdfmerge lstinputlisting verbatiminput VerbatimInput "
    "BVerbatimInput LVerbatimInput inputminted tcbinputlisting markdownInput CatchFileDef "
    "CatchFileEdef CatchFileBetweenTags CatchFileBetweenDelims ExecuteMetaData openin csvreader "
    "csvautotabular csvautobooktabular pgfplotstableread pgfplotstabletypeset DTLloaddb readdef "
    "loadglsentries expandableinput directlua"
)
_NOT_READING = {
    *(*tex.ARITY, *tex.SYNONYMS, *tex.LAYOUT, *tex.STRUCTURE),
    *tex.commands(
        "includegraphics graphicspath addbibresource bibliography bibliographystyle documentclass "
        "cref Cref autoref cite citep citet textcite parencite emph textbf textit texttt "
        "paragraph caption title newtheorem theoremstyle numberwithin"
    ),
}
_INTERNAL_INPUT = re.compile(r"@?input@?")  # after \@, which is a token of its own
_FILE_NAME = re.compile(r"[\w./ -]{1,200}")


def not_followed(command: Token, arguments: str) -> tuple[Origin, str]:
    return command.origin, f"not followed: {abridge(command.text + arguments, 80)} may read a file"


def unfollowed_in(
    tokens: Sequence[Token], is_unread: Callable[[Origin, str], bool]
) -> Iterator[tuple[Origin, str]]:
    """The commands known to read a file, and any other with an argument that `is_unread`."""
    for index in [n for n, (text, _) in enumerate(tokens) if text[0] == "\\"]:
        command, start = tokens[index], index + 1
        if command.text in _NOT_READING:
            continue
        is_reading = command.text in _READING
        if command.text == r"\@":
            if internal := _INTERNAL_INPUT.match("".join(texts(tokens[start : start + 7]))):
                is_reading, start = True, start + internal.end()
        elif not is_reading and start < len(tokens) and tokens[start].text not in "{[*":
            continue
        arguments, end = _arguments(tokens, start)
        names = filter(_FILE_NAME.fullmatch, (*arguments, "/".join(arguments[:2])))
        written = spelled(tokens[index + 1 : end])
        if command.text == r"\includeonly":
            yield command.origin, rf"not followed: \includeonly{written}; every \include is read"
        elif is_reading or any(is_unread(command.origin, name) for name in names):
            yield not_followed(command, written)


def _arguments(tokens: Sequence[Token], start: int) -> tuple[list[str], int]:
    """The groups in braces at `start`, past a star, options or a macro's name, and their end."""
    found: list[str] = []
    in_option, index, end = False, start, start
    while index < len(tokens):
        text = tokens[index].text
        is_prefix = text in ("*", SPACE) or (index == start and text[0] == "\\")
        if text == "{":
            close = closing(tokens, index)
            if not in_option:
                found.append(spelled(tokens[index + 1 : close]).strip())
                end = close + 1
            index = close
        elif text in ("[", "]"):
            in_option = text == "["
        elif text in ("}", "$", PAR) or not (in_option or is_prefix):
            break
        index += 1
    return found, end
