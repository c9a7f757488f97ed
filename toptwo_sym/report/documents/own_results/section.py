"""One of our own results, as the report shows it."""

from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Section:
    name: str
    title: str
    text: str
    """Plain paragraphs, with an empty line between them."""
    formulas: list[str] = field(default_factory=list)
    table: list[dict[str, str]] = field(default_factory=list)
    figure: Any = None
    verdicts: list[dict[str, str]] = field(default_factory=list)
