"""The `toptwo` command. Each subcommand imports what it needs when it runs."""

import sys
from contextlib import suppress
from functools import partial
from typing import Annotated, Any

import typer
from typer.core import TyperCommand, TyperGroup

from .. import __version__
from ..errors import CrashError, InputError, PrecisionError, describe_crash, lack_of_room
from ..memory import collect_rarely
from .amse import amse
from .audit import audit
from .derive import derive
from .evaluate import evaluate
from .figures import figures
from .fit import fit
from .flags import with_flags
from .report import report
from .simulate import simulate
from .streams import make_readable, settle
from .verify import check, show, verify

__all__ = ["app", "main"]
__dir__ = __all__.copy


def _with_plain_flags(parameters: list[Any]) -> list[Any]:
    """Typer would show a flag as `--strict <bool>`, as if it took a value."""
    for parameter in parameters:
        if getattr(parameter, "is_flag", False):
            parameter.metavar = ""
    return parameters


class _Command(TyperCommand):
    def get_params(self, ctx: Any) -> list[Any]:
        return _with_plain_flags(super().get_params(ctx))


class _Group(TyperGroup):
    def get_params(self, ctx: Any) -> list[Any]:
        return _with_plain_flags(super().get_params(ctx))


app = typer.Typer(cls=_Group, add_completion=False, pretty_exceptions_enable=False)
"""The Typer application behind `toptwo`."""
command = partial(app.command, cls=_Command)
command()(verify)
command()(audit)
command()(show)
command(context_settings={"ignore_unknown_options": True})(check)  # a formula may start with -
command("eval")(evaluate)
command()(derive)
command()(amse)
command()(simulate)
command()(fit)
command()(figures)
command()(report)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"toptwo {__version__}")
        raise typer.Exit


@app.callback()
def _toptwo(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the release."),
    ] = False,
) -> None:
    """Check Bücher and Haufs' top-two paper by machine, and use its estimator."""


def main(arguments: list[str] | None = None) -> None:
    """Run a command. Bad input or a full disk exits 2 with one line, and a crash 4.

    Args:
        arguments: the command line without `toptwo`; by default that of the process.
    """
    if arguments is None:  # the process is ours
        arguments = sys.argv[1:]
        collect_rarely()
    make_readable()
    try:
        status = app(arguments or ["--help"], prog_name="toptwo", standalone_mode=False)
        print(end="", flush=True)
    except BrokenPipeError:  # the reader has seen enough, as `head` does
        status = 1
    except typer.TyperException as error:
        status = _fail(getattr(error, "format_message", error.__str__)(), 2)
    except CrashError as error:
        status = _fail(str(error), 4)
    except InputError as error:
        status = _fail(str(error), 2)
    except PrecisionError as error:
        status = _fail(str(error), 3)
    except Exception as error:
        status = _fail(describe_crash(error), 2 if lack_of_room(error) else 4)
    settle(sys.stdout)
    settle(sys.stderr)
    sys.exit(status or 0)


def _fail(message: str, status: int) -> int:
    with suppress(OSError):
        print("toptwo: " + with_flags(" ".join(message.split())), file=sys.stderr)
    return status
