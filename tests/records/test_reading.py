import io
import zipfile
from itertools import cycle

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from toptwo_sym import InputError, read_station
from toptwo_sym.records import unpacking

DATES = pd.date_range("1999-12-01", periods=120)
VALUES = np.round(np.random.default_rng(0).random(120) ** -2 - 1, 1)
VALUES[7] = 1234.5


def rows(template="{d:%Y-%m-%d},{v}", dates=DATES):
    cells = zip(dates, VALUES, strict=True)
    return [
        template.format(d=d, v=v, comma=str(v).replace(".", ","), tenths=round(10 * v), i=i)
        for i, (d, v) in enumerate(cells)
    ]


CLEAN = ["date,rain", *rows()]
DWD = ["STATIONS_ID;MESS_DATUM;QN_6;  RS; RSF;eor", *rows("  7;{d:%Y%m%d};  5;{v:6};{i};eor")]
ECAD = [
    "EUROPEAN CLIMATE ASSESSMENT & DATASET (ECA&D), file created on: 15-03-2024",
    "",
    "24-28 RR   : Precipitation amount in 0.1 mm",
    "STAID, SOUID,    DATE,   RR, Q_RR",
    *rows("    1,   2,{d:%Y%m%d},{tenths:5},    0"),
]
USGS = [
    "# a comment, with a comma",
    "agency_cd\tsite_no\tdatetime\t1_00060_00003\t1_00060_00003_cd",
    "5s\t15s\t20d\t14n\t10s",
    *rows("USGS\t01\t{d:%Y-%m-%d}\t{v}\tA"),
]


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("records") / "record"

    def read(content, *arguments, **options):
        path.write_bytes(content if isinstance(content, bytes) else "\n".join(content).encode())
        return read_station(path, *arguments, **options)

    return read


