"""Annual maxima, and tables of each year's largest values, as people save them."""

import numpy as np
import pandas as pd
import pytest

from toptwo_sym import InputError, analyse, fit_gev, read_station

pytestmark = pytest.mark.filterwarnings("ignore::toptwo_sym.analysis.RecordWarning")

DATES = pd.date_range("1960-10-01", "2000-09-30")
FLOW = pd.Series(np.random.default_rng(0).gamma(2, 50, len(DATES)).round(1), DATES)
FLOW = FLOW[~(DATES.year + (DATES.month > 9)).isin([1964, 1980, 1981])]
YEARS = FLOW.groupby(FLOW.index.year + (FLOW.index.month > 9))
PEAKS, MAXIMA = FLOW[YEARS.idxmax()], YEARS.max()
TABLE = pd.DataFrame([sorted(it)[:-6:-1] for _, it in YEARS], MAXIMA.index)
TABLE.columns = ["r1", "r2", "r3", "r4", "r5"]
USGS = "#\nagency_cd\tsite_no\tpeak_dt\tpeak_tm\tpeak_va\tpeak_cd\tgage_ht\tag_dt\n"
USGS += "5s\t15s\t10d\t6s\t8s\t33s\t8s\t10d\nUSGS\t01000001\t1913-03-00\t\t2000\t2,7\t9.1\n"


def rows(head, line):
    years = zip(MAXIMA.index, PEAKS.index, PEAKS, strict=True)
    return head + "".join(line(*it) + "\n" for it in years)


def read(tmp_path, text, **options):
    (tmp_path / "file.csv").write_text(text)
    return read_station(tmp_path / "file.csv", **options)


def check_maxima(data):
    result = analyse(data)
    assert result.top_two["largest"].to_dict() == MAXIMA.to_dict()
    assert result.gev.fit == fit_gev(MAXIMA.to_numpy()) and result.period_unit == "years"
    assert "taken as the maximum of each of 37" in result.summary()
    assert "1964, 1980–1981, for lack of a value" in result.summary()
    return result


@pytest.mark.parametrize(
    "text",
    [
        rows("Year,Peak\n", lambda y, d, v: f"{y},{v}"),
        rows("", lambda y, d, v: f"{y} {v}"),
        rows("Water Year;Q\n", lambda y, d, v: f"{y};{v}".replace(".", ",")),
        rows("Season,Q\n", lambda y, d, v: f"{y - 1}/{y % 100:02},{v}"),
        rows("date,Q\n", lambda y, d, v: f"{d:%Y-%m-%d},{v}"),
        rows("date,Q\n", lambda y, d, v: f"{y}-12-31,{v}"),
        rows("Year,Date,Q\n", lambda y, d, v: f"{y},{d:%d.%m.%Y},{v}"),
        rows("Year,Month,Day,Q\n", lambda y, d, v: f"{d.year},{d.month},{d.day},{v}"),
        rows(USGS, lambda y, d, v: f"USGS\t01000001\t{d:%Y-%m-%d}\t{'07:45' * (y > 1985)}\t{v}"),
    ],
    ids=range(9),
)
def test_files_of_annual_maxima(tmp_path, text):
    check_maxima(read(tmp_path, text))


@pytest.mark.parametrize(
    "series",
    [MAXIMA, MAXIMA[::-1], MAXIMA.rename(str), MAXIMA.reindex(range(1950, 2010)), PEAKS],
    ids=range(5),
)
def test_series_of_annual_maxima(series):
    check_maxima(series)


def test_bare_maxima_need_a_block_size_of_one():
    with pytest.raises(InputError, match="`block_size=1` if"):
        analyse(list(MAXIMA))
    assert analyse(list(MAXIMA), 1).gev.fit == analyse(MAXIMA).gev.fit


def test_annual_minima_and_years_left_out():
    low = analyse(-MAXIMA, minima=True, leave_out="1990-1991").gev
    assert low.return_level() == -analyse(MAXIMA.drop([1990, 1991])).gev.return_level()


@pytest.mark.parametrize("value", [0, 9000])
def test_an_odd_annual_maximum_is_named(value):
    (suspect,) = analyse(MAXIMA.mask(MAXIMA.index == 1990, value)).suspects
    assert suspect.leave_out == "1990"
    assert suspect.gev_level_without(100) == analyse(MAXIMA.drop(1990)).gev.return_level()


def test_tables_of_largest_values(tmp_path):
    table = TABLE.copy()
    table.loc[1970, "r4":] = np.nan
    words = table.set_axis(["max", "2nd", "third", "4th", "5th"], axis=1)
    for data in (
        table,
        table.to_numpy(),
        table.rename_axis("Year").reset_index(),
        read(tmp_path, words.to_csv(index_label="Year")),
        read(tmp_path, table.to_csv(header=False)),
        read(tmp_path, table.iloc[:, ::-1].to_csv(index_label="Year")),
    ):
        result = analyse(data, top=4)
        assert result.gev.fit == fit_gev(table.to_numpy(), top=4)
        assert "a table of the 5 largest values" in result.summary()
    assert analyse(-table, top=4, minima=True).gev.location == -result.gev.location


@pytest.mark.parametrize("names", [["max", "mean", "min"], ["1h", "2h", "3h"], False])
def test_other_ordered_columns_are_no_ranks(tmp_path, names):
    with pytest.raises(InputError, match="several columns"):
        read(tmp_path, TABLE.iloc[:, :3].to_csv(header=names, index_label="Year"))


@pytest.mark.parametrize(
    ("data", "options", "cause"),
    [
        (MAXIMA, {"top": 2}, "each block has one value"),
        (MAXIMA[:9], {}, "too few blocks"),
        (MAXIMA[MAXIMA.index % 2 == 0], {}, "2 years apart"),
        (pd.concat([MAXIMA, MAXIMA[:1] + 1]), {}, "1961 has several rows"),
        (PEAKS, {"block_size": "year"}, "several rows"),
        (TABLE, {"top": 6}, "from 1 to 5"),
        (TABLE, {"minima": True}, "leave `minima` out"),
        (TABLE.assign(r2=TABLE["r2"] + 500 * (TABLE.index == 1990)), {}, "1990 is out of order"),
    ],
    ids=range(8),
)
def test_refusals(data, options, cause):
    with pytest.raises(InputError, match=cause):
        analyse(data, **options)


def test_port_pirie_has_the_published_fit(shared):
    gev = analyse(read_station(shared("data/portpirie.csv"))).gev
    assert (gev.location, gev.scale, gev.xi) == pytest.approx(
        (3.87475, 0.19804, -0.05011), abs=1e-4
    )


def test_venice_has_the_published_fit(shared):
    table = read_station(shared("data/venice.csv"))
    gev = analyse(table, top=1).gev
    assert table.shape == (51, 10) and table.iloc[4].count() == 6
    assert (gev.location, gev.scale, gev.xi) == pytest.approx((111.098, 17.176, -0.07672), rel=1e-3)
