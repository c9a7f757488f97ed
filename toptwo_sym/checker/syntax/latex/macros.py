r"""Expand an author's macros by substitution, within limits, and check that groups are closed.

A macro's tokens get the origin of its call, and its arguments keep their own. A definition ends
with its group, as in TeX. `\iffalse`, `\iftrue` and switches choose their branch; any other
conditional stays in the text, and a macro that it may or may not redefine becomes unknown.
Revision markup gives way to the final text, unless the author has another use for its name.
"""

from collections.abc import Callable, Mapping, Sequence

from .commands import ARITY, CONDITIONALS, STRUCTURE, SYNONYMS
from .definitions import READERS, UNKNOWN, Macro, Stream
from .markup import MARKUP, final_text, own_ulem_style, without_latexdiff
from .tokens import SPACE, Token, braced, fault, texts, tokenize

MAX_CALL = 200_000  # tokens that one call in the text may give rise to
MAX_GROWTH = 5  # all calls together may give MAX_CALL and this many for each token read
MAX_DEPTH = 100  # of braces and environments
_CALL_COST = 10  # so that a macro that only calls itself is soon stopped
_OPENERS = {"}": "{", r"\endgroup": r"\begingroup"}
_DECIDED = {r"\iftrue": True, r"\iffalse": False, r"\ifmmode": True}


