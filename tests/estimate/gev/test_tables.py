"""What `fit_gev` accepts, what it refuses, and the published fits."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from toptwo_sym import InputError, fit_gev
from toptwo_sym.estimate.gev import FitWarning, TopSample

SERIES = np.random.default_rng(0).exponential(size=4000) - 20
TABLE = -np.sort(-SERIES.reshape(40, 100))[:, :4]
YEARS = np.arange(1950, 1990)
DAYS = pd.date_range("2000-01-01", periods=4000)


def law(values, block_size=None, top=4, **options):
    fit = fit_gev(values, block_size, top, **options)
    return fit.location, fit.scale, fit.xi


@pytest.mark.parametrize(
    ("name", "top", "estimates", "errors", "total"),
    [
        ("portpirie", 1, "3.87475 0.19804 -0.05011", "0.028 0.020 0.098", 4.3391),
        ("venice", 1, "111.098 17.176 -0.07672", "2.63 1.80 0.074", -222.7145),
        ("venice", 5, "118.569 13.660 -0.08792", "1.57 0.78 0.033", -731.9667),
    ],
)
def test_the_fits_of_coles_data(shared, name, top, estimates, errors, total):
    table = pd.read_csv(shared(f"data/{name}.csv"), index_col="Year")
    fit = fit_gev(table, top=top, cluster_sizes=[1])
    found = fit.location, fit.scale, fit.xi, *np.sqrt(np.diag(fit.inverse_information))
    for value, printed in zip(found, f"{estimates} {errors}".split(), strict=True):
        assert f"{value:.{len(printed.partition('.')[2])}f}" == printed
    assert round(fit.log_likelihood, 4) == total


@pytest.mark.parametrize(
    "table",
    [
        TABLE,
        TABLE.tolist(),
        np.asfortranarray(TABLE[:, ::-1]),
        np.random.default_rng(0).permuted(TABLE, axis=1),
        TABLE[TABLE[:, 0].argsort()],
        np.pad(TABLE, ((1, 2), (0, 1)), constant_values=np.nan),
        np.ma.masked_equal(np.pad(TABLE, ((0, 0), (0, 1)), constant_values=1e20), 1e20),
        pd.DataFrame(TABLE, YEARS).astype("Float64"),
        pd.DataFrame(TABLE, pd.period_range("1950", periods=40, freq="Y")),
        pd.Series(list(TABLE)),
    ],
)
def test_a_table_gives_the_fit_to_the_disjoint_blocks(table):
    assert law(table) == pytest.approx(law(SERIES, 100, blocks="disjoint"), 1e-9)


def test_a_list_of_maxima_needs_no_options():
    expected = law(SERIES, 100, 1, blocks="disjoint")
    dated = pd.Series(TABLE[:, 0], pd.date_range("1950", periods=40, freq="YS"))
    for maxima in (TABLE[:, 0].tolist(), [None, *TABLE[:, 0]], dated, dated.to_frame()):
        assert law(maxima, top="auto") == pytest.approx(expected, 1e-9)


def test_a_short_row_enters_with_its_own_number_of_values():
    rows = [row[: 1 + number % 4] for number, row in enumerate(TABLE)]
    fit = fit_gev(rows, top=3, cluster_sizes=[0.5, 0.5])
    total = 0
    for row in rows:
        reduced = 1 + fit.xi * (row[:3] - fit.location) / fit.scale
        log_intensity = -np.log(fit.scale) - (1 + 1 / fit.xi) * np.log(reduced)
        total += log_intensity[::-1] @ [1, 0.5, 0.75][: len(reduced)] - reduced[-1] ** (-1 / fit.xi)
    assert fit.log_likelihood == pytest.approx(total)


def test_dated_and_masked_series():
    expected = law(SERIES, 100)
    assert law(pd.Series(SERIES, DAYS), 100) == law(np.ma.array(SERIES), 100) == expected
    with pytest.raises(InputError, match="index of the series has gaps"):
        law(pd.Series(SERIES, DAYS).drop(DAYS[7]), 100)
    with pytest.raises(InputError, match="NaN at index 7"):
        law(np.ma.array(SERIES, mask=np.arange(4000) == 7), 100)


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        (pd.DataFrame(TABLE).assign(Year=YEARS), "'Year' only labels the blocks"),
        (pd.DataFrame(TABLE).assign(année=YEARS), "'année' looks like years"),
        (np.c_[YEARS, TABLE + 2000], "column 0 looks like years"),
        (np.c_[TABLE, np.random.default_rng(0).permutation(YEARS)], "column 4 looks like years"),
        (np.c_[YEARS.repeat(4), TABLE.ravel()], "column 0 looks like years"),
        (np.c_[np.arange(40), TABLE + 30], "row numbers"),
        (np.c_[np.full(40, 2290), TABLE], "far from all other values"),
        (YEARS, "look like years"),
        (TABLE.T, "at least 5 blocks, not 4"),
        (-np.sort(-SERIES.reshape(40, 100))[:, :6].T, "transpose"),
        (np.r_[TABLE, [[-15, -16, -999, -999]]], "-999 looks like a code"),
        (np.r_[TABLE, [[np.nan, -16, -17, -18]]], "lacks a larger value"),
        (np.r_[TABLE, [[np.inf, -16, -17, -18]]], "row 40 has an infinite"),
        (pd.Series(SERIES, DAYS), "give block_size"),
        (pd.Series(SERIES, DAYS.date), "give block_size"),
        (pd.Series(SERIES, DAYS.strftime("%Y-%m-%d")), "give block_size"),
        (pd.Series(SERIES).groupby(DAYS.year).nlargest(3), "index repeats"),
        ([], "no values"),
        ([np.nan] * 9, "no values"),
        (3.0, "shape is"),
        (np.ones((6, 2, 2)), "shape is"),
        (list("abcdef"), "real numbers"),
        ([7.5] * 30, "all values in the likelihood equal 7.5"),
        ([0] * 20 + [1, 2, 4, 9], "20 blocks are tied"),
        ([9] * 20 + [1, 5, 7, 8], "below −1 .* ends at 9 .20 blocks reach it"),
        ([-1e308, 1e308, 0, 1, 2], "beyond float64"),
    ],
)
def test_refusals(values, cause):
    with pytest.raises(InputError, match=cause):
        fit_gev(values, top=1)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"top": 0}, "at least 1"),
        ({"top": 11}, "at most 10"),
        ({"top": 2.5}, "integer"),
        ({"top": "Auto"}, '"auto" or a number'),
        ({"top": 5, "block_size": None}, "only maxima; a series needs its block_size"),
        ({"top": 5, "block_size": 3}, "no block has more than 3"),
        ({"block_size": 1000}, "at least 5 blocks, not 4"),
        ({"blocks": "slide"}, "did you mean 'sliding'"),
        *(({"cluster_sizes": bad}, "probabilities") for bad in ([], [0.7, 0.7], [-0.1], [np.nan])),
    ],
)
def test_bad_options(options, cause):
    with pytest.raises(InputError, match=cause):
        fit_gev(SERIES, **{"block_size": 100, "top": 2, **options})


@given(st.integers(0, 2**32), st.integers(8, 60), st.integers(1, 10), st.integers(-1, 2))
def test_true_tables_are_not_taken_for_something_else(seed, blocks, depth, decimals):
    times = np.random.default_rng(seed).exponential(size=(blocks, depth)).cumsum(axis=1)
    table = np.round(1950 + 40 * (times**-0.3 - 1), decimals)
    assert np.array_equal(TopSample.of_table(table).table, table)


def test_warnings():
    reduced = -np.log((np.arange(200) + 0.5) / 200)
    with pytest.warns(FitWarning, match="at most −1/2"):
        fit = fit_gev(-(reduced**0.7))
    assert fit.xi == pytest.approx(-0.7, abs=0.02)
    assert "at most −1/2" in fit.summary()
    assert not fit_gev(-(reduced**0.4)).warnings
    with pytest.warns(FitWarning, match="blocks are tied at the least value, -0.7"):
        fit_gev(np.maximum(-np.log(reduced), -0.7))
    with pytest.warns(FitWarning, match="below the observed 0.5"):
        fit_gev(
            np.c_[np.r_[0.5, -(reduced[1:] ** 0.3)], -(reduced**0.3)], top=2, cluster_sizes=[0, 1]
        )
