import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.signal import lfilter

from toptwo_sym import InputError, analyse, read_station
from toptwo_sym.analysis.blocking import cut
from toptwo_sym.analysis.oddities import find_oddities
from toptwo_sym.analysis.samples import Samples
from toptwo_sym.records.fill_values import chance_of_gap, fill_values
from toptwo_sym.records.record import Record, as_record

pytestmark = pytest.mark.filterwarnings("ignore::toptwo_sym.analysis.RecordWarning")

DATES = pd.date_range("1981-01-01", "2020-12-31")
RANDOM = np.random.default_rng(0)
RAIN = pd.Series((RANDOM.random(len(DATES)) < 0.5) * 8 * RANDOM.pareto(3.5, len(DATES)), DATES)
RAIN = RAIN.round(1)
COLD = (RANDOM.normal(-8, 4, len(DATES)) - 10 * np.cos(DATES.day_of_year.to_numpy() / 58)).round(1)


def put(first, last, value, series=RAIN):
    series = series.copy()
    series[first:last] = value
    return series


def level(series, period=100, **options):
    return analyse(series, draws=0, **options).return_level(period)


def kinds(values):
    return [oddity.kind for oddity in find_oddities(Samples(cut(Record(values), 365), 0.9))]


@pytest.mark.parametrize("code", [9.96921e36, 32766, 1e20, 9999.9, -9.9, -1, -99.9, -3.4e38])
@pytest.mark.parametrize("last", ["1990-03-01", "1990-10-31"])
def test_a_sure_fill_is_a_gap(code, last):
    result = analyse(put("1990-03-01", last, code), draws=0)
    assert result.return_level() == level(put("1990-03-01", last, np.nan))
    assert f"{code:g} counts as missing" in result.warnings[0] and last in result.warnings[0]


@given(st.lists(st.integers(2000, 10**9) | st.integers(-(10**9), -100), max_size=3, unique=True))
def test_any_repeated_impossible_value_is_a_fill(codes):
    for values in (RAIN.to_numpy(), COLD):
        assert fill_values(np.append(values, np.repeat(codes, 30))) == sorted(codes)


def test_measurements_are_no_fills():
    assert fill_values(np.append(COLD, [-9.9, -1] * 50)) == []
    assert fill_values(np.append(RAIN, [-1e-9] * 500)) == []
    assert fill_values(np.append(RAIN, 1e4).repeat(24)) == []  # days spread over their hours
    assert fill_values(np.where(RAIN > 30, RAIN, 0)) == []


def test_a_value_that_only_looks_like_a_code_stays():
    series = put("1990-03-01", "1990-03-01", 99.9, RAIN * 50 / RAIN.max())
    result = analyse(series, draws=0)
    assert result.top_two["largest"][1990] == 99.9
    assert "99.9 was taken as a measurement (1990-03-01)" in result.warnings[0]
    series.attrs["format"] = "DWD"
    assert not any("99.9" in warning for warning in analyse(series, draws=0).warnings)


def test_known_codes_leave_every_value_in():
    series = put("1990-03-01", "1990-03-01", 99999)
    series.attrs["codes_known"] = True
    result = analyse(series, draws=0)
    assert result.top_two["largest"][1990] == 99999
    assert [suspect.kind for suspect in result.suspects] == ["isolated-extreme"]


@pytest.mark.parametrize("alpha", [1, 5])
@pytest.mark.parametrize("count", [1, 3])
def test_the_chance_of_a_gap_is_uniform(alpha, count):
    samples = np.sort(np.random.default_rng(1).random((2000, 80))) ** (-1 / alpha)
    chances = [chance_of_gap(sample, count) for sample in samples]
    assert np.quantile(chances, [0.05, 0.5]) == pytest.approx([0.05, 0.5], rel=0.3)


@pytest.mark.parametrize(
    ("kind", "first", "last", "value"),
    [
        ("isolated-extreme", "1990-03-01", "1990-03-01", 30 * RAIN.max()),
        ("repeated-value", "1990-03-01", "1990-03-20", 77.7),
        ("constant-run", "1990-03-01", "1990-04-30", 2.55),
        ("low-block", "1990-01-01", "1990-12-31", RAIN["1990"] / 50),
    ],
)
def test_a_suspect_stays_and_is_named_with_the_level_without_it(kind, first, last, value):
    series = put(first, last, value)
    result = analyse(series, draws=0)
    assert result.top_two["largest"][1990] == series["1990"].max()
    figures, without = result.to_dict(50), level(put(first, last, np.nan), 50)
    (suspect,) = figures["suspects"]
    assert (suspect["kind"], suspect["dates"], suspect["leave_out"]) == (
        kind,
        [[first, last]],
        "1990",
    )
    assert suspect["return_level_without"] == pytest.approx(without)
    gev = analyse(put(first, last, np.nan), draws=0).to_dict(50)["gev"]["return_level"]
    assert suspect["gev_return_level_without"] == pytest.approx(gev)
    assert first in figures["warnings"][0]
    assert f"50-year level is {without:.4g};" in figures["warnings"][0]


def test_several_suspects_are_also_left_out_together():
    first, second = ("1990-01-01", "1990-12-31"), ("2001-05-05", "2001-05-05")
    result = analyse(put(*second, 30 * RAIN.max(), put(*first, RAIN["1990"] / 50)), draws=0)
    without = level(put(*second, np.nan, put(*first, np.nan)))
    assert result.suspects[-1].level_without(100) == pytest.approx(without)


