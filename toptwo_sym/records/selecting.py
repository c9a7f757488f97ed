"""The rows of one station and one element, where a table holds several."""

import re

import numpy as np
import pandas as pd

from ..errors import InputError, shorten
from .formats import Format, named
from .numbers import BLANKS, is_number, tidy
from .request import Account, Request, listing, pick, pick_element, same_name
from .tables import Table, mostly

_PLACE = "STATIONS?|STN|STA|SITE|GAU?GE|LOCATION|POSTE|ESTACI[OÓ]N|STAZIONE|MESSSTELLE|PEGEL"
_NUMBER = "ID|NO|NR|NUM|NUMBER|NUMMER|CODE"
STATION_ID = rf"STATIONS?|STN|STA|SITE|INDICATIVO|(.*_)?({_PLACE}|CLIMATE)_?({_NUMBER})_?"
# These count only as text, since a column named for a gauge may hold its values.
_STATION_NAME = rf"{_PLACE}|(({_PLACE})_?)?NAME|NOM_USUEL|NOMBRE"
_IDENTIFIER = re.compile(r"[A-Z]+[\w-]*\d")
_ELEMENT = "(ELEMENT|PARAMETER|PARAM|VARIABLE)(_?(ID|CD|CODE|NAME))?|DATATYPE"


def station_columns(table: Table, form: Format, taken: list[int]) -> list[int]:
    """The column that tells the stations apart, then any with other names for them."""
    samples = table.samples
    columns = [*named(table, form.station), *named(table, STATION_ID)]
    columns += [i for i in named(table, "ID") if form.name or _recurs(samples[i])]
    columns += [i for i in named(table, _STATION_NAME) if not any(map(is_number, samples[i]))]
    if not table.names[0] and mostly(samples[0], lambda cell: bool(_IDENTIFIER.fullmatch(cell))):
        columns.append(0)
    return [i for i in dict.fromkeys(columns) if i not in taken]


def element_columns(table: Table, form: Format, taken: list[int]) -> list[int]:
    columns = [i for i in named(table, form.element or _ELEMENT) if i not in taken]
    samples = table.samples
    return [i for i in columns if _recurs(samples[i]) and not _has_decimals(samples[i])][:1]


def rows_of_station(
    cells: pd.DataFrame, columns: list[int], wanted: str, table: Table, account: Account
) -> pd.DataFrame:
    if not columns:
        if not re.search(rf"\bSTAID: *{re.escape(wanted.lstrip('0'))}\b", table.preamble):
            raise InputError("no column names the stations; if each has its own, use `column`")
        return cells
    labels = [_labels(cells[column]) for column in columns]
    for names in labels:
        if found := [name for name in names.dropna().unique() if same_name(name, wanted)]:
            account.notes.append(f"station {shorten(found[0])} was read")
            return cells[names.isin(found)]
    stations = listing(labels[0].dropna().unique())
    raise InputError(f"the file has no station {shorten(wanted)}; it holds {stations}")


def rows_of_element(
    cells: pd.DataFrame, column: int, form: Format, request: Request, account: Account
) -> tuple[pd.DataFrame, str]:
    labels = _labels(cells[column])
    found = [name for name in labels.dropna().unique() if not re.fullmatch(_ELEMENT, name.upper())]
    if not found:
        raise InputError("the file holds no values")
    element = pick_element(found, request.element, form.preferred, account)
    return cells[labels == element], element


def check_stations(stations: pd.Series, series: pd.Series, account: Account) -> None:
    """Stations that share no time may be one gauge that moved. Others are never joined."""
    present = series.notna().to_numpy()
    if len(pd.unique(stations.to_numpy()[present])) < 2:
        return
    labels = _labels(stations)[present].dropna()
    found = list({name.lstrip("0"): name for name in labels.unique()}.values())
    if len(found) in (0, 1, len(labels)):  # the last are row numbers
        return
    readings = pd.DataFrame({"time": series.index, "station": _labels(stations).to_numpy()})
    if readings[present].drop_duplicates()["time"].duplicated().any():
        pick("station", found, None)
    account.warnings.append(
        f"several stations are read as one record: {listing(found)}; `station` picks one"
    )


def _labels(cells: pd.Series) -> pd.Series:
    """An empty cell continues the one above, as merged cells do."""
    codes, distinct = pd.factorize(cells)
    names = [tidy(cell) for cell in distinct]
    labels = np.array([None if re.fullmatch(r"|\d+s", it) else it for it in names], object)
    return pd.Series(labels[codes], cells.index, object).ffill()


def _recurs(cells: list[str]) -> bool:
    return 0 < 2 * len(set(cells) - BLANKS) <= len(cells)


def _has_decimals(cells: list[str]) -> bool:
    return mostly(cells, lambda cell: bool(re.fullmatch(r"-?\d{1,4}[.,]\d*[1-9]", cell)))
