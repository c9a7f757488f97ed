"""An argument that is a function of a quantity's own variables, as in `expectation(X^(2*p))`.

It has no value, so the theory gets it as text: `((X)^(slot0))`, with definitions written out. Each
part without the variables is worked out here, and handed over as the number of its slot.
"""

from collections.abc import Collection, Mapping
from typing import Protocol

from ..syntax import tree
from .failures import Unsettled
from .functions import FUNCTIONS
from .terms import Scope, Term


class Reader(Protocol):
    definitions: Mapping[str, tree.Definition]

    def read(self, node: tree.Node, scope: Scope) -> Term: ...

    def scope_of(self, name: str, scope: Scope, called: bool) -> Scope | None: ...


class FunctionWriter:
    def __init__(self, reader: Reader, variables: Collection[str], scope: Scope) -> None:
        self.reader = reader
        self.variables = {scope.key(name): name for name in variables}
        self.slots: list[Term] = []

    def write(self, node: tree.Node, scope: Scope, parameters: Mapping[str, str]) -> str:
        """`parameters` holds the text for each parameter of the definition that is being read."""
        term, texts = self.reader.read(node, scope), {**self.variables, **parameters}
        if not texts.keys() & set(term.names):
            if term not in self.slots:
                self.slots.append(term)
            return f"slot{self.slots.index(term)}"
        if isinstance(node, tree.Name) and scope.key(node.name) in texts:
            return texts[scope.key(node.name)]
        parts = [f"({self.write(child, scope, parameters)})" for child in node.children]
        match node:
            case tree.Negative():
                return f"-{parts[0]}"
            case tree.Sum(terms):
                return "0" + _joined(terms, parts, "+", "-")
            case tree.Product(factors):
                return "1" + _joined(factors, parts, "*", "/")
            case tree.Power():
                return "^".join(parts)
            case tree.Name(name) | tree.Call(name):
                if inner := self.reader.scope_of(name, scope, called=bool(parts)):
                    values = dict(zip(map(inner.key, inner.parameters), parts, strict=True))
                    return self.write(self.reader.definitions[name].body, inner, values)
                if name in FUNCTIONS:
                    return f"{name}({', '.join(parts)})"
        raise Unsettled


def _joined(signed: tuple, parts: list[str], plain: str, inverse: str) -> str:
    pairs = zip(signed, parts, strict=True)
    return "".join((plain if sign > 0 else inverse) + part for (sign, _), part in pairs)
