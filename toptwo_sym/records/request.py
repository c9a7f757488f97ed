"""What the user asks of a station file, and the account of what was done with it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from ..errors import InputError, shorten

MAX_LISTED = 20


@dataclass(frozen=True)
class Request:
    """The options of `read_station`, with `decimal` as the mark itself."""

    column: str | None = None
    station: str | None = None
    element: str | None = None
    date_column: str | None = None
    date_format: str | None = None
    decimal: str | None = None
    missing: Sequence[str | float] = ()
    keep_flagged: bool = False
    encoding: str | None = None
    sheet: str | None = None


@dataclass
class Account:
    """`notes` say what was done as a matter of course, and `warnings` what the user must judge."""

    format: str = ""
    unit: str = ""
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def listing(names: Iterable[object], limit: int = MAX_LISTED) -> str:
    """Quoted names, and how many more there are."""
    quoted = [shorten(name, 40) for name in names]
    rest = len(quoted) - limit
    return ", ".join(quoted[:limit]) + (f" and {rest:,} more" if rest > 0 else "")


def same_name(one: str, other: str) -> bool:
    """Letter case and leading zeros, which spreadsheets drop, make no difference."""
    return one.strip().lstrip("0").casefold() == other.strip().lstrip("0").casefold()


def pick(kind: str, found: Sequence[str], wanted: str | None) -> str:
    """The station or element that was asked for, or the only one."""
    if wanted is None:
        if len(found) == 1:
            return found[0]
        raise InputError(f"the file holds several {kind}s ({listing(found)}); choose with `{kind}`")
    matches = [name for name in found if name == wanted]
    matches = matches or [name for name in found if same_name(name, wanted)]
    if len(matches) != 1:
        raise InputError(f"the file has no {kind} {shorten(wanted)}; it holds {listing(found)}")
    return matches[0]


def pick_element(found: Sequence[str], wanted: str | None, usual: str, account: Account) -> str:
    """As `pick`, but the format's usual element needs no asking."""
    element = pick("element", found, usual if wanted is None and usual in found else wanted)
    if others := [name for name in found if name != element]:
        account.notes.append(
            f"element {shorten(element)} was read; `element` picks from {listing(others, 8)}"
        )
    return element
