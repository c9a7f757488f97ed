"""Rewrites a claim's pasted formulas in the plain spelling, before anything else looks at them.

So both readers, the definitions that are needed and every display start from one text. A formula
that is plain already is left as it is typed.
"""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from ...errors import InputError, shorten
from ..expressions.binders import BINDERS
from ..functions.table import YIELDING
from ..syntax import mathematica, pdf_text, plain
from ..syntax.characters import AmbiguityError, in_latin
from ..syntax.detection import LATEX, MATHEMATICA, PDF, PLAIN, Pasted, taken_apart
from ..syntax.latex.grammar import read_tex, read_tex_comparisons
from ..syntax.token_parser import Names
from ..syntax.tree import ORDER_TERMS, Call, Name, Node, Side
from ..syntax.writing import written, written_comparisons
from .files import Claim, Effect, defined_by, words_of
from .statement import in_field
from .theory import Theory, load_theory
from .where import read_domain

_BINDING = (*BINDERS, "limit", *ORDER_TERMS)
_READERS: dict[str, tuple[Callable, Callable]] = {
    PLAIN: (plain.read_formula, plain.read_comparisons),
    PDF: (pdf_text.read_pdf_text, pdf_text.read_pdf_text_comparisons),
    MATHEMATICA: (mathematica.read_mathematica, mathematica.read_mathematica_comparisons),
    LATEX: (read_tex, read_tex_comparisons),
}


def respelled(claim: Claim) -> Claim:
    """The same claim in the plain spelling. It remembers how its `printed` was given."""
    if claim.kind == "simulation":
        return claim
    context = _Context.of(claim, claim.where)
    subject = claim.subject and in_field("subject", context.plain, claim.subject)
    lefts = claim.over or claim.appearance.left, "" if claim.over else subject
    spelling, printed = context.read(claim.printed, claim.kind == "inequality", lefts)
    printed, sided = _with_side_as_range(printed, context.domain(claim.where))
    used_in, erratum = [subject, printed], claim.erratum
    if erratum:
        arguments = erratum.correction, claim.kind == "inequality", lefts
        reader = _Context.of(claim, claim.where | erratum.where)
        _, correction = in_field("the correction", reader.read, *arguments)
        effects = tuple(in_field("an effect", _effect, claim, effect) for effect in erratum.effect)
        where = reader.domain(erratum.where)
        erratum = replace(erratum, correction=correction, where=where, effect=effects)
        used_in += [correction, *(f"{effect.printed} {effect.corrected}" for effect in effects)]
    return replace(
        claim,
        subject=subject,
        printed=printed,
        where=sided,
        let=context.definitions(claim.let, " ".join(used_in)),
        erratum=erratum,
        pasted=claim.printed if printed != claim.printed else "",
        spelling=spelling,
    )


def _with_side_as_range(printed: str, where: dict[str, Any]) -> tuple[str, dict[str, Any]]:
    """The judges take the side of an O or o term from a range that ends at its point."""
    if not re.search(r"\b[Oo]\(.*'", printed):
        return printed, where
    declared = {in_latin(name): value for name, value in where.items()}
    for node in plain.read_formula(printed, declared).walk():
        match node:
            case Call("O" | "o", (size, Name(name) as variable, point, Side(sign))):
                near, far = ("from", "to") if sign == "+" else ("to", "from")
                end = written(point)
                if name not in declared:
                    declared[name] = {near: end, far: f"{end} {sign} 1"}
                    where = where | {name: declared[name]}
                if not isinstance(span := declared[name], dict) or str(span.get(near)) != end:
                    raise InputError(f"give {name} a range with {near} = {end}, or leave it out")
                without_side = Call(node.name, (size, variable, point))
                printed = printed.replace(node.text, written(without_side))
    return printed, where


def _effect(claim: Claim, effect: Effect) -> Effect:
    context = _Context.of(claim, claim.where | effect.where).declaring(["error"])
    texts = {key: context.plain(getattr(effect, key)) for key in ("printed", "corrected")}
    return replace(effect, **texts, where=context.domain(effect.where))


