"""The errors that a user can meet."""

from collections.abc import Iterable
from difflib import get_close_matches
from traceback import walk_tb


class InputError(ValueError):
    """The input is at fault; the message names the cause in one line."""


class PrecisionError(ArithmeticError):
    """A value could not be computed to the digits asked for."""


class CrashError(RuntimeError):
    """The work ended through no fault of the input."""


def describe_crash(error: BaseException) -> str:
    """An unexpected exception and where it arose, in one line."""
    place = ""
    for frame, line in walk_tb(error.__traceback__):
        place = f" in {frame.f_globals.get('__name__')}, line {line}"
    message = " ".join(str(error).split())[:200]
    return f"unexpected {type(error).__name__}{place}" + f": {message}" * bool(message)


def shorten(text: object, limit: int = 60) -> str:
    """Quote a user's text for a one-line message."""
    return repr(abridge(str(text), limit))


def abridge(text: str, limit: int) -> str:
    return text if len(text) <= limit else text[:limit] + "…"


def unknown(kind: str, name: object, known: Iterable[str]) -> InputError:
    """The error for a name that is not among `known`, with the nearest one as a suggestion."""
    known = list(known)
    by_lower_case = {candidate.lower(): candidate for candidate in reversed(known)}
    nearest = get_close_matches(str(name)[:200].lower(), by_lower_case, n=1, cutoff=0.5)
    if nearest:
        hint = f"; did you mean {by_lower_case[nearest[0]]!r}?"
    else:
        hint = f"; choose from {', '.join(known)}" if 0 < len(known) <= 20 else ""
    return InputError(f"unknown {kind} {shorten(name)}{hint}")


def choose(kind: str, name: str, known: Iterable[str]) -> str:
    """Return `name` if it is among `known`, and raise `unknown` otherwise."""
    known = list(known)
    if name not in known:
        raise unknown(kind, name, known)
    return name
