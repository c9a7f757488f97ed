"""Whatever holds a series in Python, its gaps and its dates are kept, or it is refused."""

import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

from toptwo_sym import InputError, analyse, fit
from toptwo_sym.analysis.blocking import cut
from toptwo_sym.records.record import as_record

DAYS = pd.date_range("1991-01-01", "2002-12-31")
VALUES = np.random.default_rng(0).random(len(DAYS)) ** -0.3
GAP = (DAYS.year == 1995) & (DAYS.month == 3)
WITH_GAP = np.where(GAP, np.nan, VALUES)


def assert_kept(series):
    record = as_record(series)
    np.testing.assert_array_equal(record.values, WITH_GAP)
    assert record.label(0) == "1991-01-01" and record.label(len(DAYS) - 1) == "2002-12-31"


def arrow(index, kind):
    pa = pytest.importorskip("pyarrow")
    return pd.Index(pd.array(list(index), pd.ArrowDtype(kind(pa))))


INDEXES = {
    "periods": lambda: DAYS.to_period(),
    "period objects": lambda: DAYS.to_period().astype(object),
    "dates": lambda: pd.Index(DAYS.date),
    "datetime64 objects": lambda: pd.Index(list(DAYS.to_numpy()), dtype=object),
    "text": lambda: DAYS.strftime("%Y-%m-%d"),
    "nullable text": lambda: DAYS.strftime("%Y-%m-%d").astype("string"),
    "bytes": lambda: pd.Index(DAYS.to_numpy("M8[D]").astype("S10").tolist()),
    "categories": lambda: pd.CategoricalIndex(DAYS),
    "intervals": lambda: pd.IntervalIndex.from_arrays(DAYS, DAYS + pd.Timedelta(days=1)),
    "east": lambda: DAYS.tz_localize("Australia/Sydney"),
    "west": lambda: (DAYS + pd.Timedelta(hours=23)).tz_localize("America/Denver"),
    "changing offsets": lambda: pd.Index(
        [pd.Timestamp(str(day)) for day in DAYS.tz_localize("Europe/Berlin")], dtype=object
    ),
    "arrow times": lambda: arrow(DAYS, lambda pa: pa.timestamp("s")),
    "arrow zone": lambda: arrow(DAYS.tz_localize("CET"), lambda pa: pa.timestamp("s", "CET")),
    "arrow dates": lambda: arrow(DAYS.date, lambda pa: pa.date32()),
    "arrow text": lambda: arrow(DAYS.strftime("%Y-%m-%d"), lambda pa: pa.string()),
    "day first": lambda: DAYS.strftime("%d.%m.%Y"),
}
NUMBERS = {
    "integers": lambda: DAYS.strftime("%Y%m%d").astype(int),
    "floats": lambda: DAYS.strftime("%Y%m%d").astype(float) + 0.5,
}


@pytest.mark.parametrize("kind", INDEXES | NUMBERS)
def test_an_index_keeps_its_dates(kind):
    assert_kept(pd.Series(VALUES, (INDEXES | NUMBERS)[kind]())[~GAP])


@pytest.mark.parametrize("kind", INDEXES)
def test_fit_sees_the_gap_in_an_index(kind):
    with pytest.raises(InputError, match="has gaps"):
        fit(pd.Series(VALUES, INDEXES[kind]())[~GAP], 365)


@pytest.mark.parametrize(
    ("index", "cause"),
    [
        (DAYS.year + DAYS.day_of_year / 367, "decimal years"),
        (DAYS.as_unit("s").asi8, "Unix times"),
        (DAYS.strftime("day %j of %Y"), "unreadable"),
        (DAYS.strftime("%Y-%m-%d").where(DAYS[0] < DAYS), "position 0 is missing"),
        (pd.MultiIndex.from_arrays([DAYS.year, DAYS.day_of_year]), "MultiIndex"),
    ],
    ids=range(5),
)
def test_dates_that_cannot_be_read_are_not_dropped(index, cause):
    with pytest.raises(InputError, match=cause):
        analyse(pd.Series(VALUES, index), 365)


@pytest.mark.parametrize("dtype", ["Float64", "object", "float64[pyarrow]"])
def test_nullable_values_are_gaps(dtype):
    if "arrow" in dtype:
        pytest.importorskip("pyarrow")
    assert_kept(pd.Series(WITH_GAP, DAYS).astype("Float64").astype(dtype))


