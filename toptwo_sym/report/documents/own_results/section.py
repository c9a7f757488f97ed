"""One of our own results, as the report shows it."""

from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Section:
    """One of our own results, as the report shows it.

    Args:
        name: a short name, which identifies it.
        title: its heading.
        text: the result in words.
        formulas: its formulas, in LaTeX.
        table: the rows of its table.
        figure: its Matplotlib figure, if it has one.
        verdicts: the claims that support it, with their verdicts.
    """

    name: str
    title: str
    text: str
    """Plain paragraphs, with an empty line between them."""
    formulas: list[str] = field(default_factory=list)
    table: list[dict[str, str]] = field(default_factory=list)
    figure: Any = None
    verdicts: list[dict[str, str]] = field(default_factory=list)
