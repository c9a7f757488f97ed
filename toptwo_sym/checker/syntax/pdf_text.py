"""Parses a formula as it is copied from a PDF: `6α²`, `4 log(2) − 2`, any kind of bracket.

Copying loses the layout. So wherever a lost superscript, subscript or fraction bar could change
the meaning, the text is refused with both readings.
"""

import re
from collections.abc import Iterator

from ...errors import InputError, unknown
from ..functions.table import BY_SPELLING
from .characters import GREEK, ambiguous_exponent, formula_characters, in_latin, meaning
from .plain import read_number
from .token_parser import Names, Token, TokenParser, ambiguous, multiplied, over, scanned, times
from .tree import Call, Comparison, Name, Negative, Node, Number, Power, Sum

_TOKEN = re.compile(
    r"(?P<hypergeometric>2F1(?=[(\[{]))"
    r"|(?P<number>(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?(?![.\d]))"
    rf"|(?P<word>[{''.join(GREEK)}](?:_[A-Za-z]+|_?\d+)?|[A-Za-z][A-Za-z0-9_]*)"
    r"|(?P<sign><=|>=|[-+*/^()\[\]{}⌊⌋⌈⌉,;<>!'|↓])"
)
_LOGARITHMS = ("log2", "log10")  # the digits may be a base, a power or the argument
_BASE = "↓"  # stands for the lowering of a logarithm's base
_BRACKETS = {"(": ")", "[": "]", "{": "}"}
_ENCLOSING = {"|": ("|", "Abs"), "⌊": ("⌋", "floor"), "⌈": ("⌉", "ceiling")}
_WITHOUT_BRACKETS = [name for name, function in BY_SPELLING.items() if function.bracketless]


def read_pdf_text(text: str, names: Names) -> Node:
    """
    >>> from .writing import written
    >>> written(read_pdf_text("[4 log 2 − 2]/(6α²)", Names({"alpha"}, {"log"})))
    '(4*log(2) - 2)/(6*alpha^2)'
    """
    reader = _Reader(text, names)
    return reader.whole(reader.sum)


def read_pdf_text_comparisons(text: str, names: Names) -> tuple[Comparison, ...]:
    reader = _Reader(text, names)
    chains = reader.whole(lambda: reader.listed(reader.chain, "and"))
    return tuple(link for chain in chains for link in chain)


def _tokens(text: str, names: Names) -> Iterator[Token]:
    text = re.sub("([τ𝜏][\u0304\u0305]|[ϖ𝜛√∞])", r" \1 ", text)  # these become words
    text = re.sub("log([₀-₉]+)", lambda log: f"log {_BASE}{in_latin(log[1])} ", text)
    text = formula_characters(text, names.declared).replace("**", "^").replace("′", "'")
    for token in scanned(text, _TOKEN):
        if scaled := re.fullmatch(r"([\d.]+)e(\+?)([1-9]\d*)", token.text):
            raise ambiguous_exponent(*scaled.groups())
        if token.kind == "hypergeometric":
            yield Token("name", "hyp2f1", token.gap)
        elif token.kind != "word" or token.text == "and":
            yield token
        else:
            first, *rest = _parts(token.text, names)
            yield first._replace(gap=token.gap)
            yield from rest


def _parts(word: str, names: Names) -> list[Token]:
    """A known name, or a few that have run together, such as `xy`, `xlog` or `α2`."""

    def is_known(part: str) -> bool:
        name = meaning(part, names.declared)
        return name in names.symbols or name in names.functions or part == "e"

    if is_known(word) and (word not in _LOGARITHMS or f"{word}()" in names.declared):
        return [Token("name", word)]
    if (indexed := re.fullmatch(r"(.*[^\d_])(\d+)", word)) and is_known(indexed[1]):
        return [Token("name", indexed[1]), Token("number", indexed[2])]
    run = re.fullmatch(rf"([A-Za-z]{{1,3}}?)({'|'.join(_WITHOUT_BRACKETS)})?", word)
    if run and all(letter in names.symbols or letter == "e" for letter in run[1]):
        return [Token("name", part) for part in (*run[1], run[2]) if part]
    raise unknown("symbol", in_latin(word), sorted({*names.symbols, *names.functions}))


