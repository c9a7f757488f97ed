"""One made-up rain record in each service's format, and in the ways that files are packed."""

import bz2
import gzip
import io
import lzma
import sys
import tarfile
import zipfile

import numpy as np
import pandas as pd
import pytest

from toptwo_sym import InputError, read_station
from toptwo_sym.records import unpacking
from toptwo_sym.records.formats import FORMATS

DATES = pd.date_range("1999-12-01", "2000-03-31")
TENTHS = np.random.default_rng(0).integers(-150, 200, len(DATES)).clip(0)
TENTHS[7] = 999  # spelled like a code, and far above the rest
RAIN = pd.Series(TENTHS / 10, DATES)
ID, OTHER = "XX000000001", "XX000000002"


def rows(template, part=slice(None)):
    cells = zip(DATES[part], TENTHS[part], strict=True)
    return [
        template.format(d=d, mm=t / 10, t=t, other=t % 7 + 200, knmi=t or -(d.day % 2))
        for d, t in cells
    ]


def dly(station=ID, element="PRCP", flagged=None):
    lines = []
    for month, days in pd.Series(TENTHS, DATES).groupby(DATES.to_period("M")):
        cells = [f"{t:5} {'X' if d == flagged else ' '}0" for d, t in days.items()]
        cells += ["-9999   "] * (31 - len(days))
        lines.append(f"{station}{month.year}{month.month:02}{element}{''.join(cells)}")
    return lines


def usgs(site, head="1_00060_00003", value="{mm}"):
    types = "5s\t15s\t20d" + "\t14n" * len(head.split())
    top = [f"# site {site}", f"agency_cd\tsite_no\tdatetime\t{head}", types]
    return [*top, *rows(f"USGS\t{site}\t{{d:%F}}\t{value}")]


def ecad(station=1, value="{t}"):
    return ["STAID, SOUID, DATE, RR, Q_RR", *rows(f"{station},2,{{d:%Y%m%d}},{value},0")]


def text(lines):
    return "\n".join(lines).encode()


