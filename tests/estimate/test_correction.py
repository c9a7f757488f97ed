from itertools import permutations

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from toptwo_sym import fit
from toptwo_sym.estimate import (
    Frechet,
    correct_bias,
    disjoint_top_two,
    pi_hat,
    varpi,
    weighted_pi_hat,
)


@given(st.floats(0, 1))
def test_correction_against_the_definitions(rho0):
    def upsilon(y):
        return rho0 * mpmath.gamma(y + 2) + (1 - mpmath.mpf(rho0)) * mpmath.gamma(y + 1)

    def pi(y):
        return 1 / y - mpmath.diff(upsilon, y) / upsilon(y) + rho0 / 2 - mpmath.euler

    with mpmath.workdps(30):
        root = mpmath.findroot(pi, 1)
        expected = float(3 / root), float(5 * mpmath.cbrt(upsilon(root) / 2))
    law = correct_bias(Frechet(3.0, 5.0), rho0)
    assert varpi(rho0) == pytest.approx(float(root), rel=1e-14, abs=0)
    assert varpi([rho0, 1])[0] == varpi(rho0)
    assert (law.shape, law.scale) == pytest.approx(expected, rel=1e-14, abs=0)


def test_the_edges_are_exact():
    assert varpi(0) == varpi(1) == 1
    assert correct_bias(Frechet(0.3, 7.0), 1) == Frechet(0.3, 7.0)


def share_of_single_exceedances(blocks, originals):
    return np.mean(
        [(blocks[j] > blocks[i].max()).sum() == 1 for i, j in permutations(originals, 2) if i != j]
    )


@given(st.lists(st.integers(-3, 9), min_size=12, max_size=50), st.integers(2, 6))
def test_pi_hat_against_its_definition(values, size):
    blocks = np.reshape(values[: len(values) // size * size], (-1, size))
    expected = 4 * share_of_single_exceedances(blocks, range(len(blocks)))
    assert pi_hat(values, size) == pytest.approx(expected, rel=1e-14)


@given(st.integers(0, 2**32))
def test_copies_of_one_block_form_no_pair(seed):
    rng = np.random.default_rng(seed)
    blocks, copies = rng.integers(0, 20, (8, 4)), rng.integers(0, 3, (2, 8))
    copies[:, :2] += 1
    expected = [4 * share_of_single_exceedances(blocks, np.arange(8).repeat(c)) for c in copies]
    found = weighted_pi_hat(disjoint_top_two(blocks.ravel(), 4), copies.astype(float))
    assert found == pytest.approx(expected, rel=1e-14)


def test_the_correction_removes_the_inconsistency():
    # max(Zₜ, Zₜ₋₁/2) has α = 1, ρ₀ = 1/2 and σ = r. The standard errors are below 0.01.
    noise = 1 / np.random.default_rng(0).exponential(size=4_000_001)
    series = np.maximum(noise[1:], noise[:-1] / 2)
    corrected, raw = fit(series, 100), fit(series, 100, rho0=1)
    assert corrected.rho0 == pytest.approx(0.5, abs=0.03)
    assert (corrected.shape, corrected.scale / 100) == pytest.approx((1, 1), abs=0.03)
    assert raw.shape < 0.97
    assert raw.scale > 120
