import numpy as np
import pytest
from scipy.stats import binom

from toptwo_sym import InputError
from toptwo_sym.analysis.frechet_test import FrechetTest, frechet_test
from toptwo_sym.estimate import Runs
from toptwo_sym.processes import frechet_welsch


def blocks(largest, second):
    return Runs(np.asarray(largest, float), np.asarray(second, float), np.ones(len(largest)))


def results(records, count, rho, margin=lambda x: x):
    draws = margin(np.reshape(frechet_welsch(records * count, rho, seed=7), (2, records, count)))
    return [frechet_test(blocks(*pair)) for pair in zip(*draws, strict=True)]


@pytest.mark.parametrize(
    ("count", "rho"), [(10, "iid"), (50, "iid"), (30, "power:1.5"), (80, "kink:0.3")]
)
def test_each_side_rejects_a_true_model_in_one_record_of_forty(count, rho):
    found = [it.direction for it in results(1500, count, rho) if it.rejected]
    low, high = binom.interval(0.999, 1500, 0.025)
    assert low <= found.count("lighter") <= high and low <= found.count("heavier") <= high


@pytest.mark.parametrize(
    ("margin", "direction", "levels"),
    [
        (lambda x: 1 - (365 * x) ** -0.25, "lighter", "too high"),
        (lambda x: (365 * x) ** (1 / 3) + 20, "heavier", "too low"),
    ],
)
def test_other_gev_laws_are_rejected_on_their_side(margin, direction, levels):
    rejected = [it for it in results(100, 100, "iid", margin) if it.rejected]
    assert len(rejected) > 85
    assert all(it.direction == direction and levels in it.warning for it in rejected)


@pytest.mark.parametrize("digits", [15, 1])
def test_powers_units_and_the_order_of_blocks_change_nothing(digits):
    pairs = np.round(frechet_welsch(40, "kink:0.7", 3, seed=0), digits)
    expected = frechet_test(blocks(*pairs)).statistic
    for changed in (pairs**0.125, 1e-200 * pairs**8, pairs[:, ::-1]):
        assert frechet_test(blocks(*changed)).statistic == pytest.approx(expected, abs=1e-9)


def test_the_verdict_follows_the_two_sided_p_value():
    kept = FrechetTest(-1.95)
    assert not kept.rejected and not kept.warning
    assert FrechetTest(2.575829).to_dict() == {
        "statistic": 2.575829,
        "p_value": pytest.approx(0.01, rel=1e-5),
        "rejected": True,
        "direction": "heavier",
    }


@pytest.mark.parametrize(
    ("sample", "message"),
    [
        (blocks(range(2, 11), range(1, 10)), "10 disjoint blocks"),
        (Runs(np.arange(2.0, 14), np.ones(12), np.full(12, 2.0)), "disjoint blocks"),
        (blocks(range(1, 13), range(12)), "positive"),
        (blocks([np.nan, *range(2, 13)], np.ones(12)), "positive"),
        (blocks(np.full(12, 20), range(1, 13)), "all block maxima are equal"),
    ],
)
def test_samples_that_cannot_be_tested_are_refused(sample, message):
    with pytest.raises(InputError, match=message):
        frechet_test(sample)
