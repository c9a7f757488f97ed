r"""Reads LaTeX mathematics as the syntax tree that its plain spelling has.

Tokens become atoms (atoms.py), the notation says what the symbols mean (symbols.py), and terms.py
descends along them. What the notation cannot settle is refused, never guessed. The tree is then
written in the plain spelling and parsed again, which gives each node its text and applies the
limits of that spelling.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from ....errors import InputError, abridge
from ..plain import MAX_CHARACTERS, read_comparisons, read_formula
from ..tree import ORDER_TERMS, Call, Comparison, Name, Node
from ..writing import written, written_comparisons
from .asymptotics import with_closing_approach
from .atoms import BRACKET, Atom, Row, latex
from .notation import Notation
from .relations import cells, comparisons, unpunctuated
from .symbols import Symbols
from .terms import formula
from .tokens import Token
from .tree_building import SUMS, free_names

MAX_TEX_LENGTH = 5 * MAX_CHARACTERS
_MATRICES = tuple(rf"\begin{{{shape}matrix}}" for shape in ("", "p", "b", "small"))
# These have no closing sign, so that their reach is in doubt where their variable occurs again.
_OPEN_ENDED = {
    **dict.fromkeys(SUMS, ("sum", "the summand")),
    "Product": ("product", "the factor"),
    "limit": ("limit", "its body"),
}

Source = str | Sequence[Token]
"""Text, which may use the notation's macros, or tokens whose macros are expanded."""


def read_tex(source: Source, notation: Notation) -> Node:
    r"""The tree of a formula.

    >>> read_tex(r"\frac12 \Bigl[1 - x\Bigr]^2", Notation().declaring("x")).text
    '1/2*(1 - x)^2'
    """
    return _formula(_row(source, notation), notation, source)


def read_tex_comparisons(source: Source, notation: Notation) -> tuple[Comparison, ...]:
    """The links of chains such as `a < b ≤ c, d > e`."""
    with _reading(notation, source) as reader:
        row = _row(source, notation)
        reader.last = row[-1] if row else None
        links = comparisons(row, reader.read)
        declared = reader.names(list(links))
        return read_comparisons(written_comparisons(links), declared)


def read_tex_matrix(source: Source, notation: Notation) -> list[list[Node]]:
    """The entries of a matrix, row by row, each times the factor that stands before it."""
    *factor, matrix = _row(source, notation) or (Atom(""),)
    if matrix.head == BRACKET and matrix.is_bare and len(matrix.parts[0]) == 1:
        matrix = matrix.parts[0][0]
    if matrix.head not in _MATRICES or not matrix.is_bare:
        raise InputError("the formula is not a matrix, or a factor times one")
    if any(atom.head in ("+", "-") for atom in factor[1:]):
        raise InputError("the factor of a matrix needs brackets if it is a sum")
    lines = cells(matrix)
    if len({len(line) for line in lines}) != 1:
        raise InputError("the rows of the matrix differ in length")
    if factor and factor[-1].head not in ("+", "-", r"\cdot", r"\times"):
        factor.append(Atom(r"\cdot"))
    return [
        [_formula((*factor, Atom(BRACKET, (cell,))), notation, source) for cell in line]
        for line in lines
    ]


def _row(source: Source, notation: Notation) -> Row:
    if len(source) > MAX_TEX_LENGTH:
        raise InputError(
            f"the formula has a length of {len(source):,}; the limit is {MAX_TEX_LENGTH:,}"
        )
    return unpunctuated(notation.row(source))


def _formula(row: Row, notation: Notation, source: Source) -> Node:
    with _reading(notation, source) as reader:
        row, approach = with_closing_approach(row)
        if approach:
            reader.symbols.approach = approach
        reader.last = row[-1] if row else None
        tree = reader.read(row)
        if approach and not any(
            isinstance(part, Call) and part.name in ORDER_TERMS for part in tree.walk()
        ):
            raise InputError(
                rf"{abridge(latex(approach), 60)} belongs to no O or o term; use \lim for a limit"
            )
        return read_formula(written(tree), reader.names([tree]))


@contextmanager
def _reading(notation: Notation, source: Source) -> Iterator["_Reader"]:
    try:
        yield _Reader(notation, in_manuscript=not isinstance(source, str))
    except RecursionError:
        raise InputError("the formula is nested too deeply") from None


class _Reader:
    def __init__(self, notation: Notation, in_manuscript: bool) -> None:
        self.symbols = Symbols(notation, self.read, in_manuscript)
        self.last: Atom | None = None  # of the whole formula
        self.trees: dict[Row, Node] = {}
        self.sizes: dict[int, tuple[int, Node]] = {}  # by identity, which the node keeps taken

    def read(self, row: Row) -> Node:
        """An argument may be read and used twice, so it is kept, and each tree is measured."""
        if (tree := self.trees.get(row)) is None:
            tree = self.trees[row] = formula(row, self.symbols, bool(row) and row[-1] is self.last)
        if self.size(tree) > MAX_CHARACTERS:
            raise InputError(
                f"the formula is too long; the limit is {MAX_CHARACTERS} plain characters"
            )
        return tree

    def size(self, node: Node) -> int:
        if id(node) not in self.sizes:
            self.sizes[id(node)] = 1 + sum(map(self.size, node.children)), node
        return self.sizes[id(node)][0]

    def names(self, trees: list[Node]) -> set[str]:
        """Checks the names in the trees, and lists them as the plain spelling declares them."""
        self.symbols.check(trees)
        nodes = [node for tree in trees for node in tree.walk()]
        free = {name for tree in trees for name in free_names(tree)}
        for call in (node for node in nodes if isinstance(node, Call) and node.name in _OPEN_ENDED):
            if (index := written(call.arguments[1])) in free:
                whole, part = _OPEN_ENDED[call.name]
                raise InputError(f"{index} is used outside its {whole}; put brackets round {part}")
        functions = {f"{node.name}()" for node in nodes if isinstance(node, Call)}
        return functions | {node.name for node in nodes if isinstance(node, Name)}
