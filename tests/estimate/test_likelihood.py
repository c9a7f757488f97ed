from itertools import combinations
from math import comb

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats

from toptwo_sym import InputError
from toptwo_sym.estimate import Runs, fit_all_block_maxima, fit_max, fit_top_two


def assert_solves_the_score_equation(law, weights, *columns):
    """Hold a fit against (3.3), or its max-only form for one column, in 60-digit arithmetic."""
    with mpmath.workdps(60):
        total = mpmath.fsum(weights)
        logs = [[mpmath.log(float(value)) for value in column] for column in columns]
        centre = sum(mpmath.fdot(weights, column) for column in logs) / total / len(columns)

        def powers(shape):
            return [w * mpmath.exp(-shape * log) for w, log in zip(weights, logs[-1], strict=True)]

        def score(shape):
            terms = powers(shape)
            return 1 / shape + mpmath.fdot(terms, logs[-1]) / mpmath.fsum(terms) - centre

        shape = mpmath.mpf(law.shape)
        assert score(shape * (1 - 1e-12)) > 0 > score(shape * (1 + 1e-12))
        scale = (len(columns) * total / mpmath.fsum(powers(shape))) ** (1 / shape)
        assert abs(law.scale / scale - 1) < 1e-12


def check_both_fits(largest, second, weight):
    runs = Runs(*map(np.array, (largest, second, weight)))
    weights = [float(w) for w in weight]
    assert_solves_the_score_equation(fit_top_two(runs), weights, largest, second)
    assert_solves_the_score_equation(fit_max(runs), weights, largest)


@given(
    st.integers(0, 2**32),
    st.integers(2, 80),
    st.sampled_from([0.05, 1, 4, 100, 1e9]),
    st.sampled_from([1e-100, 1, 1e100]),
)
def test_roots_are_right_to_twelve_digits(seed, size, shape, scale):
    rng = np.random.default_rng(seed)
    largest, second = scale * rng.exponential(size=(2, size)).cumsum(axis=0) ** (-1 / shape)
    check_both_fits(largest, second, rng.integers(1, 400, size))


@pytest.mark.parametrize(
    ("largest", "second", "weight"),
    [
        ([2, 3, 9], [1, 1, 1], [1, 1, 1]),
        ([2, 3], [2, 3], [1, 1]),
        ([1, 1 + 2**-52], [1, 1], [1, 1]),
        ([1, 2], [1, 2], [1, 1e15]),
        ([1, 2], [1, 2], [1e15, 1]),
        ([1e-9, 5, 5.001, 5.002], [1e-30, 5, 5, 5.001], [1, 1e6, 1e6, 1e6]),
        ([1e-200, 1, 1e200], [1e-201, 0.5, 1e150], [1, 1, 1]),
    ],
)
def test_hard_samples(largest, second, weight):
    check_both_fits(largest, second, weight)


def test_top_two_maximises_the_likelihood():
    x, y = 3 * np.random.default_rng(0).exponential(size=(2, 50)).cumsum(axis=0) ** -0.5

    def loss(point):
        alpha, sigma = np.exp(point)
        terms = 2 * np.log(alpha * sigma**alpha) - (alpha + 1) * np.log(x * y)
        return -np.sum(terms - (sigma / y) ** alpha)

    best = optimize.minimize(loss, [0, 0], method="Nelder-Mead", options={"xatol": 1e-9})
    law = fit_top_two(Runs(x, y, np.ones(50)))
    assert (law.shape, law.scale) == pytest.approx(np.exp(best.x), rel=1e-6)


def test_max_agrees_with_scipy():
    maxima = stats.invweibull.rvs(3, scale=20, size=80, random_state=0)
    shape, _, scale = stats.invweibull.fit(maxima, floc=0)
    law = fit_max(Runs(maxima, maxima, np.ones(80)))
    assert (law.shape, law.scale) == pytest.approx((shape, scale), rel=1e-4)  # SciPy's tolerance


@given(st.integers(0, 2**32), st.integers(2, 7))
def test_all_block_maxima_is_the_fit_to_every_subset(seed, size):
    rng = np.random.default_rng(seed)
    series = rng.permutation([*rng.integers(1, 6, 7), 7, 8, -1])
    maxima = [max(subset) for subset in combinations(series, size)]
    assert_solves_the_score_equation(fit_all_block_maxima(series, size), [1] * len(maxima), maxima)


@pytest.mark.parametrize("size", [3, 100, 700])
def test_all_block_maxima_where_the_binomials_overflow(size):
    series = np.sort(np.random.default_rng(size).pareto(2, 1500))[::-1]
    weights = [comb(1500 - i, size - 1) for i in range(1, 1502 - size)]
    law = fit_all_block_maxima(series, size)
    assert_solves_the_score_equation(law, weights, series[: len(weights)])


@pytest.mark.parametrize(
    ("columns", "cause"),
    [
        (([], [], []), "no blocks"),
        (([2], [1], [1]), "at least two blocks"),
        (([2, 2], [1, 1], [1, 1]), "all top-two pairs are equal"),
        (([2, 3], [1], [1, 1]), "one length"),
        (([2, 3], [1, 4], [1, 1]), "above its largest"),
        (([2, 3], [1, 0], [1, 1]), "must be positive"),
        (([2, np.inf], [1, 2], [1, 1]), "infinite"),
        (([2, np.nan], [1, 2], [1, 1]), "NaN"),
        (([2, 3], [1, 2], [1, 0]), "weights must be positive"),
    ],
)
def test_bad_samples(columns, cause):
    with pytest.raises(InputError, match=cause):
        fit_top_two(Runs(*map(np.array, columns)))
