"""What the commands share: output formats, JSON and progress."""

import json
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Annotated, Any, Literal

import typer

from .flags import with_flags

JSON_FORMAT = 1

Format = Annotated[Literal["text", "json"], typer.Option("--format", help="Output format.")]
FormulaFormat = Annotated[
    Literal["text", "json", "latex"], typer.Option("--format", help="Output format.")
]


def print_json(content: dict[str, Any]) -> None:
    print(json.dumps({"format": JSON_FORMAT, **content}, indent=1, allow_nan=False))


def warn(message: str) -> None:
    print(f"warning: {with_flags(message)}", file=sys.stderr)


@contextmanager
def progress_bar(description: str) -> Iterator[Callable[[int, int], None]]:
    """Yield `advance(done, total)`, which draws a bar on standard error if that is a terminal."""
    if not (sys.stderr and sys.stderr.isatty()):
        yield lambda done, total: None
        return

    from rich.console import Console
    from rich.progress import Progress

    console = Console(stderr=True)
    with Progress(console=console, transient=True, redirect_stdout=False) as progress:
        task = progress.add_task(description, total=None)
        yield lambda done, total: progress.update(task, completed=done, total=total)
