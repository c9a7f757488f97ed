import json

import numpy as np
import pandas as pd
import pytest

from toptwo_sym import analyse, read_station
from toptwo_sym.report.station import plot_station

pytestmark = pytest.mark.filterwarnings("ignore::toptwo_sym.analysis.RecordWarning")

DATES = pd.date_range("1991-01-01", "2010-12-31", name="date")
RAIN = pd.Series(np.random.default_rng(0).random(len(DATES)) ** -0.4, DATES, name=r"$\bad{$").round(
    4
)


@pytest.fixture(scope="module")
def record(tmp_path_factory):
    RAIN.to_csv(path := tmp_path_factory.mktemp("records") / "rain.csv")
    return path


def test_json_is_the_python_result(toptwo, record):
    options = ["--block-size", 100, "--rho0", 0.8, "--bootstrap", 300, "--seed", 4, "--event", 90]
    run = toptwo("fit", record, *options, "--period", 20, "--level", 0.9, "--format", "json")
    expected = analyse(RAIN, 100, rho0=0.8, draws=300, seed=4).to_dict(20, 90, 0.9)
    assert json.loads(run.out) == {"format": 1, "seed": 4, **expected}


def test_text_states_its_conventions_and_draws(toptwo, record, tmp_path):
    run = toptwo("fit", record, "--plot", tmp_path / "fit.svg")
    assert run.status == 0 and "<svg" in (tmp_path / "fit.svg").read_text(encoding="utf-8")
    for phrase in ("α = 1/ξ", "100-year level", "20 calendar years", "ρ(η) =", "rel. width"):
        assert phrase in run.out
    assert "warning: with only 20 blocks" in run.err


def test_the_plot_shows_the_sample_and_the_fit():
    result = analyse(RAIN.to_numpy(), 100, draws=0)
    sample, levels, largest, second, *_ = plot_station(result).axes
    assert list(sample.lines[0].get_ydata()) == list(result.top_two["largest"])
    periods, heights = levels.lines[0].get_data()
    assert heights == pytest.approx(result.return_level(periods))
    assert list(second.lines[1].get_ydata()) == sorted(result.top_two["second_largest"])
    assert (second.lines[1].get_xdata() < largest.lines[1].get_xdata()).all()
    assert "interval" not in result.summary()


@pytest.mark.parametrize(
    "options",
    [
        ["--column", "snow"],
        ["--period", "1"],
        ["--period", "nan"],
        ["--event", "-3"],
        ["--level", "95"],
        ["--seed", "-1"],
        ["--bootstrap", "1"],
        ["--block-size", "2.5"],
        ["--plot", "fit.gif"],
        ["--date-format", "%Q"],
        ["--encoding", "base64"],
        ["--missing", "x"],
    ],
    ids=" ".join,
)
def test_bad_options_exit_2(toptwo, record, options):
    run = toptwo("fit", record, *options)
    assert (run.status, run.out, run.err.count("\n")) == (2, "", 1)


@pytest.mark.parametrize("header", ["year,max", "date,max", "a,b"])
def test_annual_maxima_are_not_cut_into_blocks(toptwo, tmp_path, header):
    lines = [header, *(f"{1950 + i},{value}" for i, value in enumerate(RAIN[:60]))]
    (tmp_path / "annual.csv").write_text("\n".join(lines))
    run = toptwo("fit", tmp_path / "annual.csv", "--block-size", 2)
    assert run.status == 2 and "one value a year" in run.err


@pytest.mark.parametrize(
    ("name", "blanks", "complete", "used", "maximum", "date"),
    [
        ("Hohenpeissenberg.zip", None, 145, 146, 138.5, "1999-05-21"),
        ("produkt_nieder_tag_19490101_20171231_01526.txt", 1, 60, 60, 87.5, "1975-06-22"),
        ("RR_STAID000036.txt", 305, 93, 97, 222.0, "1999-11-12"),
        ("WildcatCreek_Discharge_03335000_19540601-20200315.txt", 63, 64, 64, 22100, "1958-06-10"),
    ],
)
def test_real_records(shared, name, blanks, complete, used, maximum, date):
    series = read_station(shared(f"data/{name}"))
    result = analyse(series, draws=0)
    record, blocks = (result.to_dict()[key] for key in ("record", "blocks"))
    assert (record["maximum"], record["maximum_at"]) == (maximum, date)
    assert (blocks["complete"], blocks["used"]) == (complete, used)
    if blanks is None:
        assert list(series["1879":].index[series["1879":].isna()]) == [pd.Timestamp("2024-09-27")]
    else:
        assert series.isna().sum() == blanks
    years = series.groupby(series.index.year)
    assert result.top_two["largest"].to_dict() == years.max()[years.count() >= 330].to_dict()