class Expander:
    """One pass over a text. `handlers` has the commands that act, and a subclass may add some."""

    def __init__(self, macros: Mapping[str, Macro] | None = None) -> None:
        self.macros = dict(macros or {})
        self.output: list[Token] = []
        self.stream = Stream([])
        self.groups: list[tuple[Token, dict[str, Macro | None]]] = []  # and what each shadows
        self.conditionals: list[bool] = []  # whether each open one was decided
        self.allowance = MAX_CALL
        self.outermost: Token | None = None  # the call in the text that is being expanded
        self.floor = 0  # how many tokens are left after that call
        self.spent = 0  # how many it has given rise to
        self.handlers: dict[str, Callable[[Token], None]] = {
            **dict.fromkeys((*READERS, r"\global"), self._define),
            **dict.fromkeys((*CONDITIONALS, *_DECIDED), self._if),
            **dict.fromkeys((*ARITY, *(s for s in SYNONYMS if SYNONYMS[s] in ARITY)), self._brace),
            **dict.fromkeys(_OPENERS.values(), self._open),
            **dict.fromkeys(_OPENERS, self._close),
            **dict.fromkeys((r"\begin", r"\end"), self._environment),
            **dict.fromkeys((r"\else", r"\fi"), self._end_branch),
            **dict.fromkeys(MARKUP, self._markup),
            r"\markoverwith": self._ulem_style,
        }

    def feed(self, tokens: Sequence[Token]) -> None:
        """Put text in front of what is left to read."""
        self.stream.push(without_latexdiff(tokens))
        self.allowance += MAX_GROWTH * len(tokens)
        self.outermost = None

    def run(self) -> list[Token]:
        stack, macros, handlers = self.stream.stack, self.macros, self.handlers
        while stack:
            token = stack.pop()
            if token.text in macros:
                self._call(token, macros[token.text])
            elif token.text in handlers:
                handlers[token.text](token)
            else:
                self.output.append(token)
        if self.groups:
            raise _unclosed(self.groups[-1][0])
        return self.output

    def _call(self, call: Token, macro: Macro) -> None:
        if macro.alias:
            meant = Token(macro.body[0], call.origin)
            self.handlers.get(meant.text, self.output.append)(meant)
            return
        stream = self.stream
        if self.outermost is None or len(stream.stack) < self.floor:
            self.outermost, self.floor, self.spent = call, len(stream.stack), 0
        stream.last = call
        arguments = self._arguments(call, macro)
        self.floor = min(self.floor, len(stream.stack))
        origin, last = call.origin, stream.last.origin
        if last.file == origin.file and last.end > origin.end:
            origin = origin._replace(end=last.end)
        size = sum(len(arguments[text]) if text in arguments else 1 for text in macro.body)
        self._charge(self.outermost, size)
        result: list[Token] = []
        for text in macro.body:
            if text in arguments:
                result += arguments[text]
            elif result and result[-1].text == "##" and text.isdigit():
                result[-1] = Token("#" + text, origin)
            else:
                result.append(Token(text, origin))
        stream.push(result)

    def _arguments(self, call: Token, macro: Macro) -> dict[str, list[Token]]:
        found = []
        if macro.sized and not self.stream.take("*"):
            self.stream.optional()
        if macro.default is not None:
            given = self.stream.optional()
            found.append([Token(t, call.origin) for t in macro.default] if given is None else given)
        while len(found) < macro.arity:
            found.append(self.stream.argument(call))
        return {f"#{n}": tokens for n, tokens in enumerate(found, 1)}

    def _charge(self, call: Token, size: int) -> None:
        self.spent += size + _CALL_COST
        self.allowance -= size + 1
        if self.spent > MAX_CALL:
            raise fault(call, f"{call.text} is recursive or expands to over {MAX_CALL:,} tokens")
        if self.allowance < 0:
            raise fault(call, f"macros make the text more than {MAX_GROWTH} times as long")

    def _brace(self, command: Token) -> None:
        r"""In `\frac\a\b`, each macro is a whole argument, however many tokens it has."""
        self.output.append(command)
        arguments: list[Token] = []
        count = ARITY[SYNONYMS.get(command.text, command.text)]
        for remaining in reversed(range(count)):
            ahead = self.stream.peek()
            whole = ahead in self.macros and not self.macros[ahead].arity
            if not whole and not (remaining and (ahead == "{" or ahead.isalnum())):
                break
            if ahead == "{":
                self.stream.take("{")
                opening = self.stream.last or command
                arguments += [
                    opening,
                    *self.stream.until("}", opening),
                    self.stream.last or command,
                ]
            else:
                arguments += braced(self.stream.argument(command))
        self.stream.push(arguments)

    def _markup(self, command: Token) -> None:
        r"""Without braces, a name such as `\st` is some package's symbol."""
        if self.stream.peek() not in ("{", "["):
            self.output.append(command)
            return
        before = self.output[-1].text if self.output else ""
        self.stream.push(final_text(command, self.stream, is_script=before in ("^", "_")))
        if before == SPACE and self.stream.stack and self.stream.stack[-1].text == SPACE:
            self.stream.pop()
        if command.text == r"\color" and texts(self.output[-3:]) == (".", SPACE, "{"):
            self._dissolve_group()

    def _dissolve_group(self) -> None:
        """Drop the braces just opened, which would hide that a new sentence starts."""
        opening = self.output.pop()
        self._leave(opening, "{")
        if texts(self.stream.stack[-1:]) == (SPACE,):
            self.stream.pop()
        self.stream.push(self.stream.until("}", opening))

    def _ulem_style(self, command: Token) -> None:
        if self.output and self.output[-1].text == r"\bgroup":
            self.output.pop()
        self._markup(own_ulem_style(command, self.stream))

    def _define(self, command: Token) -> None:
        lasting = command.text in (r"\global", r"\gdef", r"\xdef")
        if command.text == r"\global":
            if self.stream.peek() not in READERS:
                return
            command = self.stream.argument(command)[0]
        for name, macro in READERS[command.text](self.stream, command, self.macros).items():
            if not name.startswith("\\") or name in STRUCTURE or name in READERS:
                continue
            if name == r"\todo" and macro.arity == 1 + (macro.default is not None):
                continue  # a note, however it is set
            if self.groups and not lasting:
                self.groups[-1][1].setdefault(name, self.macros.get(name))
            doubtful = not all(self.conditionals) and self.macros.get(name, macro) != macro
            self.macros[name] = UNKNOWN if doubtful else macro

    def _open(self, token: Token) -> None:
        self._enter(token)
        self.output.append(token)

    def _close(self, token: Token) -> None:
        self._leave(token, _OPENERS[token.text])
        self.output.append(token)

    def _enter(self, token: Token) -> None:
        if len(self.groups) >= MAX_DEPTH:
            raise fault(token, f"groups are nested more than {MAX_DEPTH} deep")
        self.groups.append((token, {}))

    def _leave(self, token: Token, opener: str) -> None:
        if all(opening.text != opener for opening, _ in self.groups):
            raise fault(token, f"this {token.text} has no {opener}")
        opening, shadowed = self.groups.pop()
        if opening.text != opener:
            raise _unclosed(opening)
        for name, macro in shadowed.items():
            if macro is None:
                self.macros.pop(name, None)
            else:
                self.macros[name] = macro

    def _environment(self, command: Token) -> None:
        r"""Make `\begin{name}` one token, or expand it if the author has defined it."""
        name = self.stream.name(command)
        if name in self.macros:
            name = "".join(self.macros[name].body)
        end = (self.stream.last or command).origin.end
        origin = command.origin._replace(end=max(end, command.origin.end))
        token = Token(f"{command.text}{{{name}}}", origin)
        if token.text in self.macros:
            self._call(token, self.macros[token.text])
        else:
            self.environment(token, name)

    def environment(self, token: Token, name: str) -> None:
        if token.text.startswith(r"\begin"):
            self._enter(token)
        else:
            self._leave(token, rf"\begin{{{name}}}")
        self.output.append(token)

    def _if(self, token: Token) -> None:
        holds = self._same_characters() if token.text == r"\if" else _DECIDED.get(token.text)
        if holds is None:
            self.output.append(token)
            for _ in range({r"\ifx": 2, r"\ifdefined": 1}.get(token.text, 0)):
                self.output += self.stream.argument(token)
        if holds is not False or self._skip_branch(token) == r"\else":
            self.conditionals.append(holds is not None)

    def _same_characters(self) -> bool | None:
        r"""Decide `\if0` and the `\if1\blind` of journals' templates."""
        ahead = [text for text, _ in self.stream.stack[-2:]]
        meant = ["".join(self.macros[t].body) if t in self.macros else t for t in ahead]
        if len(meant) < 2 or any(len(text) != 1 or text in "{}" for text in meant):
            return None
        del self.stream.stack[-2:]
        return meant[0] == meant[1]

    def _skip_branch(self, start: Token) -> str:
        depth = 0
        while self.stream.stack:
            text = self.stream.pop().text
            if text in self.macros and self.macros[text].alias:
                text = self.macros[text].body[0]
            if not depth and text in (r"\else", r"\fi"):
                return text
            depth += (text in CONDITIONALS or text in _DECIDED) - (text == r"\fi")
        raise fault(start, rf"this {start.text} has no \fi")

    def _end_branch(self, token: Token) -> None:
        decided = bool(self.conditionals) and self.conditionals[-1]
        if not decided:
            self.output.append(token)
        elif token.text == r"\else":
            self._skip_branch(token)
        if self.conditionals and (decided or token.text == r"\fi"):
            self.conditionals.pop()


def _unclosed(opening: Token) -> Exception:
    return fault(opening, f"this {opening.text} is never closed")


def expanded(tokens: Sequence[Token], macros: Mapping[str, Macro] | None = None) -> list[Token]:
    r"""The tokens with `macros`, and those that they define themselves, expanded.

    >>> from toptwo_sym.checker.syntax.latex.tokens import spelled
    >>> spelled(expanded(tokenize(r"\newcommand{\half}[1]{\frac{#1}2}\half x")))
    '\\frac{x}2'
    """
    expander = Expander(macros)
    expander.feed(tokens)
    return expander.run()


def definitions(preamble: str) -> dict[str, Macro]:
    """The macros that a text defines."""
    expander = Expander()
    expander.feed(tokenize(preamble))
    expander.run()
    return expander.macros