def zipped(members):
    with zipfile.ZipFile(stream := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, lines in members.items():
            archive.writestr(name, "\r\n".join(lines))
    return stream.getvalue()


def workbook(**sheets):
    with pd.ExcelWriter(stream := io.BytesIO()) as writer:
        for name, columns in sheets.items():
            pd.DataFrame(columns).to_excel(writer, sheet_name=name, index=False, startrow=2)
    return stream.getvalue()


def assert_clean(series):
    assert list(series.index) == list(DATES)
    assert list(series) == list(VALUES)


SAME_RECORD = {
    "clean": CLEAN,
    "no header": rows(),
    "commented header": ["# date,rain", *rows()],
    "unnamed series": [",0", *rows()],
    "station number as a name": ["date,2290", *rows()],
    "titles": ["Rain at home", "", "Station,2290", "Exported,2024-01-31", *CLEAN],
    "units": [CLEAN[0], "-,mm", *rows()],
    "padded": [" date , rain ", *rows(" {d:%Y-%m-%d} , {v} ")],
    "empty rows": [*CLEAN[:9], "", ",", "  ", "# a note, 1, 2", *CLEAN[9:], "", ","],
    "newest first": [CLEAN[0], *rows()[::-1]],
    "repeated": [*CLEAN, *CLEAN[:30]],
    "total": [*CLEAN, "Total,99999.5"],
    "semicolons": ["Datum;Regen", *rows("{d:%d.%m.%Y};{comma}")],
    "spaces": ["date  rain", *rows("{d:%Y-%m-%d}   {v}")],
    "spaces and commas": rows("{d:%Y-%m-%d} {comma}"),
    "thousands": ["date,rain", *rows('{d:%Y-%m-%d},"{v:,}"')],
    "month first": rows("{d.month}/{d.day}/{d.year},{v}"),
    "short years": rows("{d:%d-%b-%y},{v}"),
    "month names": rows('"{d:%B %d, %Y}",{v}'),
    "dates as floats": ["date,rain", *rows("{d:%Y%m%d}.0,{v}")],
    "serial dates": ["date,rain", *(f"{36495 + i},{v}" for i, v in enumerate(VALUES))],
    "date parts": ["Year,Month,Day,rain", *rows("{d.year},{d.month},{d.day},{v}")],
    "day of the year": ["year,doy,rain", *rows("{d.year},{d.day_of_year},{v}")],
    "ids": ["n,lat,date,rain,flag", *rows("{i},47.8,{d:%Y-%m-%d},{v},{tenths}")],
    "dwd": DWD,
    "dwd with units": [DWD[0], "-;-;-;-;-;-", *DWD[1:]],
    "ecad without flags": [line.rsplit(",", 1)[0] for line in ECAD[3:]],
    "ecad": ECAD,
    "ecad without its head": ECAD[3:],
    "usgs": USGS,
    "zip": zipped({"Metadaten.txt": ["a;b"], "produkt_nieder_tag.txt": DWD}),
    "xlsx": workbook(notes={"a": ["b"]}, data={"date": DATES, "rain": VALUES}),
    **{
        encoding: "\r\n".join(["date,Köln", *rows()]).encode(encoding)
        for encoding in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")
    },
}


@pytest.mark.parametrize("name", SAME_RECORD)
def test_every_form_gives_the_clean_record(read, name):
    assert_clean(read(SAME_RECORD[name]))


def test_dates_can_be_ignored(read):
    lines = ["year,rain", *rows("{d.year},{v}")]
    with pytest.raises(InputError, match=r"two values.*`date_column`"):
        read(lines)
    assert list(read(lines, date_column="none")) == list(VALUES)


def test_services_state_their_units(read):
    assert [read(lines).attrs["unit"] for lines in (DWD, ECAD, USGS)] == ["mm", "mm", "ft³/s"]


@pytest.mark.parametrize(
    "lines",
    [
        rows("{v}"),
        ["A title", '""', "rain", "mm", *rows("{v}")],
        ["Regen", *rows("{comma}")],
        [",0", *rows("{i},{v}")],
        ['"x"', *rows('"{i}" {v}')],
        ["n,rain", *rows("{i},{v}"), "Total,1"],
    ],
)
def test_values_without_dates(read, lines):
    assert list(read(lines)) == list(VALUES)


def test_a_bare_column_keeps_its_gaps_and_reports_empty_lines(read):
    series = read(["NA", "1", "Eqp", "2", '""', "", "#N/A", "3", "5", "4"])
    np.testing.assert_array_equal(series, [np.nan, 1, np.nan, 2, np.nan, np.nan, 3, 5, 4])
    empty, text = series.attrs["warnings"]
    assert "first line 6" in empty and "line 3: 'Eqp'" in text


@pytest.mark.parametrize(
    ("cell", "warning"), [("Eqp", "'Eqp'"), ("inf", "'inf'"), ("-999", "-999"), ("", None)]
)
def test_missing_values(read, cell, warning):
    series = read([*CLEAN[:3], f"1999-12-03,{cell}", *CLEAN[4:]])
    assert list(np.flatnonzero(series.isna())) == [2]
    assert [warning in it for it in series.attrs["warnings"]] == [True] * bool(warning)


MONTHLY = pd.date_range("1990-01-01", periods=120, freq="MS")


@pytest.mark.parametrize(
    ("content", "cause", "options", "first"),
    [
        (["date,a,b", *rows("{d:%F},{v},{tenths}")], "'a', 'b'.*`column`", {"column": "A"}, None),
        (rows("{d:%F},{v},{tenths}"), "'2', '3'.*`column`", {"column": "2"}, None),
        (["a,b,x", *rows("{d:%F},{d:%F},{v}")], "`date_column`", {"date_column": "b"}, None),
        (rows("{d:%d/%m/%Y},{v}", MONTHLY), "told apart", {"date_format": "%d/%m/%Y"}, None),
        (["date,x", *rows("{d:%Yy%j},{v}")], "`date_format`", {"date_format": "%Yy%j"}, None),
        (["x", "1,234", "987", "12"], "`decimal=", {"decimal": "point"}, 1234),
        (["x", "1.234", "987", "12"], "`decimal=", {"decimal": "point"}, 1.234),
        (rows("{comma}"), '`decimal="comma"`', {"decimal": "comma"}, None),
        (["3", "9999", "1", "2"], r"`missing=\[9999\]`", {"missing": [9999]}, 3),
        (["9999", "3", "1", "2"], r'`missing=\["none"\]`', {"missing": ["none"]}, 9999),
        (workbook(a={"x": VALUES + 1}, b={"x": VALUES}), "`sheet`", {"sheet": "b"}, None),
    ],
    ids=range(11),
)
def test_the_named_option_settles_an_ambiguity(read, content, cause, options, first):
    with pytest.raises(InputError, match=cause):
        read(content)
    assert read(content, **options).iloc[0] == (first or VALUES[0])


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ([], "no values"),
        (CLEAN[:1], "no values"),
        (["date,rain", *rows("{d:%F},")], "no values"),
        ([*CLEAN, "1999-12-02,77"], "1999-12-02 has two values"),
        ([*CLEAN[:5], "1999-12-32,1", *CLEAN[5:]], "line 6: cannot read the date"),
        ([DWD[0], "7;x;5;99.0;1;eor", *DWD[1:]], "line 2: cannot read the date"),
        ([*CLEAN, "2001-01-01,12,5"], "line 122 does not have 2 fields"),
        (["date,rain", *rows("{d:%F},{comma}")], "does not have 2 fields"),
        (b"\xd0\xcf\x11\xe0\0\0\1", "not text"),
        (zipped({"a.csv": CLEAN})[:200], "damaged"),
        (zipped({"a.csv": CLEAN, "b.csv": CLEAN}), "holds 2 tables"),
    ],
    ids=range(11),
)
def test_faulty_files(read, content, cause):
    with pytest.raises(InputError, match=cause):
        read(content)