class _Reader(TokenParser):
    def __init__(self, text: str, names: Names) -> None:
        super().__init__(list(_tokens(text, names)), names)
        self.between_bars = False
        self.is_spaced = bool(re.search(r"\S\s+[-−+]\s", text))

    def _starts_factor(self) -> bool:
        opens = self.next.text in (*_BRACKETS, "⌊", "⌈") or (
            self.next.text == "|" and not self.between_bars
        )
        return opens or self.next.kind in ("number", "name")

    def product(self) -> Node:
        factors = [(1, self.signed())]
        while (sign := self.take("*", "/")) or self._starts_factor():
            factor = self.signed() if sign else self._juxtaposed(factors)
            factors.append((-1 if sign == "/" else 1, factor))
        self._check_exponent(factors[-1][1])
        return multiplied(*factors)

    def _check_exponent(self, last: Node) -> None:
        """TeX leaves space round a difference, so among spaced signs `α−2` was α⁻²."""
        if self.next.text != "-" or not self.is_spaced or isinstance(last, Number | Power):
            return
        if not (self.next.gap or self.tokens[self.position + 1].gap):
            self.advance()
            rest = self.signed()
            raise ambiguous(Power(last, Negative(rest)), Sum(((1, last), (-1, rest))))

    def _juxtaposed(self, before: list[tuple[int, Node]]) -> Node:
        """A factor with no sign before it, if it can only be a factor."""
        self.check_not_numbered()
        start, factor = self.next, self.signed()
        direction, last = before[-1]
        last = last.operand if isinstance(last, Negative) else last
        if direction < 0:
            inside = multiplied(*before[:-1], (-1, times(before[-1][1], factor)))
            raise ambiguous(times(multiplied(*before), factor), inside)
        if "\n" in start.gap or (start.kind == "number" and isinstance(last, Number)):
            raise ambiguous(times(last, factor), over(last, factor))
        if start.kind == "number":
            raise ambiguous(Power(last, factor), times(last, factor))
        if self._is_index_of(_base(last), _base(factor)):
            raise ambiguous(last, times(last, factor))
        if isinstance(last, Number) and "e" in last.digits.lower():
            raise InputError(f"{last.digits} is ambiguous before a factor; write * or exp(…)")
        return factor

    def _is_index_of(self, symbol: Node, index: Node) -> bool:
        if not (isinstance(symbol, Name) and isinstance(index, Name)):
            return False
        return self.names.indices.get(symbol.name) == index.name

    def power(self) -> Node:
        base = self._atom()
        if self.take("!"):
            base = Call("factorial", (base,))
        if not self.take("^"):
            return base
        exponent = self.signed()
        is_closed = self.tokens[self.position - 1].text in _BRACKETS.values()
        if self._starts_factor() and not (is_closed or self.next.gap):
            rest = self.signed()
            raise ambiguous(times(Power(base, exponent), rest), Power(base, times(exponent, rest)))
        return Power(base, exponent)

    def _atom(self) -> Node:
        if self.next.text in _BRACKETS or self.next.text in _ENCLOSING:
            opening, (inner, *others) = self.next.text, self._bracketed()
            if others:
                raise InputError("only a function takes a list of arguments")
            return Call(_ENCLOSING[opening][1], (inner,)) if opening in _ENCLOSING else inner
        if not self._starts_factor():
            raise self.syntax_error()
        kind, text, _ = self.advance()
        return read_number(text) if kind == "number" else self._named(text)

    def _bracketed(self) -> list[Node]:
        opening, outer = self.advance().text, self.between_bars
        self.between_bars = opening == "|"
        items = self.listed(self.sum, ",", ";")
        self.expect(_BRACKETS.get(opening) or _ENCLOSING[opening][0])
        self.between_bars = outer
        return items

    def _named(self, typed: str) -> Node:
        name = meaning(typed, self.names.declared)
        is_symbol = name in self.names.symbols
        if not is_symbol and self.names.indices.get(name) == meaning(self.next.text, ()):
            self.advance()  # a function's subscript, which says nothing
        is_applied = self.next.text in (*_BRACKETS, "'")
        if name in self.names.functions and (is_applied or not is_symbol):
            call = self._applied(name)
            is_plain = isinstance(call.children[0], Number) and name not in self.names.declared
            if is_symbol and len(call.children) == 1 and not is_plain:  # ζ(1 − ζ), but not ζ(3)
                raise ambiguous(call, times(Name(name), *call.children))
            return call
        if not is_symbol:  # the letter e, whose exponent is easily lost
            if self.next.text != "^":
                raise InputError("e is ambiguous without ^: write exp(…) for a power, or E")
            return Call("exp", (Number("1"),)) if "E" in self.names.declared else Name("E")
        if self.next.text in _BRACKETS:
            self._check_not_applied(typed, name)
        return Name(name)

    def _check_not_applied(self, typed: str, name: str) -> None:
        """α(1 + α) is a product. But x(y + 1), γ(a) and ϖ(ρ₀) look like values of functions."""
        start, (inner, *others) = self.position, self._bracketed()
        self.position = start
        if others or isinstance(inner, Name | Number) or re.fullmatch("[A-Za-zγ]", typed):
            call = Call(in_latin(typed), (inner, *others))
            refusal = ambiguous(times(Name(name), inner), call)
            raise type(refusal)(f"{refusal} with a function of that name; write products with *")

    def _applied(self, name: str) -> Node:
        base = self._atom() if name == "log" and self.take(_BASE) else None
        primes = 0
        while self.take("'"):
            primes += 1
        exponent = self._atom() if self.take("^") else None
        arguments = (
            self._bracketed() if self.next.text in _BRACKETS else [self._unbracketed_argument(name)]
        )
        call = self.derivative(name, primes, arguments) if primes else Call(name, tuple(arguments))
        if base:
            if primes or len(arguments) > 1:
                raise InputError("a logarithm with a base takes one argument, and no primes")
            call = over(call, Call("log", (base,)))
        if exponent is None:
            return call
        if name not in _WITHOUT_BRACKETS or not isinstance(exponent, Number):
            raise InputError(
                f"a raised index on {name} may be a power, a derivative or an inverse; "
                f"write {name}(…)^n or diff(…)"
            )
        return Power(call, exponent)

    def _unbracketed_argument(self, name: str) -> Node:
        """The argument in `log 2`, if it is clear where it ends."""
        if self.next.kind == "number" and name not in _WITHOUT_BRACKETS:
            index = self._atom()
            if self.next.text in _BRACKETS:
                call = Call(name, tuple(self._bracketed()))
                raise ambiguous(Power(call, index), times(index, call))
        if name not in _WITHOUT_BRACKETS or not self._starts_factor():
            raise InputError(f"{name} is a function and needs arguments in brackets")
        is_glued = self.next.kind == "number" and not self.next.gap and name != "sqrt"
        if (
            is_glued
            and (parts := re.fullmatch(r"(2|10)([1-9][\d.]*)", self.next.text))
            and name == "log"
        ):
            base, rest_of_digits = (Call(name, (Number(part),)) for part in parts.groups())
            raise ambiguous(Call(name, (self._atom(),)), over(rest_of_digits, base))
        argument = self.signed()
        if self.next.text in _WITHOUT_BRACKETS and name != "sqrt" and not is_glued:
            return argument
        if (sign := self.take("*", "/")) or self._starts_factor():
            rest = (-1 if sign == "/" else 1, self.signed())
            short = multiplied((1, Call(name, (argument,))), rest)
            raise ambiguous(short, Call(name, (multiplied((1, argument), rest),)))
        return argument


def _base(node: Node) -> Node:
    return node.base if isinstance(node, Power) else node
