"""The GEV answer of `analyse`: against `fit_gev`, against SciPy, and under changes of sign."""

import json

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

from toptwo_sym import InputError, analyse, fit_gev, read_station
from toptwo_sym.report.station import plot_station

pytestmark = pytest.mark.filterwarnings("ignore::toptwo_sym.analysis.RecordWarning")

DATES = pd.date_range("1971-01-01", "2020-12-31", name="date")
RANDOM = np.random.default_rng(0)
RAIN = pd.Series(8 * RANDOM.pareto(5, len(DATES)), DATES)
COLD = pd.Series(RANDOM.normal(-20, 4, len(DATES)), DATES)


def law(fit):
    return pytest.approx((fit.location, fit.scale, fit.xi), rel=1e-6)


def scipy_law(values):
    def search(function, start, args, disp):
        return optimize.fmin(function, start, args, xtol=1e-9, ftol=1e-12, disp=disp)

    start = {"loc": np.median(values), "scale": np.std(values)}
    return stats.genextreme(*stats.genextreme.fit(values, 0, **start, optimizer=search))


@pytest.mark.parametrize("top", [1, 4, "auto"])
def test_without_gaps_it_is_fit_gev(top):
    values = RAIN.to_numpy()
    ours, theirs = analyse(values, 365, top=top, draws=0).gev, fit_gev(values, 365, top)
    assert (ours.location, ours.scale, ours.xi) == law(theirs) and ours.top == theirs.top
    assert ours.conf_int(50, 0.9) == pytest.approx(theirs.conf_int(50, 0.9))


def test_it_fits_the_windows_around_the_seasons():
    series = RAIN.mask(RANDOM.random(len(DATES)) < 0.08)
    season = series[(DATES.month == 6) & (DATES.year <= 1990)]
    maxima = pd.concat([season, season[:29]]).rolling(30, min_periods=1).max()[29:]
    gev = analyse(series[:"1990"], "june", top=1, draws=0, coverage=0.5).gev
    assert gev.return_level(20) == pytest.approx(scipy_law(maxima).isf(1 / 20), rel=1e-3)


def test_periods_of_short_blocks_are_converted_to_years():
    dated, plain = (analyse(it, 73, top=2, draws=0).gev for it in (RAIN, RAIN.to_numpy()))
    blocks = 1 / (1 - 0.99 ** (73 / 365.2425))
    assert dated.return_level(100) == pytest.approx(plain.return_level(blocks))
    assert dated.conf_int(100) == pytest.approx(plain.conf_int(blocks))
    assert dated.return_period(dated.return_level(100)) == pytest.approx(100)
    assert dated.period_conf_int(dated.conf_int(100)[1])[0] == pytest.approx(100, rel=0.01)


def test_leaving_out_is_making_a_gap():
    asked = analyse(RAIN, "oct-sep", leave_out=1990, draws=0).gev
    gap = analyse(RAIN.drop(RAIN["1989-10":"1990-09"].index), "oct-sep", draws=0).gev
    assert asked.fit == gap.fit != analyse(RAIN, "oct-sep", draws=0).gev.fit


def test_minima_mirror_maxima():
    low, high = analyse(COLD, minima=True).to_dict(), analyse(-COLD).to_dict()
    assert low["event"] == low["record"]["minimum"] == COLD.min() == -high["event"]
    assert low["fits"] == {} and "maxima" in low["frechet_failure"]
    low, high = low["gev"], high["gev"]
    for key in ("return_level", "location"):
        assert low[key] == -high[key]
    for key in ("return_period", "scale", "xi", "top"):
        assert low[key] == high[key]
    assert low["intervals"]["return_level"] == [
        -it for it in high["intervals"]["return_level"][::-1]
    ]
    true_level = stats.norm.ppf(1 - 0.99 ** (1 / 365.25), -20, 4)
    assert low["return_level"] == pytest.approx(true_level, abs=2)