@dataclass(frozen=True)
class _Context:
    """The user's own names, with functions as `g()`, and the notation at this place."""

    theory: Theory
    declared: frozenset[str]
    notation: Mapping[str, str]

    @classmethod
    def of(cls, claim: Claim, where: dict[str, Any]) -> "_Context":
        theory = load_theory(claim.theory)
        heads = map(defined_by, claim.let)
        defined = (f"{name}()" if parameters else name for name, parameters in heads)
        symbols = (
            in_latin(name)
            for name, value in where.items()
            if not theory.unknown.is_chosen_by(name, value)
        )
        return cls(theory, frozenset((*symbols, *defined)), claim.appearance.names)

    def declaring(self, names: Iterable[str]) -> "_Context":
        return replace(self, declared=self.declared.union(names))

    @property
    def names(self) -> Names:
        functions = {name.removesuffix("()") for name in self.declared if name.endswith("()")}
        symbols = {name for name in self.declared if not name.endswith("()")}
        scope = self.theory.scope(read_domain({}, self.theory), {})
        return Names(
            {*scope.symbols, *symbols},
            {*(scope.functions.keys() - (YIELDING & symbols)), *functions},
            self.declared,
            self.theory.notation.indices,
        )

    def plain(self, text: str, *lefts: str) -> str:
        return self.read(text, False, lefts)[1]

    def domain(self, where: dict[str, Any]) -> dict[str, Any]:
        return {
            name: value
            if self.theory.unknown.is_chosen_by(name, value)
            else in_field(f"where {name}", self._values, value)
            for name, value in where.items()
        }

    def _values(self, value: Any) -> Any:
        if isinstance(value, list):
            return list(map(self._values, value))
        if isinstance(value, dict):
            return {key: self._values(part) for key, part in value.items()}
        return self.plain(value) if isinstance(value, str) else value

    def definitions(self, let: dict[str, str], used_in: str) -> dict[str, str]:
        """Only those that are needed are read. Which they are shows as each becomes plain."""
        result, words = dict(let), words_of(used_in)
        for head, body in reversed(let.items()):
            name, parameters = defined_by(head)
            if name in words:
                result[head] = in_field(f"let {name}", self.declaring(parameters).plain, body, head)
                words |= words_of(result[head])
        return result

    def read(self, text: str, compares: bool, lefts: Iterable[str]) -> tuple[str, str]:
        """The text's spelling, and the text in the plain one. It may start with one of `lefts`."""
        plain.check_length(text)
        if self._is_plain(text, compares):
            return PLAIN, text
        pasted = taken_apart(text)
        if pasted.left:
            self._check_left(pasted, [left for left in lefts if left])
        if pasted.spelling == PDF and self._is_plain(pasted.right, compares):
            return PLAIN, pasted.right
        try:
            trees = self._trees(pasted.spelling, pasted.right, compares)
        except InputError as error:
            if _seems_plain(pasted) and not isinstance(error, AmbiguityError):
                return PLAIN, pasted.right  # whose own reader names the fault best
            raise
        return pasted.spelling, (written_comparisons if compares else written)(trees)

    def _trees(self, spelling: str, text: str, compares: bool = False) -> Any:
        names: Any = self.declared if spelling == PLAIN else self.names
        if spelling == LATEX:
            names = self.theory.notation.declaring(self.declared).extended(self.notation)
        return _READERS[spelling][compares](text, names)

    def _is_plain(self, text: str, compares: bool) -> bool:
        """Whether it parses as plain, with every name known in the role that it has."""
        try:
            trees = self._trees(PLAIN, text, compares)
        except InputError:
            return False
        nodes = [node for tree in (trees if compares else [trees]) for node in tree.walk()]
        calls, names = [node for node in nodes if isinstance(node, Call)], self.names
        bound = {
            variable for call in calls if call.name in _BINDING for variable in call.arguments[1:2]
        }
        free = {node.name for node in nodes if isinstance(node, Name) and node not in bound}
        return free <= names.symbols and {call.name for call in calls} <= names.functions

    def _check_left(self, pasted: Pasted, lefts: list[str]) -> None:
        """A formula for something else must not be judged as if it were for this."""
        if not lefts:
            raise InputError(f"a formula is needed here, without {shorten(pasted.left + ' =')}")
        if _flat(pasted.left) in map(_flat, lefts):
            return
        tree = self._tree_or_none(pasted.spelling, pasted.left)
        ours = (self._tree_or_none(spelling, left) for left in lefts for spelling in (PLAIN, LATEX))
        if tree is None or tree not in ours:
            raise InputError(
                f"the left side here is {lefts[0]}, not {shorten(pasted.left)}; "
                "paste the right side alone if they are the same"
            )

    def _tree_or_none(self, spelling: str, text: str) -> Node | None:
        try:
            return self._trees(spelling, text)
        except InputError:
            return None


def _seems_plain(pasted: Pasted) -> bool:
    return pasted.spelling == PDF and pasted.right.isascii() and "{" not in pasted.right


def _flat(left: str) -> str:
    r"""A symbol as it is copied from a PDF: `s_{44}` is `s44`. Powers keep their mark."""
    bare = re.sub(r"\\(?:mathrm|operatorname|text|left|right|[,;! ])|[\\\s_{}]", "", left)
    raised = re.fullmatch(r"(\w+?)\^?(\([a-z]+\))(\d+)", bare := in_latin(bare))
    return raised.expand(r"\1\3\2") if raised else re.sub(r"\^(?=\([a-z]+\))", "", bare)
