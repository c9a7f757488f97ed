"""The tables in `claims/`, each with all about one claim. docs/architecture.md has the fields."""

from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from ..files import read_toml

PAPER = Path(__file__).parent / "claims"

Fields = dict[str, Any]

_ANNOTATIONS = ("context", "left", "constructed", "names", "place")
_EDITS = ("edits", "follow_ups")


class Table(NamedTuple):
    """A claim's own fields, those of the context that it names, and the name of its file."""

    own: Fields
    context: Fields
    file: str

    @property
    def names(self) -> dict[str, str]:
        """The paper's notation at this claim."""
        return self.context.get("names", {}) | self.own.get("names", {})


@cache
def paper_tables() -> dict[str, Table]:
    """By ID, in the paper's order."""
    tables = [table for path in sorted(PAPER.glob("*.toml")) for table in _tables_in(path)]
    return {table.own["id"]: table for table in sorted(tables, key=lambda table: table.own["line"])}


def erratum_lists(key: str) -> dict[str, list[Fields]]:
    """The `edits` or the `follow_ups` of each erratum that has some, by the ID of its claim."""
    errata = {name: table.own.get("erratum", {}) for name, table in paper_tables().items()}
    return {name: erratum[key] for name, erratum in errata.items() if key in erratum}


def statements_in(path: Path) -> Fields:
    """One of these files, cut down to what a user's claim file may hold."""
    claims = [_statement(table) for table in _tables_in(path)]
    return _without(_content(path), ("context",)) | {"claim": claims}


def _statement(table: Table) -> Fields:
    fields = _without(table.own, _ANNOTATIONS)
    fields["let"] = table.context.get("let", {}) | table.own.get("let", {})
    if "erratum" in fields:
        fields["erratum"] = _without(fields["erratum"], _EDITS)
    return fields


def _without(fields: Fields, keys: tuple[str, ...]) -> Fields:
    return {key: value for key, value in fields.items() if key not in keys}


def _tables_in(path: Path) -> list[Table]:
    content = _content(path)
    return [
        Table(own, content["context"][own["context"]] if "context" in own else {}, path.stem)
        for own in content["claim"]
    ]


@cache
def _content(path: Path) -> Fields:
    return read_toml(path)
