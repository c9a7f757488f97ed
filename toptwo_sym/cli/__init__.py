"""The `toptwo` command. Each subcommand imports what it needs when it runs."""

import sys

import typer

from ..errors import CrashError, InputError, PrecisionError, describe_crash
from .amse import amse
from .audit import audit
from .evaluate import evaluate
from .figures import figures
from .fit import fit
from .report import report
from .simulate import simulate
from .verify import check, show, verify

__all__ = ["app", "main"]

app = typer.Typer(add_completion=False, pretty_exceptions_enable=False)
app.command()(verify)
app.command()(audit)
app.command()(show)
app.command(context_settings={"ignore_unknown_options": True})(check)  # a formula may start with -
app.command("eval")(evaluate)
app.command()(amse)
app.command()(simulate)
app.command()(fit)
app.command()(figures)
app.command()(report)


@app.callback()
def _toptwo() -> None:
    """Check Bücher and Haufs' top-two paper by machine, and use its estimator."""


def main(arguments: list[str] | None = None) -> None:
    """Run a command. Bad input exits 2 with one line, and a crash 4."""
    arguments = sys.argv[1:] if arguments is None else arguments
    if hasattr(sys.stdout, "reconfigure"):  # Greek letters must not crash an ASCII terminal
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        status = app(arguments or ["--help"], prog_name="toptwo", standalone_mode=False)
    except typer.TyperException as error:
        status = _fail(getattr(error, "format_message", error.__str__)(), 2)
    except InputError as error:
        status = _fail(str(error), 2)
    except PrecisionError as error:
        status = _fail(str(error), 3)
    except CrashError as error:
        status = _fail(str(error), 4)
    except Exception as error:
        status = _fail(describe_crash(error), 4)
    sys.exit(status or 0)


def _fail(message: str, status: int) -> int:
    print("toptwo: " + " ".join(message.split()), file=sys.stderr)
    return status
