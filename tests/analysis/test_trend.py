import json

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter
from scipy.stats import spearmanr

from toptwo_sym import InputError, analyse
from toptwo_sym.analysis.trend import trend_test
from toptwo_sym.estimate.gev import fit_gev_trend
from toptwo_sym.report.station import plot_station

pytestmark = pytest.mark.filterwarnings("ignore::toptwo_sym.analysis.RecordWarning")

DAYS = pd.date_range("1961-01-01", "2010-12-31")
STEADY = pd.Series(np.random.default_rng(6).logistic(size=len(DAYS)), DAYS)
RISING = STEADY + 0.1 * (DAYS.year.to_numpy() - 2010)


def trend_warnings(result):
    return [warning for warning in result.warnings if "over the record" in warning]


def test_the_score_is_spearmans_with_ties():
    values = np.random.default_rng(1).gumbel(size=40).round()
    assert trend_test(values).score == pytest.approx(spearmanr(values, range(40))[0] * 39**0.5)
    assert not trend_test(np.ones(20)).found and trend_test(np.arange(20.0)).found


def test_false_alarms_are_rare_and_persistence_is_allowed_for():
    noise = np.random.default_rng(2).normal(size=(1000, 80))
    assert np.mean([trend_test(row).found for row in noise]) < 0.02
    tests = [trend_test(row) for row in lfilter([1], [1, -0.6], noise)]
    assert sum(test.found for test in tests) < sum(abs(test.score) > 2.576 for test in tests) / 2


def test_a_trend_is_named_in_the_sign_of_the_data():
    assert not trend_warnings(analyse(STEADY)) and "none found" in analyse(STEADY).summary()
    assert trend_warnings(analyse(RISING))[0].startswith("the maxima rise")
    assert trend_warnings(analyse(RISING, minima=True))[0].startswith("the minima rise")
    assert not trend_warnings(analyse(RISING, trend=True))


def test_minima_mirror_maxima():
    high, low = analyse(RISING, trend=True).gev, analyse(-RISING, trend=True, minima=True).gev
    assert high.year == 2010 and high.slope == pytest.approx(0.1, abs=0.03)
    assert (low.slope, *low.conf_int()) == pytest.approx(
        -np.array([high.slope, *high.conf_int()[::-1]])
    )
    assert low.slope_conf_int() == pytest.approx(-np.flip(high.slope_conf_int()))


def test_gaps_keep_their_years_in_a_series_and_in_annual_maxima():
    series = RISING[(DAYS.year < 1975) | (DAYS.year > 1989)]
    maxima = series.groupby(series.index.year).max()
    expected = fit_gev_trend(maxima.to_numpy(), maxima.index, at=2000).return_level(100)
    for record in (series, maxima):
        gev = analyse(record, trend=True, year=2000, top=1).gev
        assert gev.return_level() == pytest.approx(expected)
    assert gev.in_year(2010).return_level() == pytest.approx(expected + 10 * gev.slope)


def test_time_counts_years_with_dates_and_blocks_without():
    halves = analyse(RISING, 182, trend=True).gev
    assert halves.times[:2] == pytest.approx([1960.75, 1961.25], abs=0.01)
    assert halves.year == 2010 and halves.slope == pytest.approx(0.1, abs=0.03)
    assert "level in block 50:" in analyse(RISING.to_numpy(), 365, trend=True).summary()


@pytest.mark.parametrize(
    ("options", "message"),
    [({"year": 2000}, "needs `trend"), ({"trend": True, "year": np.nan}, "one number within")],
)
def test_a_bad_year_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        analyse(RISING, **options)


def test_the_plot_draws_the_line():
    result = analyse(RISING, trend=True, draws=0)
    years, levels = plot_station(result).axes[0].lines[-1].get_data()
    assert levels[0] == pytest.approx(result.gev.in_year(years[0]).return_level())


def test_the_command_on_venice(toptwo, shared):
    path = shared("data/venice.csv")
    assert "--trend fits a line" in " ".join(toptwo("fit", path).err.split())
    run = toptwo("fit", path, "--trend", "--year", 1990, "--top", 1, "--format", "json")
    figures = json.loads(run.out)
    assert figures["gev"]["location"] == pytest.approx(96.981 + 60 * 0.5644, abs=0.01)
    assert figures["trend"]["slope"] == pytest.approx(0.5644, abs=1e-4)
    assert any("1990 lies outside the record" in warning for warning in figures["warnings"])
