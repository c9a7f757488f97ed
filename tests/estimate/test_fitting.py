import dataclasses
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import toptwo_sym
from toptwo_sym import InputError
from toptwo_sym.estimate import (
    BLOCKS,
    ESTIMATORS,
    Frechet,
    Runs,
    bootstrap,
    correct_bias,
    fit,
    fit_all,
    fit_runs,
    newton,
    pi_hat,
    scan,
)
from toptwo_sym.kernels import kernel

NOISE = np.random.default_rng(0).random(3001) ** -0.5
SERIES = np.maximum(NOISE[1:], 0.8 * NOISE[:-1])


def parameters(law):
    return law.shape, law.scale


def test_the_package_exports_a_frozen_fit():
    result = toptwo_sym.fit(SERIES, 30)
    assert isinstance(result, toptwo_sym.Fit)
    assert {type(result.shape), type(result.scale), type(result.rho0)} == {float}
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.shape = 1


def test_estimating_loads_no_computer_algebra():
    code = "import sys, toptwo_sym.estimate; sys.exit('sympy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def test_fit_all_gives_the_numbers_of_fit():
    fits = fit_all(SERIES, 30, extremal_index=0.6)
    assert fits.rho0 == pi_hat(SERIES, 15) < 1
    for blocks in BLOCKS:
        raw = getattr(fits, f"raw_{blocks}")
        for law, arguments in [
            (raw, ("top-two", blocks, 1)),
            (correct_bias(raw, 0.3), ("top-two", blocks, 0.3)),
            (getattr(fits, f"top_two_{blocks}"), ("top-two", blocks)),
            (getattr(fits, f"max_{blocks}"), ("max", blocks)),
        ]:
            assert parameters(law) == parameters(fit(SERIES, 30, *arguments))
    assert parameters(fits.botw) == parameters(fit(SERIES, 30, "botw"))
    assert parameters(fits.botw) == (fits.top_two_sliding.shape, fits.max_sliding.scale)
    plain = fit(SERIES, 30, "all-block-maxima")
    rescaled = plain.shape, plain.scale * 0.6 ** (1 / plain.shape)
    assert parameters(fits.all_block_maxima) == rescaled
    assert parameters(fit(SERIES, 30, "all-block-maxima", extremal_index=0.6)) == rescaled


def test_rho0_comes_from_the_chosen_blocks_and_stops_at_one():
    assert fit(SERIES, 30, rho0_block_size=10).rho0 == pi_hat(SERIES, 10)
    assert fit_all(SERIES, 30, rho0_block_size=10).rho0 == pi_hat(SERIES, 10)
    spikes = np.ravel([[1, 2 + i] for i in range(20)])
    assert (pi_hat(spikes, 2), fit(spikes, 4).rho0) == (2, 1)


@pytest.mark.parametrize("estimator", ESTIMATORS)
@given(st.sampled_from(BLOCKS), st.integers(-100, 100))
def test_scale_equivariance(estimator, blocks, exponent):
    plain, scaled = (fit(SERIES * c, 30, estimator, blocks) for c in (1, 10.0**exponent))
    expected = plain.shape, plain.scale * 10.0**exponent
    assert parameters(scaled) == pytest.approx(expected, rel=1e-12, abs=0)


def test_return_levels_and_periods():
    law, periods = Frechet(3.0, 28.0), np.array([1.01, 2, 100, 1e15])
    levels = stats.invweibull.isf(1 / periods, 3, scale=28)
    assert law.return_level(periods) == pytest.approx(levels, rel=1e-13)
    assert law.return_period(levels) == pytest.approx(periods, rel=1e-13)
    assert type(law.return_level(100)) is type(law.return_period(100)) is float


@pytest.mark.parametrize("estimator", ESTIMATORS)
def test_truncation_is_explicit(estimator):
    series = np.concatenate((np.zeros(70), SERIES[:200]))
    options = {"rho0": 0.5} if estimator in ("top-two", "botw") else {}
    with pytest.raises(InputError, match="truncation constant"):
        fit(series, 30, estimator, **options)
    truncated = fit(series, 30, estimator, truncation=0.5, **options)
    assert truncated == fit(np.maximum(series, 0.5), 30, estimator, **options)


