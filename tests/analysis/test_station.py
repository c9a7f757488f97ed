import warnings

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats

import toptwo_sym
from toptwo_sym import InputError, analyse, theory
from toptwo_sym.analysis import RecordWarning
from toptwo_sym.analysis.blocking import cut
from toptwo_sym.analysis.diagnostics import gev_shape, quantiles
from toptwo_sym.analysis.samples import Samples
from toptwo_sym.estimate import Frechet, bootstrap
from toptwo_sym.processes import frechet_welsch, parse_process
from toptwo_sym.records.record import Record, as_record

pytestmark = pytest.mark.filterwarnings("ignore::toptwo_sym.analysis.RecordWarning")

DATES = pd.date_range("1961-01-01", "2020-12-31")
RAIN = pd.Series(parse_process("armax:0.3", 2).sample(len(DATES), 0), DATES)
VARIANTS = {
    "max-disjoint": ("max", "disjoint"),
    "max-sliding": ("max", "sliding"),
    "top-two-disjoint": ("top-two", "disjoint"),
    "top-two-sliding": ("top-two", "sliding"),
    "botw": ("botw", "sliding"),
}


@pytest.fixture(scope="module")
def result():
    return analyse(RAIN)


def test_the_max_only_fit_is_scipys(result):
    def search(function, start, args, disp):
        return optimize.fmin(function, start, args, xtol=1e-10, ftol=1e-12, disp=disp)

    maxima = RAIN.groupby(DATES.year).max()
    shape, _, scale = stats.invweibull.fit(maxima, floc=0, optimizer=search)
    fit = result.fits["max-disjoint"]
    assert (fit.shape, fit.scale) == pytest.approx((shape, scale), rel=1e-6)
    level = stats.invweibull.isf(1 / 50, shape, scale=scale)
    assert result.return_level(50, "max-disjoint") == pytest.approx(level, rel=1e-6)


@pytest.mark.parametrize(
    ("blocks", "first", "months"),
    [
        ("year", 13, range(1, 13)),
        ("oct-sep", 10, range(1, 13)),
        ("JJA", 13, [6, 7, 8]),
        ("12-2", 12, [12, 1, 2]),
        ("February", 13, [2]),
    ],
)
def test_calendar_blocks_are_a_group_by(blocks, first, months):
    series = RAIN * np.where(DATES.is_month_end | DATES.is_month_start, 30, 1)  # maxima at edges
    chosen = series[DATES.month.isin(months)]
    groups = chosen.groupby(chosen.index.year + (chosen.index.month >= first))
    whole = groups.size() >= groups.size().max() - 1
    sample = analyse(series, blocks, draws=0).top_two
    assert sample["largest"].to_dict() == groups.max()[whole].to_dict()
    assert list(sample["second_largest"]) == list(groups.agg(lambda it: sorted(it)[-2])[whole])


@pytest.mark.parametrize("name", VARIANTS)
def test_without_gaps_it_is_fit_and_bootstrap(name):
    values = RAIN.to_numpy()[:6000]
    ours = analyse(values, 100, draws=200, seed=1).bootstraps[name]
    seeds = np.random.default_rng(1).integers(2**63, size=2)
    seed = seeds[int(VARIANTS[name][1] == "sliding")]
    theirs = bootstrap(values, 100, *VARIANTS[name], draws=200, seed=seed)
    assert ours.estimate.shape == pytest.approx(theirs.estimate.shape, rel=1e-12)
    for statistic in ("shape", "scale"):
        assert ours.conf_int(statistic) == pytest.approx(theirs.conf_int(statistic), rel=1e-10)


def test_the_bootstrap_carries_the_uncertainty_of_rho0(result):
    assert result.bootstraps["botw"].rho0_draws.std() > 0.03
    fixed = analyse(RAIN, rho0=result.rho0)
    assert fixed.fits == result.fits and fixed.bootstraps["botw"].rho0_draws is None
    assert (fixed.conf_int().loc["botw"] != result.conf_int().loc["botw"]).all()


@given(
    st.lists(st.floats(1, 9) | st.just(np.nan), min_size=12, max_size=60),
    st.integers(2, 6),
    st.sampled_from([0.5, 0.8, 1]),
)
def test_sliding_windows_with_gaps(values, size, coverage):
    values = np.array([1.0, *values, 2.0])
    windows = [it[~np.isnan(it)] for it in np.lib.stride_tricks.sliding_window_view(values, size)]
    expected = [np.sort(it)[-2:] for it in windows if len(it) >= max(2, coverage * size)]
    runs = Samples(cut(Record(values), size), coverage).runs("sliding")
    pairs = np.column_stack((runs.second_largest, runs.largest))
    assert pairs.repeat(runs.weight.astype(int), axis=0).tolist() == [list(it) for it in expected]


