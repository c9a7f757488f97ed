"""Library messages name Python's arguments, in backticks. The command line shows its flags."""

import re
from typing import Any

# The arguments whose flag is the same name, with hyphens.
_SAME_NAME = (
    *("block_size", "budget", "column", "coverage", "date_column", "date_format", "decimal"),
    *("element", "encoding", "keep_flagged", "leave_out", "minima", "missing", "sheet"),
    *("claims_only", "cluster_sizes", "duration", "station", "top", "truncation"),
    *("trend", "year"),
)
FLAGS = {name: "--" + name.replace("_", "-") for name in _SAME_NAME} | {"directory": "--out"}
_ARGUMENT = re.compile(r"`(\w+)(?:=([^`]*))?`")


def with_flags(message: str) -> str:
    """The message as the command line words it.

    >>> with_flags('give `block_size=1`, `missing=["none"]` or `minima=True`')
    'give --block-size 1, --missing none or --minima'
    """
    return _ARGUMENT.sub(_as_flag, message)


def _as_flag(argument: re.Match[str]) -> str:
    name, value = argument.groups()
    if name not in FLAGS:
        return argument[0]
    return FLAGS[name] if value in (None, "True") else FLAGS[name] + " " + value.strip('["]')


def all_with_flags(content: Any) -> Any:
    """The same for every text in nested lists and tables."""
    if isinstance(content, dict):
        return {key: all_with_flags(value) for key, value in content.items()}
    if isinstance(content, list):
        return [all_with_flags(value) for value in content]
    return with_flags(content) if isinstance(content, str) else content