def test_a_dry_season_is_ordinary_but_a_dry_run_is_not():
    assert kinds(RAIN.mask(DATES.month.isin(range(4, 11)), 0).to_numpy()) == []
    assert kinds(put("1990-03-01", "1990-08-31", 0).to_numpy()) == ["dry-run"]


def test_the_checks_need_no_positive_values():
    spike, stuck = COLD.copy(), COLD.copy()
    spike[5000], stuck[5000:5030] = 120, -7
    assert [kinds(it) for it in (COLD, spike, stuck)] == [
        [],
        ["isolated-extreme"],
        ["constant-run"],
    ]
    assert kinds(-COLD) == []


@pytest.mark.parametrize(
    ("first", "last", "years"),
    [("1990-01-01", "1990-12-31", "1990"), ("1990-07-01", "1991-07-31", "1990-1991")],
)
def test_a_year_of_zeros_is_named_with_its_remedy(first, last, years):
    result = analyse(put(first, last, 0))
    assert result.gev and result.frechet_failure.endswith(f'`leave_out="{years}"`')
    assert "GEV 100-year level is" in result.warnings[0]
    with pytest.raises(InputError, match=f'no Fréchet fits.*`leave_out="{years}"`'):
        result.return_level()
    assert level(put(first, last, 0), leave_out=years) == level(RAIN, leave_out=years)


def test_a_year_of_zeros_is_named_even_if_too_few_remain():
    result = analyse(put("1990-01-01", "1990-12-31", 0)["1985":"1994"])
    assert "1990-12-31); to drop their blocks" in result.warnings[0]


def test_blocks_within_a_dry_season_are_too_short():
    with pytest.raises(InputError, match="larger `block_size`"):
        analyse(RAIN.mask(DATES.month.isin(range(5, 10)), 0), 100)


@pytest.mark.parametrize("blocks", ["year", "oct-sep", "DJF", 200])
def test_leaving_out_is_making_a_gap(blocks):
    years = DATES.year + (DATES.month >= {"oct-sep": 10, "DJF": 12}.get(blocks, 13))
    asked = analyse(RAIN, blocks, draws=50, leave_out=[1990, "2001-2003,2010"])
    gaps = analyse(RAIN.mask(years.isin([1990, 2001, 2002, 2003, 2010])), blocks, draws=50)
    assert asked.fits == gaps.fits and asked.conf_int().equals(gaps.conf_int())
    assert '`leave_out="1990, 2001–2003, 2010"`' in " ".join(asked.summary().split())


def test_without_dates_blocks_are_left_out_by_number():
    result = analyse(RAIN.to_numpy(), 365, draws=0, leave_out=np.array([1, 7]))
    assert set(range(1, 41)) - set(result.top_two.index) == {1, 7}


@pytest.mark.parametrize("choice", [1890, "1995-1990", "dry", "", 1990.5, "1981-2015", "1981-2020"])
def test_a_wrong_choice_is_refused(choice):
    with pytest.raises(InputError, match=r"leave.out"):
        analyse(RAIN, leave_out=choice)


def test_the_command_leaves_years_out(toptwo, tmp_path):
    put("1990-01-01", "1990-12-31", 0).to_csv(path := tmp_path / "rain.csv", index_label="date")
    named = toptwo("fit", path)
    assert "no table" in named.out and "--leave-out 1990" in named.err
    options = "--leave-out 1990 --leave-out 2000-2001 --bootstrap 0 --format json"
    figures = json.loads(toptwo("fit", path, *options.split()).out)
    assert figures["blocks"]["leave_out"] == [1990, 2000, 2001] and figures["suspects"] == []
    assert figures["fits"]["botw"]["return_level"] == level(RAIN, leave_out=[1990, 2000, 2001])


@pytest.mark.parametrize(
    "name",
    [
        "Hohenpeissenberg.zip",
        "produkt_nieder_tag_19490101_20171231_01526.txt",
        "RR_STAID000036.txt",
        "USW00023188.dly.gz",
        "neerslaggeg_HEIBLOEM-L_967.txt",
        "WildcatCreek_Discharge_03335000_19540601-20200315.txt",
    ],
)
def test_real_records_hold_nothing_odd(shared, name):
    record = as_record(read_station(shared(f"data/{name}")))
    assert fill_values(record.values) == []
    assert find_oddities(Samples(cut(record, "year"), 0.9)) == []


@pytest.mark.parametrize(("value", "minima"), [(122, False), (-5, True)])
@pytest.mark.parametrize("last", ["1990-03-01", "1990-03-02"])
def test_a_spike_in_a_smooth_series_is_named(value, minima, last):
    noise = np.random.default_rng(3).normal(0, 4, len(DATES))
    weather = pd.Series(lfilter([1], [1, -0.7], noise), DATES)
    series = (68 - 20 * np.cos(DATES.day_of_year.to_numpy() / 58) + weather).round()
    assert not analyse(series, draws=0, minima=minima, top=1).suspects
    result = analyse(put("1990-03-01", last, value, series), draws=0, minima=minima, top=1)
    (suspect,) = result.suspects
    assert suspect.dates == [["1990-03-01", last]] and suspect.kind in ("spike", "isolated-extreme")
    assert minima or (suspect.kind == "spike" and "122 is a spike" in suspect.text)


def test_a_wet_day_between_dry_ones_is_no_spike():
    assert kinds(put("1990-03-01", "1990-03-01", 1.2 * RAIN.max()).to_numpy()) == []
