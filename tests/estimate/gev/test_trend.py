import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import minimize
from scipy.stats import genextreme

from toptwo_sym import InputError
from toptwo_sym.estimate.gev import fit_gev_trend

TIMES = np.arange(60.0)
MAXIMA = np.random.default_rng(3).gumbel(10 + 0.05 * TIMES, 2)


@pytest.mark.parametrize(
    ("top", "location", "slope", "scale", "xi", "total"),
    [
        (1, 96.981, 0.5644, 14.584, -0.0274, -216.0626),
        (5, 104.226, 0.4583, 12.290, -0.0372, -704.7603),
    ],
)
def test_venice_under_independence(shared, top, location, slope, scale, xi, total):
    table = pd.read_csv(shared("data/venice.csv"), index_col="Year")
    fit = fit_gev_trend(table, table.index - 1930, top=top, cluster_sizes=[1], at=0)
    assert (fit.location, fit.scale) == pytest.approx((location, scale), abs=1e-3)
    assert (*fit.slopes, fit.xi, fit.log_likelihood) == pytest.approx((slope, xi, total), abs=1e-4)


def test_two_covariates_agree_with_scipy():
    covariates = np.column_stack([TIMES / 60, np.sin(TIMES)])

    def loss(point):
        return -genextreme.logpdf(
            MAXIMA, -point[4], point[0] + covariates @ point[1:3], point[3]
        ).sum()

    best = minimize(
        loss, [10, 3, 0, 2, 0.01], method="Nelder-Mead", options={"xatol": 1e-6, "maxiter": 5000}
    ).x
    fit = fit_gev_trend(MAXIMA, covariates, at=[0, 0])
    assert [fit.location, *fit.slopes, fit.scale, fit.xi] == pytest.approx(best, abs=1e-3)


@settings(max_examples=10, deadline=None, derandomize=True)
@given(st.floats(-50, 50), st.floats(-100, 200))
def test_an_added_line_moves_the_slope_and_the_interval(added, at):
    plain = fit_gev_trend(MAXIMA, TIMES, at=at)
    tilted = fit_gev_trend(MAXIMA + added * TIMES, TIMES, at=at)
    assert tilted.slopes[0] == pytest.approx(plain.slopes[0] + added, abs=1e-5)
    assert tilted.conf_int() == pytest.approx(np.add(plain.conf_int(), added * at), abs=0.01)


def test_cluster_sizes_are_those_of_the_series_without_its_trend():
    noise = np.random.default_rng(4).exponential(size=(200, 100))
    series = (np.repeat(noise, 2, axis=1) + 0.2 * np.arange(200)[:, None]).ravel()
    fit = fit_gev_trend(series, np.arange(200), 200, top=3)
    assert fit.cluster_sizes == pytest.approx((0, 1), abs=0.2)
    assert fit.slopes[0] == pytest.approx(0.2, abs=0.005)


def test_a_chosen_m_takes_the_interval_of_the_maxima():
    table = np.sort(np.random.default_rng(8).exponential(size=(60, 365)))[:, -10:]
    table += 0.02 * TIMES[:, None]
    chosen, alone = fit_gev_trend(table, TIMES), fit_gev_trend(table, TIMES, top=1)
    assert chosen.top > 1 and chosen.conf_int() == alone.conf_int()
    assert np.transpose(chosen.conf_int([10, 100]))[1] == pytest.approx(chosen.conf_int(100))


def test_intervals_widen_away_from_the_middle_and_invert_each_other():
    fits = [fit_gev_trend(MAXIMA, TIMES, at=at) for at in (29.5, None, 200)]
    assert fits[1].at == (59,)
    assert np.diff([np.ptp(fit.conf_int(10)) for fit in fits]).min() > 0.1
    assert np.diff([fit.covariance[0, 0] for fit in fits]).min() > 0
    shortest, longest = fits[1].period_conf_int(18)
    assert [fits[1].conf_int(shortest)[1], fits[1].conf_int(longest)[0]] == pytest.approx([18, 18])


@pytest.mark.parametrize(
    ("covariate", "at", "message"),
    [
        (TIMES[1:], None, "each of the 60 blocks"),
        (np.ones(60), None, "constant"),
        (np.column_stack([TIMES, 2 * TIMES]), None, "follows from the others"),
        (np.where(TIMES == 3, np.nan, TIMES), None, "finite"),
        (TIMES, [1, 2], "one finite number for each"),
    ],
)
def test_a_bad_covariate_is_refused(covariate, at, message):
    with pytest.raises(InputError, match=message):
        fit_gev_trend(MAXIMA, covariate, at=at)
