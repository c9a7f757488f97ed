"""Margins and seasons against SciPy's laws and brute force. Statistical tests are at level 1e-6."""

import numpy as np
import pytest
from scipy import stats

from toptwo_sym.errors import InputError
from toptwo_sym.processes import Margin, parse_process

Z = stats.norm.isf(1e-6 / 2)


@pytest.mark.parametrize("xi", [-1, -0.25, 0, 1e-300, 1e-12, 1 / 3, 2])
def test_the_margin_is_generalised_pareto_times_the_season(xi):
    pareto = parse_process("pareto").sample(10, seed=1)
    expected = stats.genpareto.isf(1 / pareto, xi)
    assert Margin(xi).apply(pareto, 4) == pytest.approx(expected)
    factors = [1.5, 1, 0.5, 1] * 2 + [1.5, 1]
    assert Margin(xi, 0.5).apply(pareto, 4) == pytest.approx(expected * factors)


@pytest.mark.parametrize("size", [6, 30])
@pytest.mark.parametrize("model", ["pareto", "frechet", "armax:0.8", "ar:0.8", "ar-xtremes:0.5"])
def test_the_return_level_is_exceeded_once_a_period(model, size):
    process = parse_process(model)
    pareto = process.sample(1_800_000, seed=2).reshape(-1, 60)[:, :size].ravel()
    for margin in (Margin(1 / 3, 0.9), Margin(0, 0.5), Margin(-0.25, 0.5), Margin(-0.25)):
        maxima = margin.apply(pareto, size).reshape(-1, size).max(axis=1)
        for period in (2, 20):
            share = np.mean(maxima > margin.return_level(process, period, size))
            assert abs(share - 1 / period) < Z * np.sqrt((period - 1) / period**2 / len(maxima))


@pytest.mark.parametrize("model", ["pareto", "armax:0.5", "ar:0.5"])
def test_a_faint_season_changes_nothing(model):
    process = parse_process(model)
    expected = stats.genpareto.isf(1 / process.return_level(100, 365), -0.25)
    assert Margin(-0.25, 1e-12).return_level(process, 100, 365) == pytest.approx(expected)


@pytest.mark.parametrize("xi", [-0.5, 0, 0.7])
def test_maxima_of_gev_values_have_their_known_law(xi):
    expected = stats.genpareto.isf(1 / 50, xi), 50**xi, xi
    assert Margin(xi).gev(parse_process("frechet"), 50) == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: Margin(5), "xi must be from"),
        (lambda: Margin(0, 1), "season must be from"),
        (lambda: Margin(0, 0.5).return_level(parse_process("mori:iid"), 10, 10), "no season"),
    ],
)
def test_bad_input_is_named(call, cause):
    with pytest.raises(InputError, match=cause):
        call()
