"""Gives renamed LaTeX labels their pinned names back. They are not printed, so nothing changes.

A label counts as renamed if its name is gone, from references too, and a name that is new labels
the same passage. A passage is known by its kind and its first formulas, and by its order among
the passages that have the same.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping

from ...checker.syntax.latex.commands import commands
from ...checker.syntax.latex.tokens import Token, argument, spelled, tokenize
from ..inventory.units import digest, fingerprint
from ..source.document import Manuscript

Labels = dict[str, list[str]]  # by a hash of what they label, in order

_WITH_LABELS = commands("label ref eqref cref Cref autoref Autoref vref labelcref pageref nameref")
_FIRST_FORMULAS = 3


def labels_of(manuscript: Manuscript) -> Labels:
    found = defaultdict(list)
    for label, passage in manuscript.labels.items():
        first = manuscript.statements_in(passage)[:_FIRST_FORMULAS]
        keys = [passage.kind, *(fingerprint(statement.tokens) for statement in first)]
        found[digest(" ".join(keys))].append(label)
    return dict(found)


def former_labels(manuscript: Manuscript, pinned: Labels) -> dict[str, str]:
    """The pinned name of each renamed label."""
    known = {label for labels in pinned.values() for label in labels}
    if known >= manuscript.labels.keys() or known <= manuscript.labels.keys():
        return {}
    in_use = {label for _, _, labels in _mentions(manuscript.tokens) for label in labels}
    return {
        new: old
        for key, labels in labels_of(manuscript).items()
        if len(labels) == len(pinned.get(key, ()))
        for new, old in zip(labels, pinned[key], strict=True)
        if new not in known and old not in in_use
    }


def relabelled(tokens: list[Token], names: Mapping[str, str]) -> list[Token]:
    result: list[Token] = []
    done = 0
    for start, end, labels in _mentions(tokens):
        if not names.keys().isdisjoint(labels):
            origin = tokens[start].origin._replace(end=tokens[end - 1].origin.end)
            former = tokenize(",".join(names.get(label, label) for label in labels))
            result += [*tokens[done:start], *(Token(text, origin) for text, _ in former)]
            done = end
    return result + tokens[done:]


def _mentions(tokens: list[Token]) -> Iterator[tuple[int, int, list[str]]]:
    """The span inside the braces of each label and reference, and the names in it."""
    for index, (text, _) in enumerate(tokens):
        if text in _WITH_LABELS:
            is_starred = spelled(tokens[index + 1 : index + 2]) == "*"
            inside, after = argument(tokens, index + 1 + is_starred)
            if inside and tokens[after - 1].text == "}":
                labels = [label.strip() for label in spelled(inside).split(",")]
                yield after - 1 - len(inside), after - 1, labels