def test_absent_rows_are_gaps():
    gap = (DATES >= "1970-03-01") & (DATES < "1973-01-10")
    absent, blank = analyse(RAIN[~gap][::-1], draws=200), analyse(RAIN.mask(gap), draws=200)
    assert absent.fits == blank.fits and absent.conf_int().equals(blank.conf_int())
    assert set(range(1961, 2021)) - set(absent.top_two.index) == {1970, 1971, 1972}
    assert "3 of the blocks (1970–1972)" in absent.summary()
    _, starts, stops = absent.samples.stretches("sliding")
    assert not any(gap[start:stop].any() for start, stop in zip(starts, stops, strict=True))
    assert 1973 not in analyse(RAIN[~gap], coverage=1, draws=0).top_two.index
    numbered = RAIN.reset_index(drop=True).mask(gap)
    assert analyse(numbered.dropna(), 365, draws=0).fits == analyse(numbered, 365, draws=0).fits


def test_a_record_value_that_is_left_out():
    series = RAIN.mask((DATES.year == 1980) & (DATES.month != 6))
    series["1980-06-15"] = 1e5
    with pytest.warns(RecordWarning, match="100000 on 1980-06-15, is left out of the disjoint and"):
        analyse(series, draws=0)


@pytest.mark.parametrize(
    "index",
    [
        DATES.to_period(),
        DATES.date,
        DATES.strftime("%Y-%m-%d"),
        DATES.strftime("%Y%m%d").astype(int),
        DATES.tz_localize("America/New_York"),
        DATES + pd.to_timedelta(np.where(DATES.year < 1990, 450, 350), "min"),
    ],
    ids=["periods", "dates", "text", "integers", "zoned", "changed hour"],
)
def test_every_kind_of_date_index(result, index):
    assert analyse(RAIN.set_axis(index).astype("Float64"), draws=0).fits == result.fits


@pytest.mark.parametrize(("step", "length"), [("MS", 12), ("ME", 12), ("6h", 1460), ("7D", 52)])
def test_other_time_steps(step, length):
    dates = pd.date_range("2001-01-01", "2014-12-31 23:00", freq=step)
    series = pd.Series(RAIN.to_numpy()[: len(dates)], dates)
    result = analyse(series, draws=0)
    assert result.samples.blocks.size == length
    assert list(result.top_two["largest"]) == list(series.groupby(dates.year).max())


def test_periods_count_years_wherever_there_are_dates():
    dated, plain = analyse(RAIN, 73, draws=0), analyse(RAIN.to_numpy(), 73, draws=0)
    assert (dated.period_unit, plain.period_unit) == ("years", "blocks")
    level = dated.return_level(100)
    assert (1 - 1 / plain.return_period(level)) ** (365.2425 / 73) == pytest.approx(0.99)
    assert dated.return_period(level) == pytest.approx(100)


def test_standard_errors_are_those_of_the_limit_laws(result):
    for name, (estimator, blocks) in VARIANTS.items():
        fit, errors = result.fits[name], result.standard_errors(50).loc[name]
        options = {
            "rho0": result.rho0,
            "alpha": fit.shape,
            "blocks": blocks,
            "estimator": estimator,
        }
        count = 60 if blocks == "disjoint" else len(DATES) / 365
        variance = theory.floats("return-level-variance", "kink", period=50, **options)
        relative = errors["return_level"] / result.return_level(50, name)
        assert relative == pytest.approx(np.sqrt(variance / count))
        if name != "botw":
            variances = theory.floats("covariance", "kink", **options).diagonal()
            found = errors["shape"], errors["scale"] / fit.scale
            assert found == pytest.approx(np.sqrt(variances / count))


def test_intervals_agree_with_each_other(result):
    figures = result.to_dict(event=result.return_level(100))
    limits = result.conf_int()
    widths = limits["upper"] - limits["lower"]
    botw = figures["fits"]["botw"]
    assert botw["relative_width"] == pytest.approx(widths["botw"] / widths["max-disjoint"])
    assert list(result.band([10, 100])[:, 1]) == botw["intervals"]["return_level"]
    low, high = botw["intervals"]["return_period"]
    assert low < botw["return_period"] == pytest.approx(100) and high > 100
    sweep = result.by_block_size().set_index(["estimator", "block_size"]).loc["botw"]
    assert sweep.loc[365, "return_level"] == pytest.approx(botw["return_level"])
    assert sweep.loc[91, "return_level"] == pytest.approx(botw["return_level"], rel=0.3)


@pytest.mark.parametrize("xi", [-0.2, 0.0, 0.3])
def test_gev_shape(xi):
    sample = stats.genextreme.ppf((np.arange(5000) + 0.5) / 5000, -xi, loc=30, scale=7)
    assert gev_shape(sample)[0] == pytest.approx(xi, abs=0.005)


def test_only_a_light_tail_rejects_the_frechet_model():
    uniform = np.random.default_rng(0).random(50_000)
    with pytest.warns(RecordWarning, match="lighter"):
        assert analyse(-np.log(uniform), 100, draws=0).summary().count("REJECTED") == 3
    with warnings.catch_warnings(action="error"):
        assert not analyse(uniform**-0.3, 100, draws=0).warnings
    for xi in (1, 3):
        with pytest.warns(RecordWarning):
            [warning] = analyse(uniform**-xi, 100, draws=0).warnings
        assert "is above 1/2" in warning