def test_size_limits(read, monkeypatch):
    monkeypatch.setattr(unpacking, "MAX_BYTES", 1500)
    monkeypatch.setattr(unpacking, "MAX_WORKBOOK_BYTES", 1500)
    with pytest.raises(InputError, match="larger than the limit"):
        read(CLEAN)
    with pytest.raises(InputError, match="unpacks to more"):
        read(zipped({"a.csv": CLEAN}))
    with pytest.raises(InputError, match="unpacks to more"):
        read(zipped({"xl/workbook.xml": CLEAN}))


def test_a_workbook_knows_its_decimals(read):
    assert list(read(workbook(a={"x": [1.234, 987, 12]}))) == [1.234, 987, 12]


@pytest.mark.parametrize(
    ("template", "step"),
    [
        ("{d:%Y%m%d%H},{v}", "h"),
        ("{d:%F},{d:%H:%M},{v}", "h"),
        ("{d:%m/%d/%Y %I:%M %p},{v}", "h"),
        ("{d:%Y-%m},{v}", "MS"),
    ],
)
def test_other_time_steps(read, template, step):
    dates = pd.date_range("2001-03-01", periods=120, freq=step) + pd.Timedelta(
        days=20 * (step == "h")
    )
    assert list(read(rows(template, dates)).index) == list(dates)


@pytest.mark.parametrize("step", ["h", "D"])
def test_summer_time_neither_repeats_nor_shifts_a_step(read, step):
    dates = pd.date_range("2001-10-26", periods=120, freq=step, tz="Europe/Berlin")
    index = read(rows("{d},{v}", dates)).index
    assert len(index) == 120 and (np.diff(index) == pd.Timedelta(1, step)).all()


@settings(max_examples=80)
@given(
    st.sampled_from([CLEAN, DWD, USGS, rows("{v}"), SAME_RECORD["date parts"]]),
    st.integers(0, 12),
    st.text('0123456789,;.-/: \t\n"#eT%', max_size=14),
    st.integers(0, 25),
)
def test_a_damaged_line_is_read_or_refused(read, lines, line, text, place):
    damaged = lines[line][:place] + text + lines[line][place + len(text) :]
    try:
        series = read([*lines[:line], damaged, *lines[line + 1 : 40]])
    except InputError as error:
        assert "\n" not in str(error)
    else:
        assert series.dtype == float and series.count()


@settings(max_examples=20)
@given(st.lists(st.sampled_from(["\n", "\r\n", "\r"]), min_size=1, max_size=3))
def test_line_ends_may_be_mixed(read, ends):
    assert_clean(read("".join(line + end for line, end in zip(CLEAN, cycle(ends))).encode()))