def test_minima_keep_their_sign_in_warnings_and_plots():
    series = COLD.copy()
    series["1990-05-05"] = -150
    result = analyse(series, minima=True)
    assert result.warnings[0].startswith("-150 is far below all other values, which reach -3")
    assert result.top_two["smallest"].to_dict() == series.groupby(DATES.year).min().to_dict()
    curve, observed, *_ = plot_station(result).axes[-1].lines
    assert curve.get_ydata() == pytest.approx(result.gev.return_level(curve.get_xdata()))
    assert observed.get_ydata()[-1] == -150


@pytest.mark.parametrize("limit", [-30.5, 7.5])
def test_a_refusal_speaks_in_the_sign_of_the_minima(limit):
    with pytest.raises(InputError, match=f"(ends at|equal) {limit}"):
        analyse((COLD + 30.5 + limit).clip(lower=limit), minima=True, top=1)


def test_the_reason_for_m_speaks_of_minima():
    assert "their minimum" in analyse(COLD.groupby(DATES.year).min(), minima=True).gev.reason


def test_a_low_flow_stops_at_zero_but_a_temperature_does_not():
    series = COLD - COLD.min() + 0.01
    free = analyse(COLD, minima=True).gev.conf_int(1000)[0] - COLD.min() + 0.01
    figures = analyse(series, minima=True).to_dict(1000)
    assert free < 0 == figures["gev"]["intervals"]["return_level"][0]
    assert "if the quantity can be negative" in figures["warnings"][-1]
    series.attrs["unit"] = "°C"
    assert analyse(series, minima=True).gev.conf_int(1000)[0] == pytest.approx(free, rel=1e-3)


def test_a_river_that_often_runs_dry_has_no_law():
    with pytest.raises(InputError, match=r"of the 50 blocks reach 0, so the level .* is 0"):
        analyse((COLD + 31).clip(lower=0), minima=True)


def test_negative_values_have_only_the_gev_answer():
    result = analyse(COLD)
    assert result.summary(event=-5).startswith("100-year level: -")
    assert "no table: a block's second largest value is -" in result.summary()
    for method in (result.return_level, result.conf_int, result.by_block_size):
        with pytest.raises(InputError, match="no Fréchet fits"):
            method()


def test_a_failed_gev_fit_leaves_the_table():
    result = analyse(2 - RAIN.rank(pct=True) ** 3, 20, top=1, draws=0)  # ξ = −3
    assert result.gev is None and result.to_dict()["gev"] is None
    assert result.summary().startswith("No GEV fit") and "max-disjoint" in result.summary()
    assert len(plot_station(result).axes) == 6


def test_the_command_leads_with_one_answer(toptwo, tmp_path):
    COLD.to_csv(path := tmp_path / "cold.csv")
    options = ["--minima", "--top", 3, "--event", -36, "--period", 20]
    gev = json.loads(toptwo("fit", path, *options, "--format", "json").out)["gev"]
    assert gev == analyse(read_station(path), minima=True, top=3).to_dict(20, -36)["gev"]
    (low, high), level = gev["intervals"]["return_level"], gev["return_level"]
    lead = f"20-year low: {level:.2f} (95% interval {low:.2f} to {high:.2f}), m = 3\n"
    assert toptwo("fit", path, *options).out.startswith(lead)


@pytest.mark.parametrize(
    "options",
    [{"top": 0}, {"top": 11}, {"top": 2.5}, {"top": "best"}, {"minima": True, "rho0": 1}],
    ids=str,
)
def test_wrong_options_are_refused(options):
    with pytest.raises(InputError, match=r"top|rho0"):
        analyse(RAIN, **options)


def test_wildcat_creek_gets_a_level_near_its_record(shared):
    series = read_station(shared("data/WildcatCreek_Discharge_03335000_19540601-20200315.txt"))
    result = analyse(series, draws=0)
    low, high = result.gev.conf_int()
    assert low < scipy_law(result.top_two["largest"]).isf(0.01) < high < result.return_level()
    assert result.frechet_test.rejected
