r"""Macro definitions as data: `\newcommand`, `\def`, `\let` and their relatives.

Each reader takes the definition off a `Stream` and gives the macros that it defines, by name.
"""

import re
from collections.abc import Callable
from typing import NamedTuple

from .tokens import PAR, SPACE, Token, fault, spelled, texts, tokenize


class Macro(NamedTuple):
    """A body with holes. An alias stands for one of LaTeX's own commands, whatever is redefined."""

    body: tuple[str, ...]
    arity: int = 0
    default: tuple[str, ...] | None = None
    alias: bool = False
    sized: bool = False  # takes a star or a size first, as paired delimiters do


# No grammar knows this command, so a formula that uses such a macro is refused.
UNKNOWN = Macro((r"\unknownmacro",), alias=True)


class Stream:
    """The tokens still to be read, last first, so that an expansion is cheap to put in front."""

    def __init__(self, tokens: list[Token]) -> None:
        self.stack = tokens[::-1]
        self.last = tokens[0] if tokens else None

    def push(self, tokens: list[Token]) -> None:
        self.stack.extend(reversed(tokens))

    def pop(self) -> Token:
        self.last = self.stack.pop()
        return self.last

    def peek(self) -> str:
        """The next text that is no space, or "" at the end."""
        return next((text for text, _ in reversed(self.stack) if text != SPACE), "")

    def take(self, text: str) -> bool:
        """Drop the next token if it is `text`."""
        if self.peek() != text:
            return False
        while self.pop().text != text:
            pass
        return True

    def until(self, end: str, opening: Token) -> list[Token]:
        """The tokens before the next `end` outside braces, which is dropped."""
        found: list[Token] = []
        depth = 0
        while self.stack and depth >= 0:
            token = self.pop()
            if token.text == end and not depth:
                return found
            depth += (token.text == "{") - (token.text == "}")
            found.append(token)
        raise fault(opening, f"this {opening.text} is never closed")

    def argument(self, command: Token) -> list[Token]:
        if self.peek() in ("", "}", PAR):
            raise fault(command, f"{command.text} lacks an argument")
        while (token := self.pop()).text == SPACE:
            pass
        return self.until("}", token) if token.text == "{" else [token]

    def optional(self) -> list[Token] | None:
        return self.until("]", self.last) if self.take("[") and self.last else None

    def name(self, command: Token) -> str:
        """An argument as text, with the rest of an internal name such as `\\c@page`."""
        name = spelled(self.argument(command)).strip()
        if name == r"\@" or (self.stack and self.stack[-1].text == "@"):
            while self.stack and (self.stack[-1].text.isalpha() or self.stack[-1].text == "@"):
                name += self.pop().text
        return name


Defined = dict[str, Macro]


def _with_arguments(stream: Stream, command: Token) -> Macro:
    count, default = stream.optional(), stream.optional()
    arity = spelled(count).strip() if count else "0"
    body = texts(stream.argument(command))
    if arity not in tuple("0123456789"):
        return UNKNOWN
    return Macro(body, int(arity), None if default is None else texts(default))


def _command(stream: Stream, command: Token, _: Defined) -> Defined:
    stream.take("*")
    name = stream.name(command)
    return {name: _with_arguments(stream, command)}


def _provided(stream: Stream, command: Token, known: Defined) -> Defined:
    return {n: macro for n, macro in _command(stream, command, known).items() if n not in known}


def _environment(stream: Stream, command: Token, _: Defined) -> Defined:
    stream.take("*")
    name = stream.name(command)
    begin = _with_arguments(stream, command)
    return {rf"\begin{{{name}}}": begin, rf"\end{{{name}}}": Macro(texts(stream.argument(command)))}


def _def(stream: Stream, command: Token, known: Defined) -> Defined:
    name = stream.name(command)
    holes = []
    while stream.stack and stream.stack[-1].text not in ("{", "}"):
        holes.append(stream.pop().text)
    body = texts(stream.argument(command))
    delimited = holes != [f"#{n + 1}" for n in range(len(holes))]
    frozen = command.text in (r"\edef", r"\xdef") and any(text in known for text in body)
    return {name: UNKNOWN if delimited or frozen else Macro(body, len(holes))}


def _document_command(stream: Stream, command: Token, _: Defined) -> Defined:
    name = stream.name(command)
    return {name: _with_signature(stream, command)}


def _document_environment(stream: Stream, command: Token, _: Defined) -> Defined:
    name = stream.name(command)
    begin, end = _with_signature(stream, command), Macro(texts(stream.argument(command)))
    return {} if begin is UNKNOWN else {rf"\begin{{{name}}}": begin, rf"\end{{{name}}}": end}


def _with_signature(stream: Stream, command: Token) -> Macro:
    """Mandatory arguments are known, and one with a default before them."""
    signature = re.fullmatch(r"(?:O *\{([^{}]*)\})?([m+ ]*)", stream.name(command))
    body = texts(stream.argument(command))
    if not signature:
        return UNKNOWN
    default = None if signature[1] is None else texts(tokenize(signature[1]))
    return Macro(body, signature[2].count("m") + (default is not None), default)


def _let(stream: Stream, command: Token, known: Defined) -> Defined:
    name = stream.name(command)
    stream.take("=")
    if stream.peek() in ("{", "}"):
        stream.take(stream.peek())
        return {name: UNKNOWN}
    target = stream.name(command)
    return {name: known.get(target, Macro((target or SPACE,), alias=True))}


def _operator(stream: Stream, command: Token, _: Defined) -> Defined:
    stream.take("*")
    name = stream.name(command)
    return {name: Macro((r"\operatorname", "{", *texts(stream.argument(command)), "}"))}


def _delimiters(stream: Stream, command: Token, _: Defined) -> Defined:
    name = stream.name(command)
    left, right = texts(stream.argument(command)), texts(stream.argument(command))
    return {name: Macro((*left, "#1", *right), 1, sized=True)}


def _switch(stream: Stream, command: Token, _: Defined) -> Defined:
    name = stream.name(command)
    setters = {
        f"\\{name[3:]}{value}": Macro(texts(tokenize(rf"\let{name}\if{value}")))
        for value in ("true", "false")
    }
    return {name: Macro((r"\iffalse",), alias=True), **setters}


READERS: dict[str, Callable[[Stream, Token, Defined], Defined]] = {
    **dict.fromkeys((r"\newcommand", r"\renewcommand", r"\DeclareRobustCommand"), _command),
    **dict.fromkeys((r"\newenvironment", r"\renewenvironment"), _environment),
    **dict.fromkeys((r"\def", r"\gdef", r"\edef", r"\xdef"), _def),
    **dict.fromkeys((r"\NewDocumentCommand", r"\RenewDocumentCommand"), _document_command),
    **dict.fromkeys(
        (r"\NewDocumentEnvironment", r"\RenewDocumentEnvironment"), _document_environment
    ),
    r"\newrobustcmd": _command,
    r"\providecommand": _provided,
    r"\let": _let,
    r"\DeclareMathOperator": _operator,
    r"\DeclarePairedDelimiter": _delimiters,
    r"\newif": _switch,
}
