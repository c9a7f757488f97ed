"""One station's series from a netCDF file that follows the CF conventions, through xarray."""

import io
import warnings
from typing import Any

import numpy as np
import pandas as pd

from ..errors import InputError, shorten
from .record import MAX_STEPS
from .request import Account, Request, listing, pick, pick_element, same_name

SIGNATURES = (b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF")

_RAIN = ("pr", "prcp", "precip", "precipitation", "rr", "tp", "rain", "rainfall")


def read_netcdf(data: bytes, request: Request, account: Account) -> pd.Series:
    try:
        with warnings.catch_warnings(action="ignore"), _open(data) as stored:
            return _series(stored, request, account)
    except ImportError:
        raise InputError("a netCDF file needs an extra: pip install '.[netcdf]'") from None
    except InputError:
        raise
    except Exception as error:  # each backend has errors of its own
        raise InputError(f"the netCDF file is damaged or unusual: {shorten(error, 90)}") from None


def _open(data: bytes) -> Any:
    import xarray as xr

    if data.startswith(SIGNATURES[:2]):  # SciPy notices a file that is cut short
        return xr.open_dataset(io.BytesIO(data), engine="scipy", decode_cf=False)
    import netCDF4

    store = xr.backends.NetCDF4DataStore(netCDF4.Dataset("record", memory=data))
    return xr.open_dataset(store, decode_cf=False, create_default_indexes=False)


def _series(stored: Any, request: Request, account: Account) -> pd.Series:
    import xarray as xr

    account.format = "netCDF"
    time = _time(stored)
    (along,) = stored[time].dims
    if stored.sizes[along] > MAX_STEPS:
        raise InputError(f"the record spans more than the limit of {MAX_STEPS:,} time steps")
    for variable in stored.variables.values():
        if {"sample_dimension", "instance_dimension"} & set(variable.attrs) and (
            variable.size > 1 if along not in variable.dims else np.ptp(variable.values)
        ):
            raise InputError("the netCDF file holds several stations in a ragged array; save one")
    decoded = xr.decode_cf(stored, decode_coords="all", decode_timedelta=False)
    found = [
        str(name)
        for name, it in decoded.data_vars.items()
        if along in it.dims and it.dtype.kind in "fiu" and "flag_meanings" not in it.attrs
    ]
    if not found:
        raise InputError("no variable of the netCDF file runs along its time")
    rain = [name for name in found if name.lower() in _RAIN]
    usual = rain[0] if len(rain) == 1 else ""
    name = pick_element(found, request.element or request.column, usual, account)
    place = _station(decoded, name, along, request.station, account)
    values = decoded[name].isel(place).to_numpy().astype(float)
    values[_invalid(stored[name].isel(place))] = np.nan
    account.unit = str(stored[name].attrs.get("units", ""))
    if flags := stored[name].attrs.get("ancillary_variables"):
        account.warnings.append(f"the flags in {shorten(flags)} were not applied")
    return pd.Series(values, decoded[time].variable.to_index().rename("date"), name=name)


def _time(stored: Any) -> str:
    times = [
        name
        for name, it in stored.variables.items()
        if it.ndim == 1 and it.size > 1 and " since " in str(it.attrs.get("units"))
    ]
    times = [name for name in times if name in stored.dims or name == "time"] or times
    if len(times) != 1:
        raise InputError("the netCDF file needs one time axis, in units like 'days since 1950-1-1'")
    return str(times[0])


def _station(
    decoded: Any, name: str, along: str, wanted: str | None, account: Account
) -> dict[str, int]:
    """The position on each dimension but time."""
    sizes = {dim: size for dim, size in decoded[name].sizes.items() if dim != along}
    wide = [dim for dim, size in sizes.items() if size > 1]
    if len(wide) > 1:
        raise InputError(f"{shorten(name)} is a grid over {listing(wide)}; save one point of it")
    place = dict.fromkeys(sizes, 0)
    if wide or wanted is not None:
        ways = _labels(decoded, tuple(wide or sizes))
        labels = next((it for it in ways if any(same_name(x, wanted or "") for x in it)), ways[0])
        station = pick("station", labels, wanted)
        place.update(dict.fromkeys(wide, labels.index(station)))
        account.notes.append(f"station {shorten(station)} was read")
    return place


def _labels(decoded: Any, dims: tuple[str, ...]) -> list[list[str]]:
    """Each way to name the stations: identifiers, names, the coordinate, or numbers from 1."""
    beside = [(name, it) for name, it in decoded.variables.items() if it.dims == dims]
    ways = [it for _, it in beside if it.attrs.get("cf_role") == "timeseries_id"]
    ways += [it for name, it in beside if it.dtype.kind in "SUO" or name in dims]
    labels = [[_text(cell) for cell in it.values.ravel()] for it in ways]
    count = int(np.prod([decoded.sizes[dim] for dim in dims]))
    return labels or [[str(number + 1) for number in range(count)]]


def _text(cell: object) -> str:
    return (cell.decode(errors="replace") if isinstance(cell, bytes) else str(cell)).strip()


def _invalid(stored: Any) -> Any:
    """What netCDF masks and xarray does not: the default fill, and values out of range."""
    from netCDF4 import default_fillvals

    values, attrs = stored.to_numpy(), stored.attrs
    low, high = attrs.get("valid_range", (-np.inf, np.inf))
    invalid = (values < attrs.get("valid_min", low)) | (values > attrs.get("valid_max", high))
    if "_FillValue" not in attrs and values.itemsize > 1:
        invalid |= values == values.dtype.type(default_fillvals[values.dtype.str[1:]])
    return invalid
