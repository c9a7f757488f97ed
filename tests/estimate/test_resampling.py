from itertools import permutations

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from toptwo_sym import InputError
from toptwo_sym.estimate import (
    BLOCKS,
    Runs,
    Stretches,
    bootstrap,
    fit,
    fit_runs,
    resample,
    resampling,
    sliding_top_two,
)


def clustered(rng, length):
    noise = rng.exponential(size=length + 1) ** (-1 / 3)
    return np.maximum(noise[1:], 0.8 * noise[:-1])


SERIES = clustered(np.random.default_rng(0), 253)


def plain_fit(pieces, drawn, estimator, blocks, rho0):
    """Fit the drawn stretches with r = 10 and r′ = 5, one window at a time."""
    windows = [
        np.sort(np.roll(pieces[i], -start)[:10])
        for i in drawn
        for start in range(len(pieces[i]) if blocks == "sliding" else 1)
    ]
    if rho0 is None and estimator != "max":
        small = [(i, start) for i in drawn for start in range(0, len(pieces[i]) - 4, 5)]
        singles = [
            (pieces[j][b : b + 5] > pieces[i][a : a + 5].max()).sum() == 1
            for (i, a), (j, b) in permutations(small, 2)
            if (i, a) != (j, b)
        ]
        rho0 = min(4 * np.mean(singles), 1)
    second, largest = np.transpose(windows)[-2:]
    return fit_runs(Runs(largest, second, np.ones(len(windows))), estimator, rho0)


@pytest.mark.parametrize("blocks", BLOCKS)
@pytest.mark.parametrize(
    ("estimator", "rho0"), [("top-two", None), ("top-two", 0.4), ("max", None), ("botw", None)]
)
def test_draws_equal_plain_fits_to_the_resampled_stretches(estimator, blocks, rho0):
    result = bootstrap(SERIES, 10, estimator, blocks, rho0, draws=4, seed=1)
    sliding = blocks == "sliding"
    pieces = np.split(SERIES, range(20, 240, 20)) if sliding else SERIES[:250].reshape(25, 10)
    drawn = np.random.default_rng(1).integers(len(pieces), size=(4, len(pieces)))
    centre, *draws = (
        plain_fit(pieces, row, estimator, blocks, rho0) for row in [range(len(pieces)), *drawn]
    )
    assert result.estimate == fit(SERIES, 10, estimator, blocks, rho0)
    for name in ("shape", "scale"):
        assert getattr(result.centre, name) == pytest.approx(getattr(centre, name), rel=1e-12)
        expected = [getattr(draw, name) for draw in draws]
        assert getattr(result.draws, name) == pytest.approx(expected, rel=1e-12)
    if estimator == "max" or rho0:
        assert result.rho0_draws is None
    else:
        assert result.rho0_draws == pytest.approx([draw.rho0 for draw in draws], rel=1e-12)


def test_the_basic_interval_reflects_the_errors_about_the_estimate():
    result = bootstrap(SERIES, 10, draws=101, seed=0)
    errors = np.sort(result.draws.return_level(50)) - result.centre.return_level(50)
    expected = result.estimate.return_level(50) - errors[[95, 5]]
    limits = result.conf_int(lambda law: law.return_level(50), 0.9, method="basic")
    assert limits == pytest.approx(expected)


def test_the_seed_alone_decides_the_draws(monkeypatch):
    first = bootstrap(SERIES, 10, draws=50, seed=3).draws.shape
    monkeypatch.setattr(resampling, "BATCH", 170)
    again = bootstrap(SERIES, 10, draws=50, seed=np.random.default_rng(3)).draws.shape
    assert_array_equal(first, again)
    assert (first != bootstrap(SERIES, 10, draws=50, seed=4).draws.shape).all()


@pytest.mark.parametrize("blocks", BLOCKS)
def test_the_spread_of_the_draws_is_that_of_the_estimator(blocks):
    # The ratio has a Monte Carlo error of about 0.02; the rest allows for k = 200 being finite.
    rng = np.random.default_rng(0)
    fits = [fit(clustered(rng, 8000), 40, blocks=blocks) for _ in range(1500)]
    results = [
        bootstrap(clustered(rng, 8000), 40, blocks=blocks, draws=100, seed=rng) for _ in range(60)
    ]
    for name in ("shape", "scale"):
        spread = np.mean([result.errors(name).std() for result in results])
        assert spread == pytest.approx(np.std([getattr(law, name) for law in fits]), rel=0.1)


def test_truncation_reaches_the_draws():
    series = np.concatenate((np.zeros(30), SERIES))
    truncated = bootstrap(series, 10, rho0=0.5, truncation=0.2, draws=9, seed=0)
    raised = bootstrap(np.maximum(series, 0.2), 10, rho0=0.5, draws=9, seed=0)
    assert truncated.draws.scale == pytest.approx(raised.draws.scale, rel=1e-12)


RUNS = sliding_top_two([1, 2, 3, 4], 2)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: bootstrap(SERIES, 100), "at least 400 values"),
        (lambda: bootstrap(SERIES, 100, "max", "disjoint", seed=0), "too few distinct blocks"),
        (lambda: bootstrap(SERIES, 10, "all-block-maxima"), "no block bootstrap"),
        (lambda: bootstrap(SERIES, 10, draws=0), "draws must be at least 2"),
        (lambda: bootstrap(SERIES, 10, seed=-1), "seed must be"),
        (lambda: bootstrap(SERIES, 10, rho0_block_size=21), "stretch of 20 values"),
        (lambda: bootstrap(SERIES, 10, draws=5).conf_int(level=95), r"in \(0, 1\)"),
        (lambda: bootstrap(SERIES, 10, draws=5).conf_int(method="basi"), "did you mean 'basic'"),
        (lambda: bootstrap(SERIES, 10, draws=5).conf_int("shap"), "did you mean 'shape'"),
        (lambda: Stretches(RUNS, [0, 1, 2], 2), "a stretch from 0 to 1"),
        (lambda: resample(fit(SERIES, 10), Stretches.of([RUNS])), "at least two stretches"),
        (
            lambda: resample(fit(SERIES, 10), Stretches.of([RUNS] * 2), Stretches.of([RUNS] * 3)),
            "same stretches",
        ),
    ],
)
def test_bad_input(call, cause):
    with pytest.raises(InputError, match=cause):
        call()
