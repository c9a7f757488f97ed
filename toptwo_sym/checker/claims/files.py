"""Claims, and the versioned TOML files that hold them."""

import json
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from fnmatch import fnmatchcase
from functools import lru_cache
from pathlib import Path
from types import MappingProxyType
from typing import Any, ClassVar, NamedTuple

from ...errors import InputError, choose, shorten, unknown
from ...files import QUOTING, read_toml
from ..syntax.characters import in_latin

FORMAT = 1
MAX_CLAIMS = 2000
MAX_DEFINITIONS = 200
KINDS = ("identity", "decimal", "inequality", "crossing", "simulation")
SEVERITIES = ("result", "typo", "rounding")
STANDINGS = ("printed", "repeat", "definition", "reading", "copy", "ours")

_NAME = r"[A-Za-z][A-Za-z0-9_]*"
_PROSE = ("label", "location", "title", "note", "depends", "for", "read", "on")
_ESCAPED = re.compile(
    r"(?:\x08(?:eta|ig+[lr]?|ar|egin|inom|m)|\frac|\r(?:ho|ight)|\n(?:u|onumber|otag)"
    r"|\t(?:au|heta|imes|frac|ext|ilde))(?![A-Za-z])"
)


@dataclass(frozen=True)
class Effect:
    """A later formula or figure that an erratum changes, as a number before and after."""

    on: str
    printed: str
    corrected: str
    where: dict[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Erratum:
    """What to say if the claim is refuted. The correction is judged like the claim.

    `cause` is the ID of the claim that leads the same error. `wrong` and `read` are the keys
    `for` and `read` of a file, and `rank` orders errors of one severity, the worst first.
    """

    correction: str
    severity: str
    note: str = ""
    depends: str = ""
    where: dict[str, Any] = field(default_factory=dict)
    effect: tuple[Effect, ...] = ()
    reread: bool = False
    cause: str = ""
    wrong: str = ""
    read: str = ""
    rank: int = 100


class Appearance(NamedTuple):
    """How a paper shows a claim."""

    left: str = ""
    """The subject in the paper's LaTeX, if the paper has a symbol for it."""
    is_ours: bool = False
    """Whether the subject, or the whole of a comparison, is our construction and not printed."""
    names: Mapping[str, str] = MappingProxyType({})
    """The notation that holds at this place only."""


class Workload(NamedTuple):
    """What helps to schedule a theory's claims without loading it. A wrong hint costs only time."""

    modules: tuple[str, ...] = ()
    """Imported before the clock starts; so are the `simulators`, if the claim may need them."""
    simulators: tuple[str, ...] = ()
    measured: re.Pattern[str] | None = None
    """Finds the quantities that simulation measures."""
    slow_names: frozenset[str] = frozenset()


@dataclass(frozen=True)
class Claim:
    """One printed statement. Its formulas are kept as text; docs/claims.md has the fields."""

    id: str
    printed: str
    subject: str = ""
    kind: str = "identity"
    label: str = ""
    location: str = ""
    line: int = 0
    title: str = ""
    over: str = ""
    where: dict[str, Any] = field(default_factory=dict)
    let: dict[str, str] = field(default_factory=dict)
    erratum: Erratum | None = None
    standing: str = "printed"
    repeats: str = ""
    pasted: str = ""
    """`printed` as it was given, if it had to be respelled."""
    spelling: str = "plain"
    theory: str = ""
    """Where a worker finds the theory, as `theory_reference` writes it. Empty for no theory."""

    workload: ClassVar[Workload] = Workload()

    @property
    def appearance(self) -> Appearance:
        return Appearance()


def theory_reference(theory: str | Path) -> str:
    """`none`, `FILE.py` or a module's name, as any process can find it.

    The theory is the object called THEORY there, unless `:NAME` follows.
    """
    if not isinstance(theory, str | Path):
        raise InputError("a theory is given as 'none', or by the name of its module or .py file")
    if theory == "none":
        return ""
    source, _, name = str(theory).rpartition(":")
    if not (source and name.isidentifier()):
        source, name = str(theory), "THEORY"
    if source.endswith(".py"):
        if not (path := Path(source).expanduser()).is_file():
            raise InputError(f"there is no theory file {source}")
        return f"{path.resolve()}:{name}"
    if not all(part.isidentifier() for part in source.split(".")):
        raise InputError(f"a theory is none, a module or a .py file, not {shorten(theory)}")
    return f"{source}:{name}"


_TEXT = (
    "id",
    "printed",
    "subject",
    "kind",
    "label",
    "location",
    "title",
    "over",
    "standing",
    "repeats",
)
_FIELDS: dict[type, dict[str, type]] = {
    Claim: {**dict.fromkeys(_TEXT, str), "line": int, "where": dict, "let": dict, "erratum": dict},
    Erratum: {
        **dict.fromkeys(("correction", "severity", "note", "depends", "cause", "for", "read"), str),
        **{"where": dict, "effect": list, "reread": bool, "rank": int},
    },
    Effect: {**dict.fromkeys(("on", "printed", "corrected"), str), "where": dict},
}
_REQUIRED = {
    Claim: ("id", "printed"),
    Erratum: ("correction", "severity"),
    Effect: ("on", "printed", "corrected"),
}
_TYPE_NAMES = {str: "text in quotes", int: "a whole number", dict: "a table", list: "a list"}


def _checked(record: type, table: Any) -> dict[str, Any]:
    if not isinstance(table, dict):
        raise InputError(f"each {record.__name__.lower()} must be a table")
    for key, value in table.items():
        expected = _FIELDS[record][choose("field", key, _FIELDS[record])]
        if type(value) is not expected:
            raise InputError(f"{key} must be {_TYPE_NAMES.get(expected, 'true or false')}")
        if isinstance(value, str) and not " ".join(value.split()).isprintable():
            table = {**table, key: "".join(c for c in value if c.isprintable() or c.isspace())}
    if missing := [key for key in _REQUIRED[record] if key not in table]:
        raise InputError(f"the field {missing[0]} is missing")
    return dict(table)


def _check_backslashes(value: Any, has_nu: bool) -> None:
    r"""In double quotes TOML takes `\beta` for a backspace and `eta`, which is another symbol."""
    if isinstance(value, dict):
        value = [part for key, part in value.items() if key not in _PROSE]
    if isinstance(value, list):
        for part in value:
            _check_backslashes(part, has_nu)
    for found in _ESCAPED.findall(value) if isinstance(value, str) else ():
        if has_nu or found != "\nu":
            raise InputError(f"TOML has swallowed the backslash of {_typed(found)}; {QUOTING}")


def _typed(escaped: str) -> str:
    return json.dumps(escaped).strip('"')


def _claim(
    table: Any, shared: dict[str, str], make: Callable[..., Claim], known: Mapping[str, Claim]
) -> Claim:
    fields = _checked(Claim, table)
    if not re.fullmatch(r"[A-Za-z0-9][\w./+-]{0,99}", fields["id"], re.ASCII):
        raise InputError("an id has up to 100 letters, digits and the signs . / + - _")
    if "erratum" in fields:
        erratum = _checked(Erratum, fields["erratum"])
        choose("severity", erratum["severity"], SEVERITIES)
        effects = tuple(Effect(**_checked(Effect, effect)) for effect in erratum.pop("effect", ()))
        erratum["wrong"] = erratum.pop("for", "")
        fields["erratum"] = Erratum(**erratum, effect=effects)
    choose("standing", fields.get("standing", "printed"), STANDINGS)
    fields["let"] = {**shared, **fields.get("let", {})}
    if not all(isinstance(body, str) for body in fields["let"].values()):
        raise InputError("each definition under let must be a formula in quotes")
    if base := None if "subject" in fields else known.get(fields["id"]):
        fields |= {key: {**getattr(base, key), **fields.get(key, {})} for key in ("let", "where")}
        claim = replace(replace(base, erratum=None), **fields)
    else:
        claim = make(**fields)
    relational = choose("kind", claim.kind, KINDS) in ("inequality", "simulation")
    if not (relational or claim.subject):
        raise InputError(
            f"the field subject is missing, and it is an {unknown('claim', claim.id, known)}"
        )
    if relational and claim.subject:
        raise InputError(f"a claim of the kind {claim.kind} has no subject")
    if (claim.kind == "crossing") != bool(claim.over):
        raise InputError("a crossing, and only a crossing, names its variable with over")
    return claim


def read_claims(
    path: Path,
    make: Callable[..., Claim],
    known: Mapping[str, Claim] | None = None,
    read: Callable[[Path], dict[str, Any]] = read_toml,
) -> list[Claim]:
    """The claims of a file, each built by `make` from its fields.

    A user's file comes with the claims that are `known` already, which it may revise by their IDs,
    and is checked for slips. The files of a package come with None, since its tests check them.
    """
    content = read(path)
    version = content.pop("format", None)
    if type(version) is not int or version != FORMAT:
        found = "has no format line" if version is None else f"has format {shorten(version)}"
        raise InputError(f"{path} {found}; this release reads format = {FORMAT}")
    shared, tables = content.pop("let", {}), content.pop("claim", [])
    if content:
        raise InputError(f"{path}: {unknown('section', next(iter(content)), ('claim', 'let'))}")
    if not (
        isinstance(tables, list) and isinstance(shared, dict) and 0 < len(tables) <= MAX_CLAIMS
    ):
        raise InputError(
            f"{path} must hold 1 to {MAX_CLAIMS} [[claim]] tables and at most one [let]"
        )
    claims: dict[str, Claim] = {}
    for number, table in enumerate(tables, 1):
        name = table.get("id", number) if isinstance(table, dict) else number
        try:
            if known is not None:
                where = table.get("where") if isinstance(table, dict) else None
                _check_backslashes([table, shared], isinstance(where, dict) and "nu" in where)
            claim = _claim(table, shared, make, known or {})
            if claims.setdefault(claim.id, claim) is not claim:
                raise InputError("this id appears twice")
        except InputError as error:
            raise InputError(f"{path}, claim {shorten(name)}: {error}") from None
    if known is not None:
        _check_causes(path, claims, known)
    return list(claims.values())


def _check_causes(path: Path, claims: dict[str, Claim], known: Mapping[str, Claim]) -> None:
    """The cause of an erratum must be a claim that leads an error."""
    errata = {name: claim.erratum for name, claim in {**known, **claims}.items()}
    leads = {name for name, erratum in errata.items() if erratum and not erratum.cause}
    for claim in claims.values():
        if claim.erratum and claim.erratum.cause not in ("", *leads):
            problem = "its cause must be the id of a claim with an erratum and no cause"
            raise InputError(f"{path}, claim {shorten(claim.id)}: {problem}")


def select(claims: list[Claim], pattern: str | None) -> list[Claim]:
    """The claims whose ID or label the pattern matches, as a glob or as a part of the ID."""
    if pattern is None:
        return claims
    matching = [claim for claim in claims if claim.id == pattern] or [
        claim
        for claim in claims
        if pattern in claim.id
        or fnmatchcase(claim.id, pattern)
        or fnmatchcase(claim.label, pattern)
    ]
    if not matching:
        raise unknown("claim", pattern, (claim.id for claim in claims))
    return matching


def needed_definitions(
    definitions: dict[str, str], used_in: str
) -> list[tuple[str, tuple[str, ...], str]]:
    """The name, parameters and body of each definition that `used_in` needs, in their order."""
    if len(definitions) > MAX_DEFINITIONS:
        raise InputError(f"let holds at most {MAX_DEFINITIONS} definitions")
    words, needed = words_of(used_in), []
    for head, body in reversed(definitions.items()):
        name, parameters = defined_by(head)
        if name in words:
            needed.append((name, parameters, body))
            words |= words_of(body)
    return needed[::-1]


@lru_cache(maxsize=4096)
def defined_by(head: str) -> tuple[str, tuple[str, ...]]:
    """The name and the parameters in a key under `let`."""
    spelled = in_latin(head).replace(" ", "")
    match = re.fullmatch(rf"({_NAME})(?:\(({_NAME}(?:,{_NAME})*)\))?", spelled)
    parameters = tuple(match[2].split(",")) if match and match[2] else ()
    if not match or len(set(parameters)) < len(parameters):
        raise InputError(f"a definition is named like T or T(w), not {shorten(head)}")
    return match[1], parameters


@lru_cache(maxsize=4096)
def words_of(text: str) -> frozenset[str]:
    """The names in a plain formula."""
    return frozenset(re.findall(_NAME, in_latin(text)))
