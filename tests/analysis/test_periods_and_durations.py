import json

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

from toptwo_sym import InputError, analyse, fit_gev
from toptwo_sym.analysis.durations import RunningMeans
from toptwo_sym.records.record import as_record

pytestmark = pytest.mark.filterwarnings("ignore::toptwo_sym.analysis.RecordWarning")

DAYS = pd.date_range("1971-01-01", "2010-12-31", name="date")
NOISE = np.random.default_rng(2).normal(size=len(DAYS))
FLOW = pd.Series(100 * np.exp(0.5 * lfilter([0.436], [1, -0.9], NOISE)), DAYS, name="flow")


def flooded(day, last="2010-12-31"):
    return FLOW.mask(day == DAYS, 1300)[:last]


@pytest.mark.parametrize("minima", [False, True])
def test_the_plain_level_is_that_of_the_annual_extremes(minima):
    sign, result = -1 if minima else 1, analyse(FLOW, draws=0, minima=minima)
    expected = sign * fit_gev((sign * FLOW).groupby(DAYS.year).max().to_numpy()).return_level(50)
    assert result.to_dict(50)["gev"]["plain_return_level"] == pytest.approx(expected)
    assert f"40 annual {'minima' if minima else 'maxima'}" in result.summary()


def test_a_plain_level_outside_the_interval_is_named():
    result = analyse(flooded("1990-05-05"), top=10, draws=2)
    for level, named in ((0.05, True), (0.99999, False)):
        notes = result.to_dict(level=level)["warnings"]
        assert any("excludes the level of the plain fit" in note for note in notes) == named


@pytest.mark.parametrize(
    ("day", "named"), [("1971-01-04", True), ("2010-12-27", True), ("1990-05-05", False)]
)
def test_a_flood_in_few_of_the_papers_windows_is_named(day, named):
    notes = analyse(flooded(day), draws=0).warnings
    assert any("of the paper's sliding windows" in note for note in notes) == named


@pytest.mark.parametrize("minima", [False, True])
def test_several_periods_come_from_one_law(minima):
    result = analyse(FLOW, draws=20, minima=minima)
    figures, alone = result.to_dict([100, 2, 10, 2]), result.to_dict(100)
    rows = figures["gev"]["return_levels"]
    assert figures["periods"] == [row["period"] for row in rows] == [2, 10, 100]
    levels = [row["return_level"] for row in rows]
    assert levels == sorted(levels, reverse=minima)
    assert figures["gev"] | {"return_levels": rows[-1:]} == alone["gev"]
    low, high = result.gev.conf_int([2, 10, 100])
    assert [row["interval"] for row in rows] == np.column_stack([low, high]).tolist()
    assert (low[0], high[0]) == result.gev.conf_int(2)


@pytest.mark.parametrize("periods", [[], [2, 1], [2, np.nan], range(2, 200)])
def test_bad_periods_are_refused(periods):
    with pytest.raises(InputError, match="period"):
        analyse(FLOW, draws=0).to_dict(periods)


@pytest.mark.parametrize("block_size", ["year", "jun-sep", 365])
def test_a_duration_fits_the_running_means_and_closes_no_gap(block_size):
    flow = FLOW.drop(DAYS[3100:3104]).drop(DAYS[9000:9300])
    means = flow.reindex(DAYS).rolling(7).mean()
    ours = analyse(flow, block_size, duration=7, minima=True, draws=0)
    theirs = analyse(means, block_size, minima=True, draws=0)
    assert ours.gev.return_level(10) == pytest.approx(theirs.gev.return_level(10), rel=0.01)
    assert ours.record.values[6:] == pytest.approx(means.to_numpy()[6:], nan_ok=True)
    assert ours.summary(10).startswith("10-year low of 7-day means: ")


def test_no_mean_holds_a_value_that_is_left_out():
    result = analyse(flooded("1990-12-31"), duration=3, leave_out=1990, draws=0)
    clean = analyse(FLOW, duration=3, leave_out=1990, draws=0)
    assert result.gev.return_level(100) == pytest.approx(clean.gev.return_level(100))


@pytest.mark.parametrize(
    ("step", "duration", "name"),
    [("D", 7, "7-day"), ("h", 24, "24-hour"), ("3h", 16, "2-day"), ("MS", 3, "3-month")],
)
def test_a_duration_is_named_in_time(step, duration, name):
    series = pd.Series(np.arange(99.0), pd.date_range("2000", periods=99, freq=step))
    assert RunningMeans(as_record(series), duration).name == f"{name} means"


@pytest.mark.parametrize("duration", [0, -7, 2.5, 366])
def test_bad_durations_are_refused(duration):
    with pytest.raises(InputError, match="duration"):
        analyse(FLOW, duration=duration)


def test_annual_maxima_have_no_running_means():
    with pytest.raises(InputError, match="needs the whole series"):
        analyse(FLOW.groupby(DAYS.year).max(), duration=7)


def test_the_command_takes_lists_and_repeats(toptwo, tmp_path):
    FLOW.round(2).to_csv(path := tmp_path / "flow.csv")
    options = ["fit", path, "--duration", 7, "--bootstrap", 0, "--format", "json"]
    listed = json.loads(toptwo(*options, "--period", "2,10,100").out)
    assert listed == json.loads(toptwo(*options, "--period", 100, "--period", "2, 10").out)
    assert (listed["periods"], listed["period"], listed["duration"]) == ([2, 10, 100], 100, 7)
    for bad in ("2,,10", "ten", "1,000"):
        run = toptwo(*options, "--period", bad)
        assert run.status == 2 and "period" in run.err
