"""Other libraries' series as pandas ones, since `np.asarray` drops their masks and dates.

A library is looked up among the loaded modules: whoever holds its objects has imported it.
"""

import sys
from typing import Any

import numpy as np

from ..errors import InputError, shorten

_DEFAULT_FILL = 9.969209968386869e36  # what netCDF reads where nothing was written


def unwrap(values: Any) -> Any:
    """An xarray DataArray or a netCDF variable as a Series. Anything else stays as it is."""
    if _is(values, "xarray", "Dataset") or _is(values, "netCDF4", "Dataset"):
        raise InputError("pass one variable of the Dataset, as in dataset['pr']")
    if _is(values, "xarray", "DataArray"):
        return _from_xarray(values)
    if _is(values, "netCDF4", "Variable") or _is(values, "netCDF4._netCDF4", "_Variable"):
        return _from_netcdf(values)
    if hasattr(values, "dimensions") or "_FillValue" in getattr(values, "attrs", ()):
        raise InputError(
            f"the fill values and dates of this {type(values).__name__} cannot be read; "
            "open its file with xarray or netCDF4"
        )
    return values


def plain_index(index: Any) -> Any:
    """A pandas index on NumPy's types, with a period or an interval at its start."""
    import pandas as pd

    if isinstance(index, pd.CategoricalIndex):
        index = pd.Index(list(index))
    if isinstance(index, pd.IntervalIndex):
        index = index.left
    if isinstance(index.dtype, pd.ArrowDtype) or index.inferred_type in ("period", "datetime64"):
        index = index if isinstance(index, pd.DatetimeIndex | pd.PeriodIndex) else _retyped(index)
    if index.inferred_type == "bytes":
        index = index.str.decode("latin-1")
    if isinstance(index, pd.PeriodIndex):  # `to_timestamp` ends in 2262 under pandas 2
        return pd.DatetimeIndex(index.asfreq("us", "start").asi8.view("M8[us]"), name=index.name)
    return index


def _retyped(index: Any) -> Any:
    import pandas as pd

    if isinstance(index.dtype, pd.ArrowDtype):
        return pd.Index(index.array.__arrow_array__().to_pandas())
    return pd.Index(list(index))


def _is(values: Any, module: str, name: str) -> bool:
    return isinstance(values, getattr(sys.modules.get(module), name, ()))


def _from_xarray(array: Any) -> Any:
    import pandas as pd

    name, array = array.name, array.squeeze()
    _require_one_dimension(array.dims, array.shape)
    try:  # it may have been opened without decoding
        array = sys.modules["xarray"].decode_cf(array.to_dataset(name="_values"))["_values"]
    except (ValueError, OverflowError) as error:
        raise InputError(f"the DataArray cannot be decoded: {shorten(error, 100)}") from None
    axes = [axis.to_index() for axis in array.coords.values() if axis.ndim]
    own = array.get_index(array.dims[0])
    dated = [it for it in (own, *axes) if it.dtype.kind == "M" or hasattr(it, "calendar")]
    series = pd.Series(array.to_numpy(), dated[0] if dated else own, name=name)
    return _finished(series, array.attrs.get("units", ""))


def _from_netcdf(variable: Any) -> Any:
    import pandas as pd

    sizes = dict(zip(variable.dimensions, variable.shape, strict=True))
    along = tuple(name for name, size in sizes.items() if size != 1)
    _require_one_dimension(along, tuple(sizes[name] for name in along))
    series = pd.Series(_decoded(variable).ravel(), _netcdf_dates(variable, along[0]))
    return _finished(series.rename(getattr(variable, "name", None)), getattr(variable, "units", ""))


def _decoded(variable: Any) -> Any:
    """The values, masked and unpacked even if the user has turned that off."""
    if not _is(variable, "netCDF4", "Variable"):
        return variable[:]
    mask, scale = variable.mask, variable.scale
    variable.set_auto_maskandscale(True)
    try:
        return variable[:]
    finally:
        variable.set_auto_mask(mask)
        variable.set_auto_scale(scale)


def _netcdf_dates(variable: Any, dimension: str) -> Any:
    """The dates along a dimension, or else its coordinates. Parent groups may hold them."""
    group = variable.group() if hasattr(variable, "group") else variable._grp
    while group is not None:
        for axis in sorted(group.variables.values(), key=lambda it: it.name != dimension):
            if axis.dimensions == (dimension,) and " since " in str(getattr(axis, "units", "")):
                return _from_cf_numbers(axis)
        if dimension in group.variables and group.variables[dimension].ndim == 1:
            return np.asarray(_decoded(group.variables[dimension]))
        group = getattr(group, "parent", None)
    return None


def _from_cf_numbers(axis: Any) -> Any:
    if np.ma.is_masked(numbers := _decoded(axis)):
        raise InputError(f"some times in {shorten(axis.name)} are missing")
    calendar = getattr(axis, "calendar", "standard")
    try:
        return np.asarray(sys.modules["netCDF4"].num2date(numbers, axis.units, calendar))
    except (ValueError, OverflowError) as error:
        raise InputError(f"the times cannot be decoded: {shorten(error, 100)}") from None


def _require_one_dimension(names: tuple[Any, ...], shape: tuple[int, ...]) -> None:
    if len(shape) != 1:
        sizes = ", ".join(f"{name}: {size}" for name, size in zip(names, shape, strict=True))
        raise InputError(f"the series must be one-dimensional, but has ({sizes}); select one place")


def _finished(series: Any, unit: Any) -> Any:
    if series.dtype.kind == "f":
        series = series.mask(series == _DEFAULT_FILL)
    series.attrs = {"unit": str(unit)}
    return series