def test_only_a_basic_interval_reaches_below_zero(result):
    basic, text = analyse(RAIN, interval="basic"), "an interval reaches below zero"
    assert text in basic.summary(period=1e9) and text not in basic.summary()
    assert (result.conf_int(period=1e9)["lower"] > 0).all()


def test_quantiles_match_draws_from_the_limit_law():
    largest, second = frechet_welsch(50_000, "kink:0.6", alpha=2, seed=0)
    for sample, rho0 in ((largest, 0), (second, 0.6)):
        shares = np.mean(sample[:, None] <= quantiles(Frechet(2.0, 1.0), 9, rho0), axis=0)
        assert shares == pytest.approx(np.arange(1, 10) / 10, abs=0.01)


@pytest.mark.parametrize(
    ("series", "options", "cause"),
    [
        (RAIN.to_numpy(), {}, "no dates.*`block_size=N`"),
        (RAIN.to_numpy(), {"block_size": "year"}, "need dates"),
        (RAIN, {"block_size": "summer"}, "such as oct-sep"),
        (RAIN, {"block_size": 10**30}, "too few blocks"),
        (RAIN[:2000], {}, "too few blocks: 5 calendar years.*`block_size`"),
        (RAIN[DATES.day_of_week < 5], {}, "too few blocks.*`coverage`"),
        (RAIN * 0 + 2, {}, "constant"),
        (RAIN * np.nan, {}, "no values"),
        (RAIN.replace(RAIN.max(), np.inf), {}, "infinite"),
        (RAIN.resample("YS").max(), {"block_size": 2}, "one value a year"),
        (RAIN[RAIN.groupby(DATES.year).idxmax()], {"block_size": "JJA"}, "one value a year"),
        (pd.concat([RAIN, RAIN[:1] + 1]), {}, "1961-01-01 has two values"),
        (RAIN.to_frame(), {}, "one column"),
        (RAIN.where(RAIN > 30, 0), {}, "`truncation`"),
        (RAIN, {"coverage": 90}, "coverage must be"),
        (RAIN, {"draws": 10**6}, "100,000 draws"),
        (RAIN, {"rho0": 2}, "rho0 must be"),
    ],
    ids=range(17),
)
def test_refusals(series, options, cause):
    with pytest.raises(InputError, match=cause):
        analyse(series, **options)


@pytest.mark.parametrize(
    "series",
    [
        RAIN.drop(DATES[400:500]),
        RAIN[::-1],
        RAIN.mask(DATES.year == 1970),
        RAIN.mask(DATES.year == 1970).astype("Float64"),
        RAIN.reset_index(drop=True).drop(range(400, 500)),
        RAIN.to_period().drop(DATES.to_period()[400]),
        RAIN.set_axis(DATES.strftime("%Y-%m-%d")).drop("1970-01-01"),
    ],
    ids=range(7),
)
@pytest.mark.parametrize("function", [toptwo_sym.fit, bootstrap])
def test_fit_never_closes_a_gap(function, series):
    with pytest.raises(InputError, match=r"toptwo_sym\.analyse"):
        function(series, 365)


@pytest.mark.parametrize("step", ["D", "B", "MS"])
def test_fit_takes_evenly_dated_values(step):
    values = RAIN.to_numpy()[:1000]
    dates = list(pd.date_range("1950-01-01", periods=1000, freq=step, tz="Europe/Paris"))
    assert toptwo_sym.fit(pd.Series(values, dates), 20) == toptwo_sym.fit(values, 20)


@pytest.mark.parametrize("step", ["h", "D", "M"])
@pytest.mark.parametrize("year", [1950, 2001])
def test_the_last_instant_of_a_year_stays_in_it(step, year):
    periods = pd.period_range(end=f"{year}-12-31 23:00", periods=40, freq=step)
    record = as_record(pd.Series(np.arange(40.0), periods.to_timestamp(how="end")))
    assert record.label(39).startswith(f"{year}-12")


def test_times_with_rounding_errors_fall_on_the_grid():
    errors = pd.to_timedelta(np.resize([-1, 0, 1], 40), unit="us")
    record = as_record(pd.Series(np.arange(40.0), DATES[:40] + errors))
    assert record.label(0) == "1961-01-01" and record.values.tolist() == list(range(40))


@pytest.mark.parametrize("hour", [0, 7])
@pytest.mark.parametrize("changed", [slice(1), slice(100, None)])
def test_daily_values_keep_their_dates_when_the_hour_changes(hour, changed):
    clock = pd.Series(pd.Timedelta("23:59:59.999"), range(365))
    clock.iloc[changed] = pd.Timedelta(hours=hour)
    record = as_record(pd.Series(np.arange(365.0), DATES[:365] + clock.to_numpy()))
    assert record.label(0) == "1961-01-01" and record.values.tolist() == list(range(365))
