"""The limit law of the estimators of a return level."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from toptwo_sym import study, theory
from toptwo_sym.theory import IidModel, MoriModel, finite_bias, floats


@pytest.mark.parametrize(
    ("estimator", "variance"), [("top-two", 14.594), ("max", 14.401), ("botw", 13.220)]
)
def test_return_level_variances(estimator, variance):
    assert floats("return-level-variance", "kink:0.5", estimator=estimator) == pytest.approx(
        variance, abs=5e-4
    )


def test_nothing_improves_on_the_true_likelihood():
    assert theory.evaluate("best-weights", blocks="disjoint") == [1, 1]


@settings(max_examples=10)
@given(st.sampled_from(["linear", "power", "kink"]), st.floats(2, 1e4))
def test_the_best_mix_is_best(family, period):
    variance = {
        name: floats(
            "return-level-variance", family, rho0=[0, 0.1, 0.5, 1], period=period, estimator=name
        )
        for name in ("top-two", "max", "botw", "blend", "best")
    }
    assert np.all(variance["best"] <= np.min(list(variance.values()), axis=0) + 1e-9)
    assert np.all(variance["blend"] <= np.minimum(variance["top-two"], variance["max"]) + 1e-9)


@pytest.mark.parametrize(
    ("name", "model"), [("pareto", IidModel(1)), ("mori:kink:0.6", MoriModel("kink:0.6"))]
)
def test_return_level_bias_is_the_slope_of_the_exact_one(name, model):
    size, process = 10_000, study.Setting(name, 2, 10).process
    shape = 1 + finite_bias(model, size)[0]
    scale = process.scale(size) * (1 + finite_bias(model, size, "max")[1])
    botw = np.log(scale) - np.log(-np.log(0.99)) / shape - np.log(process.return_level(100, size))
    derived = model.floats("return-level-abias-{}", block_size=size, estimator="botw")
    assert botw == pytest.approx(derived, rel=10 / size)
