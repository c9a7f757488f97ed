"""Every spelling of a known series' times gives that series, or a refusal that names the doubt."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from toptwo_sym import InputError, read_station
from toptwo_sym.analysis.blocking import cut
from toptwo_sym.records.record import as_record

DAYS = pd.date_range("1998-10-01", "2001-09-30")
HOURS = pd.date_range("2000-10-20", "2000-11-05 23:00", freq="h")
TEN_MINUTES = pd.date_range("2000-12-29", "2001-01-02 23:50", freq="10min")
MONTHS = pd.date_range("1990-10-01", periods=120, freq="MS")


def rain(count):
    return np.round(np.random.default_rng(0).random(count) ** -0.7 - 1, 1)


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("dates") / "record.csv"

    def read(head, spell, times=DAYS, separator=",", **options):
        spell = spell if callable(spell) else spell.format
        rows = [f"{spell(time)},{v}" for time, v in zip(times, rain(len(times)), strict=True)]
        text = "\n".join([head] * bool(head) + rows)
        path.write_text(text.replace(",", separator), encoding="utf-8")
        return read_station(path, **options)

    return read


def assert_is(series, times):
    assert list(series.index) == list(times)
    assert list(series) == list(rain(len(times)))


NAMES = [
    ("Year", "Month", "Day"),
    ("YYYY", "MM", "DD"),
    ("YEAR", "MO", "DY"),
    ("Jahr", "Monat", "Tag"),
    ("JJJJ", "MM", "TT"),
    ("Année", "Mois", "Jour"),
    ("AN", "MOIS", "JOUR"),
    ("Año", "Mes", "Día"),
    ("jaar", "maand", "dag"),
    ("y", "m", "d"),
    ("obs_year", "obs_month", "obs_day"),
    ("vuosi", "kk", "pv"),
    None,
]


@settings(max_examples=25, deadline=None)
@given(
    names=st.sampled_from(NAMES),
    order=st.sampled_from([(0, 1, 2), (2, 1, 0), (1, 2, 0)]),
    padded=st.booleans(),
    separator=st.sampled_from(",;\t "),
    start=st.dates(pd.Timestamp("1850").date(), pd.Timestamp("2090").date()),
    newest_first=st.booleans(),
)
def test_dates_in_three_columns(read, names, order, padded, separator, start, newest_first):
    fields = ["{0.year}", "{0:%m}", "{0:%d}"] if padded else ["{0.year}", "{0.month}", "{0.day}"]
    head = names and ",".join(names[i] for i in order) + ",RR"
    times = pd.date_range(start, periods=400)[:: -1 if newest_first else 1]
    series = read(head, ",".join(fields[i] for i in order), times, separator)
    assert_is(series.reindex(times), times)
    assert not series.attrs["warnings"]


FRENCH = "janv févr mars avril mai juin juil août sept oct nov déc"


@pytest.mark.parametrize(
    ("head", "spell", "times"),
    [
        ("", "{0.year},{0.day_of_year}", DAYS),
        ("Year,Day,mm", "{0.year},{0.day_of_year}", DAYS),
        ("YEAR,DOY,P", "{0.year},{0:%j}", DAYS),
        ("YY,MM,DD,mm", "{0:%y,%m,%d}", DAYS),
        ("an,mois,jour,P", lambda d: f"{d.year},{FRENCH.split()[d.month - 1]},{d.day}", DAYS),
        ("date,P", lambda d: f"{d.day} {FRENCH.split()[d.month - 1]} {d.year}", DAYS),
        ("", "{0.year:e},{0.month:e},{0.day:e}", DAYS),
        ("", "{0.year},{0.month}", MONTHS),
        ("AAAAMM,RR", "{0:%Y%m}", MONTHS),
        ("time,P", "{0:%Y%m%dT%H%M}", HOURS),
        ("time,P", "{0:%Y%m%dT%H%M%S}+0100", HOURS),
        ("date,heure,P", "{0:%F,%Hh%M}", HOURS),
        ("data,hora UTC,P", "{0:%F,%H%M} UTC", HOURS),
        ("date,hour,P", lambda d: f"{d:%F,%H:%M}-{d.hour + 1}:00", HOURS),
        ("", "7,{0.year},{0.month},{0.day}", DAYS),
        ("date,H", "{0:%F}", DAYS),
        ("date,hour,P", "{0:%F},24", DAYS),
        ("date,P", "{0:%F} 24:00", DAYS),
        ("date,hour,P", "{0:%F},{0.hour}", HOURS),
        ("date,hour,P", "{0:%F %H:%M},{0.hour}", HOURS),
        ("date,hour,P", "{0:%F} 00:00:00,{0.hour}", HOURS),
        ("date,HH,P", lambda d: f"{d:%Y%m%d},{d.hour + 1}", HOURS),
        ("YYYYMMDD,H,P", lambda d: f"{d:%Y%m%d},{d.hour + 3}", HOURS[::3]),
        ("", lambda d: f"{d:%Y%m%d},{d.hour + 1}", HOURS),
        ("", "{0:%Y,%m,%d,%H}", HOURS[240:]),
        ("YYYY,MM,DD,P", "{0:%Y,%m,%d}", DAYS[33:]),
        ("Datum,Uhrzeit,P", lambda d: f"{d:%d.%m.%Y},{d.hour + 1:02}:00", HOURS),
        ("time,P", lambda d: f"{d:%F}T{d.hour + 1:02}:00:00", HOURS),
        ("time,P", lambda d: f"{d:%d/%m/%Y} {d.hour + 1}:00", HOURS),
        ("time,P", lambda d: f"{d:%Y%m%d}{d.hour + 1:02}", HOURS),
        ("date,time,P", lambda d: f"{d:%F},{100 * d.hour + 100}", HOURS),
        ("date,time,P", "{0:%F,%I:%M %p}", HOURS),
        ("date,time,P", "{0:%F,%H%M}", TEN_MINUTES),
        ("date,time,P", "{0:%F,%H%M%S}", TEN_MINUTES),
        ("YYYY,MM,DD,hh,mm,P", "{0:%Y,%m,%d,%H,%M}", TEN_MINUTES),
        ("", "{0:%Y,%m,%d,%H,%M}", TEN_MINUTES),
        ("year,doy,hour,min,P", lambda d: f"{d:%Y,%j},{d.hour + 1},{d.minute}", TEN_MINUTES),
    ],
)
def test_other_columns_of_the_time(read, head, spell, times):
    assert_is(read(head, spell, times), times)


def test_the_user_can_list_the_columns(read):
    assert_is(read("", "{0:%d,%y,%m}", date_column="2,3,1"), DAYS)
    with pytest.raises(InputError, match="in order"):
        read("", "{0:%d,%Y,%m}", date_column="1,2,3")


def test_a_day_that_does_not_exist_is_refused(read):
    with pytest.raises(InputError, match="cannot read the date '1999 2 30'"):
        read("year,month,day,P", lambda d: f"{d.year},{d.month},{d.day + 2 * (d == DAYS[150])}")


WATER_YEARS = [
    *("WaterYear", "water_year", "WY", "Hydrological year", "hyd.year", "Year (water)", "FY"),
    *("Abflussjahr", "Année hydrologique", "Año hidrológico", "hydrologisch jaar", "season"),
]


@settings(max_examples=15, deadline=None)
@given(
    name=st.sampled_from(WATER_YEARS),
    first=st.integers(3, 12),
    label=st.sampled_from(["{end}", "{start}", "{start}/{short:02}", "{start}-{short:02}"]),
    others=st.sampled_from(["", "Year", "date"]),
)
def test_a_water_year_is_never_the_calendar_year(read, name, first, label, others):
    def spell(day):
        end = day.year + (day.month >= first)
        other = {"": "", "Year": f",{day.year}", "date": f",{day:%F}"}[others]
        return f"{label.format(end=end, start=end - 1, short=end % 100)},{day:%m,%d}{other}"

    assert_is(read(",".join(filter(None, [name, "Month", "Day", others, "Flow"])), spell), DAYS)


@pytest.mark.parametrize("head", ["Year,Month,Day,Flow", ""])
def test_a_water_year_under_another_name_is_found_and_named(read, head):
    series = read(head, lambda d: f"{d.year + (d.month > 9)},{d.month},{d.day}")
    assert_is(series, DAYS)
    assert "changes in month 10" in series.attrs["warnings"][0]


@pytest.mark.parametrize(
    ("head", "spell"),
    [("WY,month,day,Q", "{0:%Y,%m,%d}"), ("WY,day,Q", "{0:%Y,%j}"), ("WY,Q", "{0:%Y}")],
)
def test_a_water_year_of_unknown_start_is_refused(read, head, spell):
    with pytest.raises(InputError, match="'WY' is not the calendar year"):
        read(head, spell)


def test_a_water_year_beside_days_of_the_year_is_refused(read):
    with pytest.raises(InputError, match="'Year' is not the calendar year"):
        read("Year,DOY,Q", lambda d: f"{d.year + (d.month > 6)},{d:%j}")


ZONES = ["Europe/Berlin", "America/New_York", "Australia/Sydney", "Europe/London", "Asia/Kolkata"]


@settings(max_examples=20, deadline=None)
@given(
    zone=st.sampled_from(ZONES),
    spelling=st.sampled_from(
        ["%Y-%m-%dT%H:%M:%S%z", "%d.%m.%Y %H:%M %z", "%Y-%m-%d%z", "%Y-%m-%d %H:%M:%S.%f%z"]
    ),
    stated=st.booleans(),
    hour=st.sampled_from([0, 7, 23]),
)
def test_offsets_leave_daily_values_on_their_dates(read, zone, spelling, stated, hour):
    times = (DAYS[:400] + pd.Timedelta(hours=hour)).tz_localize(zone)
    series = read("time,P", f"{{0:{spelling}}}", times, date_format=spelling if stated else None)
    assert list(series.index.normalize()) == list(DAYS[:400])


@pytest.mark.parametrize(
    ("head", "spell", "date_format"),
    [
        ("time,P", "{0}", None),
        ("time,P", "{0}", "ISO8601"),
        ("time,P", "{0:%a %d %b %Y %T %z}", "mixed"),
        ("time,P", "{0:%F %H:%M %Z}", None),
        ("time,P", "{0:%F %H:%M %Z}", "%Y-%m-%d %H:%M %Z"),
        ("time,P", "{0:%m/%d/%Y %H:%M%z}", None),
        ("time,P", "{0:%H:%M %z %d-%m-%Y}", "%H:%M %z %d-%m-%Y"),
        ("datetime,tz_cd,P", "{0:%F %H:%M,%Z}", None),
        ("date,hour,timezone,P", "{0:%F,%H,%z}", None),
    ],
)
def test_hours_are_put_in_standard_time(read, head, spell, date_format):
    local = (HOURS + pd.Timedelta(hours=5)).tz_localize("UTC").tz_convert("America/New_York")
    assert_is(read(head, spell, local, date_format=date_format), HOURS)


def test_readings_at_fixed_local_hours_keep_them(read):
    assert_is(read("time,P", "{0}", HOURS[::6].tz_localize("Europe/Berlin")), HOURS[::6])


def test_an_unknown_zone_among_others_is_refused(read):
    with pytest.raises(InputError, match="unknown time zone 'XYZ'"):
        read("datetime,tz_cd,P", lambda d: f"{d},{'XYZ' if d.month == 10 else 'EST'}", HOURS)


DAYS_360 = [(y, m, d) for y in range(2028, 2032) for m in range(1, 13) for d in range(1, 31)]


@pytest.mark.parametrize(
    ("head", "template"),
    [
        ("time,pr", "{}-{:02}-{:02}"),
        ("time,pr", "{}-{:02}-{:02} 12:30:00"),
        ("time,pr", "{}{:02}{:02}"),
        ("time,pr", "{2}/{1}/{0}"),
        ("year,month,day,pr", "{},{},{}"),
        ("", "{},{},{}"),
    ],
)
def test_years_of_360_days(read, head, template):
    record = as_record(read(head, lambda day: template.format(*day), DAYS_360))
    blocks = cut(record, None)
    assert list(record.values) == list(rain(1440)) and record.label(59) == "2028-02-30"
    assert list(blocks.edges) == [0, 360, 720, 1080, 1440]
    assert list(blocks.years) == [2028, 2029, 2030, 2031]
    assert cut(record, "DJF").size == 90 and cut(record, 180).per_year == 2


def test_hours_on_360_days(read):
    times = [(*day, hour) for day in DAYS_360[:400] for hour in (6, 12, 18, 24)]
    record = as_record(read("year,month,day,hour,pr", lambda it: ",".join(map(str, it)), times))
    assert list(record.values) == list(rain(1600)) and record.label(239) == "2028-02-30 18:00:00"


def test_years_without_leap_days_have_no_gaps(read):
    days = pd.date_range("1999", "2004-12-31")
    record = as_record(read("time,pr", "{0:%F}", days[days.strftime("%m%d") != "0229"]))
    assert list(record.values) == list(rain(6 * 365)) and record.label(365 + 59) == "2000-03-01"
    assert list(cut(record, None).edges) == list(range(0, 6 * 365 + 1, 365))
