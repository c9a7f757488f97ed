"""Qualified peaks, unreported rain, row names, spans, far dates, units in cells, uneven steps."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from toptwo_sym import InputError, analyse, read_station
from toptwo_sym.analysis.station import record_of, samples_of
from toptwo_sym.records.dates import parse_dates
from toptwo_sym.records.record import as_record

pytestmark = pytest.mark.filterwarnings("ignore::toptwo_sym.analysis.RecordWarning")

DAYS = pd.date_range("2000-01-01", periods=60)
VALUES = np.random.default_rng(0).gamma(2, 5, 60).round(1)
RANKS = -np.sort(-np.random.default_rng(0).gumbel(100, 15, (40, 3)).round())


@pytest.fixture
def read(tmp_path):
    def read(lines, **options):
        (path := tmp_path / "record").write_text("\n".join(lines), encoding="utf-8")
        return read_station(path, **options)

    return read


@pytest.mark.parametrize("separator", "\t,")
def test_a_dam_failure_is_left_out_and_other_codes_are_named(read, separator):
    codes = ["3", "2,3", "4", "5", "6,Bd", "8", "2C", "1", "", "7"]
    rows = [["agency_cd", "site_no", "peak_dt", "peak_va", "peak_cd"]]
    rows += [
        ["USGS", "01", f"{1950 + i}-03-04", f"{500 + i}", code] for i, code in enumerate(codes)
    ]
    quote = '"{}"' if separator == "," else "{}"
    lines = [separator.join(map(quote.format, row)) for row in rows]
    series = read(lines)
    assert series.dropna().tolist() == list(range(502, 509))
    for code, year in zip("34568C", (1951, 1952, 1953, 1954, 1955, 1956), strict=True):
        (warning,) = (text for text in series.attrs["warnings"] if f"(code {code})" in text)
        assert f"{year}-03-04" in warning and ("as missing" in warning) == (code == "3")
    kept = read(lines, keep_flagged=True)
    assert kept.count() == 10 and any("dam failure" in text for text in kept.attrs["warnings"])


def test_rain_that_gsod_did_not_report_is_missing(read):
    lines = ["STATION,DATE,PRCP,PRCP_ATTRIBUTES,FRSHTT"]
    cells = ["0.00,I", "0.00,G", "0.31,D"] * 20
    lines += [f"1,{day:%F},{cell},0" for day, cell in zip(DAYS, cells, strict=True)]
    series = read(lines)
    np.testing.assert_array_equal(series, [np.nan, 0, 0.31] * 20)
    assert "did not report" in series.attrs["warnings"][0]
    assert read(lines, keep_flagged=True).count() == 60


@pytest.mark.parametrize("label", ["", False, "rownames", "Unnamed: 0"])
@pytest.mark.parametrize("dropped", [[], [2, 5, 6]])
@pytest.mark.parametrize("dated", [True, False])
def test_row_names_are_no_rank(read, label, dropped, dated):
    table = pd.DataFrame(RANKS, range(1, 41), ["r1", "r2", "r3"]).drop(dropped)
    saved = table.assign(Year=table.index + 1930) if dated else table
    found = read([saved.to_csv(index_label=label, sep=" " if label is False else ",")])
    np.testing.assert_array_equal(found, table)
    assert isinstance(found.index, pd.DatetimeIndex) == dated


def test_row_names_in_a_frame_are_no_rank():
    table = pd.DataFrame(RANKS, columns=["r1", "r2", "r3"])
    table.insert(0, "Unnamed: 0", range(1, 41))
    np.testing.assert_array_equal(record_of(table, None).values, RANKS.ravel())


def test_a_dry_span_of_minutes_is_no_gap(read):
    spans = [(0, 9, 0), (10, 10, 0.3), (11, 13, -999), (14, 15, 0.2), (16, 16, 0.1), (17, 19, 0)]
    lines = ["STATIONS_ID;MESS_DATUM_BEGINN;MESS_DATUM_ENDE;QN;RS_01;RS_IND_01;eor"]
    lines += [f"44;2001010100{a:02};2001010100{b:02};3;{mm:.2f};0;eor" for a, b, mm in spans]
    series = read(lines)
    expected = [0] * 10 + [0.3] + [np.nan] * 5 + [0.1, 0, 0, 0]
    np.testing.assert_array_equal(as_record(series).values, expected)
    assert "spans several minutes" in series.attrs["warnings"][0]


@given(st.dates(pd.Timestamp("1600-01-01").date(), pd.Timestamp("2999-12-31").date()))
def test_dates_beyond_nanoseconds_are_read(day):
    for spelling in ("%Y-%m-%d", "%d.%m.%Y", "%Y%m%d"):
        cells = [pd.Timestamp("2000-01-31").strftime(spelling), day.strftime(spelling)]
        assert parse_dates(pd.Series(cells)).to_numpy("M8[D]")[1] == np.datetime64(day)


@pytest.mark.parametrize("frequency", ["D", "h", "M"])
def test_periods_may_pass_2262(frequency):
    record = as_record(pd.Series(VALUES, pd.period_range("2262-04-10", periods=60, freq=frequency)))
    assert record.label(0).startswith("2262-04") and list(record.values) == list(VALUES)


@pytest.mark.parametrize(
    ("head", "row", "unit"),
    [
        ("date,rain", "{0:%F},{1} mm", "mm"),
        ("date;wind;rain", "{0:%F};calm;{2}mm", "mm"),
        ("date,high", "{0:%F},{1} °F", "°F"),
        ("date\thigh", "{0:%F}\t{1}℃", "°C"),
        ("date,flow", '{0:%F},"{1} m³/s"', "m³/s"),
        ("rain", "{1} mm", "mm"),
        ("", "{2} mm", "mm"),
    ],
)
def test_units_inside_the_cells(read, head, row, unit):
    pairs = zip(DAYS, VALUES, strict=True)
    lines = [row.format(day, value, str(value).replace(".", ",")) for day, value in pairs]
    series = read([head, *lines], decimal="comma" if not head else None)
    assert list(series) == list(VALUES) and series.attrs["unit"] == unit


def test_mixed_or_unknown_units_are_refused(read):
    lines = ["date,rain", *(f"{day:%F},{mm} mm" for day, mm in zip(DAYS, VALUES, strict=True))]
    with pytest.raises(InputError, match=r"several units: .* '2 cm' on line 62"):
        read([*lines, "2000-03-01,2 cm"])
    with pytest.raises(InputError, match=r"points'.*only the number"):
        read([line.replace("mm", "points") for line in lines])


def readings(*steps):
    """Six years at each step."""
    parts = [
        pd.date_range(f"{1980 + 6 * i}", f"{1986 + 6 * i}", freq=step, inclusive="left")
        for i, step in enumerate(steps)
    ]
    times = parts[0].append(parts[1:])
    return pd.Series(np.random.default_rng(1).normal(10, 2, len(times)), times)


@pytest.mark.parametrize(
    "steps", [("3h", "h"), ("h", "3h"), ("h", "3h", "3h", "3h", "3h"), ("D", "6h")]
)
@pytest.mark.parametrize("sign", [1, -1])
def test_a_change_of_step_loses_no_year(steps, sign):
    series = readings(*steps)
    record = record_of(series, None, minima=sign < 0)
    samples = samples_of(record, None, 0.9, None, minima=sign < 0)
    expected = (sign * series).groupby(series.index.year).max()
    np.testing.assert_array_equal(samples.observed.largest, expected)
    assert "step between readings changes from" in record.warnings[0]


def test_high_waters_keep_the_maximum_of_each_year():
    series = readings("745min", "745min")
    series.index += pd.to_timedelta(np.random.default_rng(2).integers(0, 40, len(series)), "min")
    result = analyse(series, draws=0, top=1)
    expected = series.groupby(series.index.year).max()
    np.testing.assert_array_equal(result.samples.observed.largest, expected[:12])
    assert "about 12 h 25 min apart" in result.warnings[0]
    with pytest.raises(InputError, match=r"12 h 25 min apart.*calendar blocks"):
        analyse(series, 705)
    with pytest.raises(InputError, match="no `duration`"):
        analyse(series, duration=7)


def test_totals_of_rain_over_two_steps_are_not_mixed():
    record = as_record((readings("3h", "h") - 12).clip(lower=0), sign=1)
    assert (
        record.step == np.timedelta64(1, "h") and "from 3 h to 1 h near 198" in record.warnings[0]
    )


def test_gaps_are_no_change_of_step():
    record = as_record(readings("h").sample(frac=0.5, random_state=0), sign=1)
    assert record.step == np.timedelta64(1, "h") and not record.warnings