def test_a_mask_is_a_gap():
    masked = np.ma.array(np.where(GAP, 1e20, VALUES), mask=GAP)
    np.testing.assert_array_equal(as_record(masked).values, WITH_GAP)
    with pytest.raises(InputError, match="gaps need"):
        fit(masked, 365)


@pytest.fixture(params=[-999.0, None], ids=["stated fill", "default fill"])
def station_file(request, tmp_path):
    netcdf = pytest.importorskip("netCDF4")
    with netcdf.Dataset(path := tmp_path / "station.nc", "w", format="NETCDF3_CLASSIC") as file:
        file.createDimension("time", None)
        file.createDimension("station", 1)
        time = file.createVariable("time", "f8", ("time",))
        time.units, time[:] = "days since 1991-01-01 12:00", np.arange(len(DAYS))
        rain = file.createVariable("pr", "f8", ("time", "station"), fill_value=request.param)
        rain.units, rain[:, 0] = "mm", np.ma.array(VALUES, mask=GAP)
    return path


@pytest.mark.filterwarnings("ignore::toptwo_sym.analysis.RecordWarning")
@pytest.mark.parametrize("masking", [True, False])
def test_a_netcdf_variable_keeps_its_mask_and_dates(station_file, masking):
    with sys.modules["netCDF4"].Dataset(station_file) as file:
        file.set_auto_mask(masking)
        assert_kept(file["pr"])
        assert analyse(file["pr"], draws=0).period_unit == "years" and file["pr"].mask == masking
        with pytest.raises(InputError, match="gaps need"):
            fit(file["pr"], 365)


def test_a_variable_of_several_files(station_file):
    with sys.modules["netCDF4"].MFDataset([station_file]) as files:
        assert_kept(files.variables["pr"])


def test_a_variable_of_another_reader_is_refused(station_file):
    from scipy.io import netcdf_file

    with netcdf_file(station_file, mmap=False) as file, pytest.raises(InputError, match="xarray"):
        analyse(file.variables["pr"], 365)


@pytest.mark.parametrize("decoding", [True, False])
def test_a_data_array_keeps_its_gaps_and_dates(station_file, decoding):
    with pytest.importorskip("xarray").open_dataset(station_file, decode_cf=decoding) as file:
        assert_kept(file["pr"])
        assert_kept(file["pr"].swap_dims(time="row"))
        assert as_record(file["pr"]).unit == "mm"
        with pytest.raises(InputError, match="has gaps"):
            fit(file["pr"][~GAP], 365)
        with pytest.raises(InputError, match="one variable"):
            analyse(file)
        with pytest.raises(InputError, match="place: 2"):
            analyse(file["pr"].expand_dims(place=2))


@pytest.mark.parametrize("year", [1, 2290])
@pytest.mark.parametrize(
    ("calendar", "days"), [("360_day", 360), ("365_day", 365), ("366_day", 366)]
)
def test_model_calendars_have_their_own_years(calendar, days, year):
    xarray = pytest.importorskip("xarray")
    pytest.importorskip("cftime")
    times = xarray.date_range(f"{year:04}-01-01", periods=3 * days, calendar=calendar)
    array = xarray.DataArray(VALUES[: 3 * days], {"time": times})
    for series in (array, array.to_series()):
        record = as_record(series)
        assert list(cut(record, None).edges) == [0, days, 2 * days, 3 * days]
        assert list(cut(record, None).years) == [year, year + 1, year + 2]
        assert [record.label(i) for i in range(70)] == list(times[:70].strftime("%Y-%m-%d"))
    assert fit(array, 30) == fit(VALUES[: 3 * days], 30)
    with pytest.raises(InputError, match="has gaps"):
        fit(array.drop_isel(time=59), 30)
    assert list(cut(as_record(array.resample(time="MS").max()), None).edges) == [0, 12, 24, 36]


def test_no_optional_library_is_imported():
    code = (
        "import sys, pandas as pd; from toptwo_sym.records.record import as_record;"
        "as_record(pd.Series([1, 2], ['2001-01-01', '2001-01-02']));"
        "assert not {'xarray', 'netCDF4', 'cftime'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code], check=True)