def test_every_container_meets_the_same_compiled_code():
    whole = np.round(SERIES * 100)
    unaligned = np.frombuffer(b"\0" + whole.tobytes(), offset=1)
    containers = [whole.tolist(), whole.astype(np.int32), whole.astype(np.float32), unaligned]
    containers += [whole.repeat(2)[::2], np.frombuffer(whole.tobytes()), whole.astype(">f8")]
    for container in containers:
        assert fit_all(container, np.int32(30)) == fit_all(whole, 30)
        assert fit_runs(Runs(container, container, container), "max").shape > 0
    bootstrap(whole, 30, draws=2)
    for compiled in (scan.scan_sliding, scan.scan_windows, newton.solve, newton.solve_draws):
        assert len(compiled.signatures) == 1


def test_a_pandas_series():
    pandas = pytest.importorskip("pandas")
    assert fit(pandas.Series(SERIES, index=range(3000, 0, -1)), 30) == fit(SERIES, 30)


def test_kernels_compile_where_nothing_can_be_cached():
    namespace = {}
    exec("def double(x): return 2 * x", namespace)  # noqa: S102 (no file, so no cache folder)
    assert kernel()(namespace["double"])(2) == 4


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: fit(SERIES, 30, "toptwo"), "did you mean 'top-two'"),
        (lambda: fit(SERIES, 30, blocks="slide"), "did you mean 'sliding'"),
        (lambda: fit(SERIES, 1), "at least 2"),
        (lambda: fit(SERIES, 2.5), "must be an integer"),
        (lambda: fit([], 2), "only 0 values"),
        (lambda: fit(SERIES, 3000), "at least two blocks"),
        (lambda: fit(SERIES, 2000, blocks="disjoint"), "at least two blocks"),
        (lambda: fit([1, 2, 3], 2), "too few blocks to estimate rho0"),
        (lambda: fit(np.ones(100), 10), "all top-two pairs are equal"),
        (lambda: fit([1, 2] * 50, 10, "max"), "all block maxima are equal"),
        (lambda: fit(np.ones(100), 10, "all-block-maxima"), "all block maxima are equal"),
        (lambda: fit([1, 2, np.nan, 4], 2, "all-block-maxima"), "NaN at index 2"),
        (lambda: fit(np.ma.masked_equal([1, 2, -999, 4], -999), 2), "NaN at index 2"),
        (lambda: fit(SERIES.reshape(2, -1), 30), "one-dimensional"),
        (lambda: fit(["a", "b"], 2), "real numbers"),
        (lambda: fit(SERIES + 1j, 30), "real numbers"),
        (lambda: fit(SERIES, 30, rho0=1.5), r"in \[0, 1\]"),
        (lambda: fit(SERIES, 30, rho0=np.nan), r"in \[0, 1\]"),
        (lambda: fit(SERIES, 30, rho0=[0.1, 0.2]), "one number"),
        (lambda: fit(SERIES, 30, "max", rho0=0.5), "takes no rho0"),
        (lambda: fit(SERIES, 30, rho0=1, rho0_block_size=5), "only where rho0 is estimated"),
        (lambda: fit(SERIES, 30, rho0_block_size=1), "rho0_block_size must be at least 2"),
        (lambda: fit(SERIES, 30, truncation=0), "positive and finite"),
        (lambda: fit(SERIES, 30, extremal_index=0.5), "only to the all-block-maxima"),
        (lambda: fit(SERIES, 30, "all-block-maxima", extremal_index=2), r"in \(0, 1\]"),
        (lambda: fit(SERIES, 30).return_level(1), "more than 1 block"),
        (lambda: fit(SERIES, 30).return_period(-1), "must be positive"),
    ],
)
def test_bad_input(call, cause):
    with pytest.raises(InputError, match=cause) as error:
        call()
    assert "\n" not in str(error.value)


@pytest.mark.parametrize("spelling", ["%d %b %Y", "%B %d, %Y", "%Y/%m/%d", "%d.%m.%Y"])
def test_absent_days_are_seen_under_any_spelling_of_the_dates(spelling):
    import pandas as pd

    days = pd.date_range("1950-01-01", periods=len(SERIES) + 40).strftime(spelling)
    assert fit(pd.Series(SERIES, days[:-40]), 30) == fit(SERIES, 30)
    with pytest.raises(InputError, match="has gaps"):
        fit(pd.Series(SERIES, days.delete(range(100, 140))), 30)
