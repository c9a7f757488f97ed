"""The errors that a user can meet."""

import errno
from collections.abc import Iterable
from difflib import get_close_matches
from traceback import walk_tb

_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


class InputError(ValueError):
    """The input is at fault; the message names the cause in one line.

    It writes an argument in backticks, as `block_size` or `top=1`, which `cli.flags` rewords.
    """


class PrecisionError(ArithmeticError):
    """A value could not be computed to the digits asked for."""


class PeakError(PrecisionError):
    """A quadrature may have missed a narrow part of its integrand, near the place that is given."""

    def __str__(self) -> str:
        return f"quadrature may miss a narrow peak, step or pole near {self.args[0]}"


class CrashError(RuntimeError):
    """The work ended through no fault of the input."""


class LostWorkerError(CrashError, InputError):
    """A simulation lost a worker or its scheduler. The library's callers catch `InputError`."""


def reason(error: OSError) -> str:
    """Why a file could not be used. Libraries raise some errors without the system's words."""
    return error.strerror or str(error) or type(error).__name__


def lack_of_room(error: BaseException | None) -> OSError | None:
    """The full disk behind `error`, if any. A library may fail again while it cleans up."""
    while error is not None and not (isinstance(error, OSError) and error.errno in _NO_ROOM):
        error = error.__context__
    return error


def describe_crash(error: BaseException) -> str:
    """An unexpected exception and where it arose, in one line."""
    if full := lack_of_room(error):
        return f"cannot write {full.filename or 'the output'}: {reason(full)}"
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