def zipped(members):
    with zipfile.ZipFile(stream := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return stream.getvalue()


def tarred(data):
    with tarfile.open(fileobj=(stream := io.BytesIO()), mode="w:gz") as archive:
        member = tarfile.TarInfo("a.csv")
        member.size = len(data)
        archive.addfile(member, io.BytesIO(data))
    return stream.getvalue()


@pytest.fixture
def read(tmp_path):
    def read(content, *arguments, **options):
        (path := tmp_path / "record").write_bytes(
            text(content) if type(content) is list else content
        )
        return read_station(path, *arguments, **options)

    return read


def assert_rain(series):
    assert list(series.index) == list(DATES)
    assert list(series) == list(RAIN)


GHCN_HEAD = "ID,DATE,ELEMENT,DATA_VALUE,M_FLAG,Q_FLAG,S_FLAG,OBS_TIME"
GHCN = rows(f"{ID},{{d:%Y%m%d}},TMAX,{{other}},,,0,\n{ID},{{d:%Y%m%d}},PRCP,{{t}},,,0,0700")
PLACE = "STATION,DATE,LATITUDE,LONGITUDE,ELEVATION,NAME"
WIDE = [
    f"{PLACE},PRCP,PRCP_ATTRIBUTES,TMAX,TMAX_ATTRIBUTES",
    *rows(ID + ',{d:%F},40.1,-73.9,9.0,"A, B","{t:5}",",,0,2400",{other},",,0"'),
]
KNMI = [
    "SOURCE: an institute, somewhere, at some time",
    "TX        = Maximum temperatuur (in 0.1 graden Celsius)",
    "RH        = Daily precipitation amount (in 0.1 mm) (-1 for <0.05 mm)",
    "# STN,YYYYMMDD,   TX,   RH",
    "",
    *rows("  260,{d:%Y%m%d},{other:5},{knmi:5}"),
]
FRANCE = ["NUM_POSTE;NOM_USUEL;AAAAMMJJ;RR;QRR;TX", *rows("01;A;{d:%Y%m%d};{mm};1;{other}")]
SAMPLES = [
    ("DWD", "mm", ["STATIONS_ID;MESS_DATUM;RS;RSF;eor", *rows("7;{d:%Y%m%d};{mm};{other};eor")]),
    ("ECA&D", "mm", ecad()),
    ("USGS", "ft³/s", usgs("01")),
    ("GHCN-Daily", "mm", GHCN),
    ("GHCN-Daily", "mm", [GHCN_HEAD, *GHCN]),
    ("GHCN-Daily", "mm", [*dly(element="TMAX"), *dly()]),
    ("GHCN-Daily", "mm", [line.rstrip() for line in dly()]),
    ("GHCN-Daily", "mm", WIDE),
    ("NCEI", "mm", ["STATION,NAME,DATE,PRCP,TMAX", *rows(ID + ",A,{d:%F},{t},{other}")]),
    ("NCEI", "mm", ["PRCP_ATTRIBUTES,PRCP,DATE", *rows('",,0",{t},{d:%F}')]),
    ("GHCN-Daily", "mm", ["A title,,,,,,,", *GHCN]),
    ("NCEI", "mm", ["date,datatype,station,value", *rows(f"{{d:%F}},PRCP,GHCND:{ID},{{t}}")]),
    ("GSOD", "in", [f"{PLACE},PRCP,SNDP,FRSHTT", *rows("1,{d:%F},1,1,1,A,{mm},{other},0")]),
    ("KNMI", "mm", KNMI),
    ("KNMI", "mm", ["STN,YYYYMMDD,   RD,   SX,", *rows("967,{d:%Y%m%d},{t:5},{other:5},")]),
    ("Météo-France", "mm", FRANCE),
    ("Météo-France", "mm", ["NUM_POSTE,AAAAMMJJ,RR", *rows("1.0,{d:%Y%m%d}.0,{mm}")]),
]


@pytest.mark.parametrize(("name", "unit", "lines"), SAMPLES, ids=range(len(SAMPLES)))
def test_each_format_gives_the_record(read, name, unit, lines):
    assert_rain(series := read(lines))
    assert [series.attrs[key] for key in ("format", "unit", "warnings")] == [name, unit, ()]


def test_each_format_has_a_sample():
    assert {form.name for form in FORMATS} == {name for name, _, _ in SAMPLES}


def test_an_undeclared_code_is_named_with_its_dates(read):
    lines = [*FRANCE, "01;A;20000401;-999;1;1", "01;A;20000402;-999;1;1"]
    assert_rain((series := read(lines)).dropna())
    assert "2 of the values, 2000-04-01 to 2000-04-02" in series.attrs["warnings"][0]


def test_a_monthly_dwd_file(read):
    months = pd.date_range("1990-01-01", periods=len(RAIN), freq="MS")
    lines = [
        f"7;{month:%Y%m%d};{month:%Y%m}{month.days_in_month};5;{3 * t};{t / 10};eor"
        for month, t in zip(months, TENTHS, strict=True)
    ]
    lines.insert(0, "STATIONS_ID;MESS_DATUM_BEGINN;MESS_DATUM_ENDE;QN_6;MO_RR;MX_RS;eor")
    assert read(lines).to_dict() == dict(zip(months, 3 * TENTHS, strict=True))
    assert list(read(lines, "MX_RS")) == list(RAIN)


@pytest.mark.parametrize("lines", [GHCN, WIDE, KNMI], ids=["rows", "columns", "knmi"])
@pytest.mark.parametrize("option", ["element", "column"])
def test_another_element_has_its_own_unit(read, lines, option):
    series = read(lines, **{option: "tx" if lines is KNMI else "tmax"})
    assert list(series) == list((TENTHS % 7 + 200) / 10) and series.attrs["unit"] == "°C"


def test_elements_are_named_and_never_mixed(read):
    assert "`element` picks from 'TMAX'" in read(GHCN, "4").attrs["notes"][1]
    lines = ["date,parameter,value", *rows("{d:%F},rain,{mm}"), "2001-01-01,wind,3"]
    with pytest.raises(InputError, match=r"'rain', 'wind'.*`element`"):
        read(lines)
    with pytest.raises(InputError, match="no element 'snow'; it holds 'rain', 'wind'"):
        read(lines, element="snow")
    assert_rain(read(lines, element="rain", missing=["none"]))


@pytest.mark.parametrize(
    ("content", "names", "station"),
    [
        ([*rows(OTHER + ",{d:%Y%m%d},PRCP,5,,,0,"), *GHCN], f"'{OTHER}', '{ID}'", ID),
        ([*dly(), *dly(OTHER)[:1]], f"'{ID}', '{OTHER}'", ID.lower()),
        ([*FRANCE, "02;B;20000101;3.5;1;1"], "'01', '02'", 1),
        ([*FRANCE, "02;B;20000101;3.5;1;1"], "'01', '02'", "A"),
        (["Gauge,date,rain", *rows("a,{d:%F},{mm}\nb,{d:%F},{other}")], "'a', 'b'", "a"),
        (rows("A1,{d:%F},{mm}\nB2,{d:%F},{other}"), "'A1', 'B2'", "A1"),
        ([*usgs("01", "7_00065\t8_00060", "1\t{t}"), *usgs("02")], "'01', '02'", "02"),
        (
            zipped({"RR_STAID01.txt": text(ecad(1, "5")), "RR_STAID02.txt": text(ecad(2))}),
            "'01', '02'",
            2,
        ),
    ],
    ids=range(8),
)
def test_stations_are_named_and_one_is_picked(read, content, names, station):
    with pytest.raises(InputError, match=f"{names}.*`station`"):
        read(content)
    with pytest.raises(InputError, match=f"no station 'Z'; it holds {names}"):
        read(content, station="Z")
    assert_rain(read(content, station=station, missing=["none"]))


def test_stations_that_follow_one_another_draw_a_warning(read):
    series = read([*FRANCE[:-1], FRANCE[-1].replace("01;A", "02;B")])
    assert_rain(series)
    assert "'01', '02'; `station`" in series.attrs["warnings"][0]


def test_measurements_and_row_numbers_are_no_stations(read):
    lines = [f"{i},{row}" for i, row in enumerate(rows("{d:%F},{t},{mm}"))]
    lines.insert(0, "id,date,gauge,radar")
    with pytest.raises(InputError, match=r"'gauge', 'radar'.*`column`"):
        read(lines)
    assert not read(lines, "radar", missing=["none"]).attrs["warnings"]


def test_a_bare_column_may_start_with_a_trace(read):
    assert list(read(["rain", "T", "1", "T", "2", "4"])) == [0, 1, 0, 2, 4]
    assert list(read(["T", "1", "2", "4"])) == [1, 2, 4]


def test_a_later_usgs_site_keeps_its_line_numbers(read):
    lines = [*usgs("01"), *usgs("02"), "USGS\t02\t2000-04-01\tIce"]
    assert f"line {len(lines)}: 'Ice'" in read(lines, station="02").attrs["warnings"][0]


def marked(lines, old, new):
    return [it.replace(old, new) if "19991208" in it.replace("-", "") else it for it in lines]


@pytest.mark.parametrize(
    "lines",
    [
        marked(GHCN, "999,,,", "999,,X,"),
        dly(flagged=DATES[7]),
        marked(WIDE, ",,0,2400", ",X,0,2400"),
        marked(ecad(), "999,0", "999,1"),
        marked(FRANCE, "99.9;1", "99.9;2"),
    ],
    ids=range(5),
)
def test_a_flagged_value_is_named_and_missing(read, lines):
    series = read(lines)
    assert list(series.index[series.isna()]) == [DATES[7]]
    assert "1 in all, the largest 99.9 mm on 1999-12-08" in series.attrs["warnings"][0]
    assert_rain(kept := read(lines, keep_flagged=True))
    assert "were kept" in kept.attrs["warnings"][0]


@pytest.mark.parametrize(
    ("head", "unit", "divisor"),
    [
        (["RR = rain in 0.1 mm", "date,RR"], "mm", 10),
        (["# RR : rain, over a day/", "#      in tenths of a millimetre", "date,RR"], "mm", 10),
        (["24-28 RR : in 0.1 &#176;C", "date,RR"], "°C", 10),
        (["Daily rain in 1/100 inch", "date,RR"], "in", 100),
        (["# unit: 0.1 mm", "date,RR"], "mm", 10),
        (["date,rain (0.1 mm)"], "mm", 10),
        (["date,rain", "-,0.1 mm"], "mm", 10),
        (["date,rain [mm]"], "mm", 1),
        (["date,flow_cfs"], "ft³/s", 1),
        (["A gauge that tips in 0.1 mm steps", "date,RR"], "", 1),
        (["date,rain in 24 hours at site C"], "", 1),
        (["TX = heat in 0.1 C", "date,RR"], "", 1),
    ],
)
def test_a_stated_unit_is_applied(read, head, unit, divisor):
    series = read([*head, *rows("{d:%F},{t}")], missing=["none"])
    assert list(series) == list(TENTHS / divisor) and series.attrs["unit"] == unit
    assert any("converted" in note for note in series.attrs["notes"]) == (divisor > 1)


def test_tenths_are_not_assumed_without_cause(read):
    series = read(["STATION,NAME,DATE,PRCP", *rows(ID + ",A,{d:%F},{mm}")])
    assert_rain(series)
    assert series.attrs["unit"] == "" and "stand as written" in series.attrs["warnings"][0]
    own = read(["station,date,prcp", *rows("home,{d:%F},{t}")], missing=["none"])
    assert list(own) == list(TENTHS)


@pytest.mark.parametrize("mark", ["T", "tr", "Trace", "Ip", "<0.1"])
def test_a_trace_is_no_gap(read, mark):
    lines = [line.replace(",0.0", f",{mark}") for line in rows("{d:%F},{mm}")]
    assert_rain(series := read(lines, missing=["none"]))
    assert series.attrs["notes"] == (f"a trace counts as 0 in {sum(TENTHS == 0)} of the values",)


@pytest.mark.parametrize("constant", ["-73.9", "73.9", "0", "-999"])
def test_a_constant_is_no_candidate(read, constant):
    assert_rain(read(["date,x,y", *rows(f"{{d:%F}},{constant},{{mm}}")], missing=["none"]))


def test_a_list_of_columns_says_when_it_is_cut(read):
    head = ",".join(f"c{i}" for i in range(25))
    with pytest.raises(InputError, match="'c19' and 5 more"):
        read([f"date,{head}", *rows("{d:%F}" + ",{mm}" * 25)])


PACKERS = {
    "gz": gzip.compress,
    "bz2": bz2.compress,
    "xz": lzma.compress,
    "tar.gz": tarred,
    "zip": lambda data: zipped({"README.txt": b"a", "a.csv.gz": gzip.compress(data)}),
}


@pytest.mark.parametrize("name", PACKERS)
def test_compressed_files(read, name, monkeypatch):
    packed = PACKERS[name](text(ecad()))
    assert_rain(read(packed))
    with pytest.raises(InputError, match="damaged"):
        read(packed[:-20])
    monkeypatch.setattr(unpacking, "MAX_BYTES", 2000)
    with pytest.raises(InputError, match="unpacks to more"):
        read(packed)


def test_a_dly_file_that_is_cut_short(read):
    with pytest.raises(InputError, match=r"line 4 .* cut short"):
        read(text(dly())[:-6])


@pytest.fixture
def netcdf(tmp_path):
    xr = pytest.importorskip("xarray", reason="the netcdf extra is not installed")

    def netcdf(variables, coords=None, **options):
        xr.Dataset(variables, {"time": DATES, **(coords or {})}).to_netcdf(
            path := tmp_path / "made.nc", **options
        )
        return path.read_bytes()

    return netcdf


@pytest.mark.parametrize("kind", ["NETCDF4", "NETCDF3_CLASSIC"])
def test_netcdf_stations_and_elements(read, netcdf, kind):
    both = np.stack([RAIN + 1, RAIN])
    variables = {
        "pr": (("station", "time"), both, {"units": "mm"}),
        "tas": (("station", "time"), both + 1),
    }
    data = netcdf(variables, {"name": ("station", ["Aa", "Bb"])}, format=kind)
    with pytest.raises(InputError, match=r"'Aa', 'Bb'.*`station`"):
        read(data)
    assert_rain(series := read(gzip.compress(data), station="bb"))
    assert series.attrs["unit"] == "mm"
    assert list(read(data, station="Bb", element="tas")) == list(RAIN + 1)
    with pytest.raises(InputError, match="damaged"):
        read(data[:-200], station="Bb")


@pytest.mark.parametrize(
    ("fill", "attrs", "encoding"),
    [
        (np.nan, {}, {"dtype": "i2", "scale_factor": 0.1, "_FillValue": 32766}),
        (9.969209968386869e36, {}, {"dtype": "f4", "_FillValue": None}),
        (555, {"valid_range": [0, 500]}, {}),
    ],
)
def test_netcdf_gaps(read, netcdf, fill, attrs, encoding):
    values = np.where(DATES[3] == DATES, fill, RAIN)
    series = read(netcdf({"x": ("time", values, attrs)}, encoding={"x": encoding}))
    np.testing.assert_allclose(series, RAIN.mask(DATES[3] == DATES), rtol=1e-6)


def test_netcdf_refusals(read, netcdf, monkeypatch):
    grid = netcdf({"pr": (("time", "y", "x"), np.ones((len(DATES), 2, 2)))})
    with pytest.raises(InputError, match="is a grid"):
        read(grid)
    monkeypatch.setitem(sys.modules, "xarray", None)
    with pytest.raises(InputError, match=r"'\.\[netcdf\]'"):
        read(grid)


@pytest.mark.parametrize(
    ("name", "largest", "day"),
    [
        ("USW00023188.dly.gz", 68.6, "2004-10-27"),
        ("neerslaggeg_HEIBLOEM-L_967.txt", 72.8, "1996-08-29"),
    ],
)
def test_real_records(shared, name, largest, day):
    series = read_station(shared(f"data/{name}"))
    assert (series.max(), series.idxmax()) == (largest, pd.Timestamp(day))
    assert series.attrs["unit"] == "mm"
