"""The time of each row of a table, put together from its columns."""

import re

import numpy as np
import pandas as pd

from ..errors import InputError, shorten
from .dates import from_parts, parse_dates
from .tables import Table

TOTAL = re.compile(r"(grand )?total|summe|sum|gesamt|mean|average|max(imum)?", re.IGNORECASE)


def row_times(
    table: Table,
    cells: pd.DataFrame,
    roles: dict[str, int],
    chosen: int,
    spelling: str | None,
    notes: list[str],
) -> tuple[pd.Index, pd.Index]:
    """The date of each row. Only rows without a number, and a closing total, may lack one."""
    parts = {role: cells[column].map(str.strip) for role, column in roles.items()}
    if "date" in parts:
        texts = parts["date"] + " " + parts["clock"] if "clock" in parts else parts["date"]
        dates = parse_dates(texts, spelling)
    else:
        dates = from_parts(parts)
    undated = cells[chosen][dates.isna()]
    for line, value in undated[undated.str.contains(r"\d")].items():
        text = " ".join(part[line] for part in parts.values()).strip()
        if re.fullmatch(r"\d+[sdn]", text):  # the column types of a USGS file
            continue
        wordy = TOTAL.match(text) or not re.search(r"\d", text)
        if not wordy or line < (dates.last_valid_index() or np.inf):
            raise InputError(
                f"line {line}: cannot read the date {shorten(text)}; "
                "correct it, or give --date-format or --date-column"
            )
        notes.append(f"line {line} has no date, so its {shorten(value.strip())} was skipped")
    dates = dates.dropna()
    return dates.index, pd.DatetimeIndex(dates, name="date")
