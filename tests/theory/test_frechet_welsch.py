import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from toptwo_sym import FrechetWelsch, InputError, PrecisionError
from toptwo_sym.theory import NoMoment

RHOS = ["iid", "linear:0", "linear:0.4", "power:2.5", "kink:0.6"]
RHOS += ["(1 - eta)*(1 + eta/4)/2", "Min(0.6 - eta/5, 0.8*(1 - eta))"]
SIZE = 40_000


@pytest.fixture(params=RHOS)
def law(request):
    return FrechetWelsch(request.param, alpha=3, scale=2)


def assert_share(events, chance):
    assert abs(events.mean() - chance) <= 4.5 * np.sqrt(chance * (1 - chance) / SIZE) + 1e-12


def test_against_its_samples(law):
    x, y = law.rvs(SIZE, random_state=1).T
    for a, b in [(2, 1.5), (3, 2.5), (2, 3), (np.inf, 2)]:
        assert_share((x <= a) & (y <= b), law.cdf(a, b))
    for ray in law.singular_part:
        on_ray = np.isclose(y / x, ray.slope, rtol=1e-9)
        assert_share(on_ray, ray.mass)
        assert stats.kstest(y[on_ray], law.largest.cdf).pvalue > 1e-4
    assert stats.kstest(x, law.largest.cdf).pvalue > 1e-4
    assert stats.kstest(y, law.second.cdf).pvalue > 1e-4


def test_the_density_and_the_rays_hold_all_mass(law):
    # Midpoints in log y and in (y/x)^α, with the kinks on the edges of cells.
    log_y, ratio = np.meshgrid(np.arange(-1.5, 8, 0.05), (np.arange(3000) + 0.5) / 3000)
    y = np.exp(log_y)
    x = y * ratio ** (-1 / 3)
    smooth = (law.pdf(x, y) * y * x / (3 * ratio)).sum() * 0.05 / 3000
    assert smooth + sum(ray.mass for ray in law.singular_part) == pytest.approx(1, abs=1e-5)


def test_the_density_is_the_mixed_derivative(law):
    x, y, step = 2.2, 2.0, 1e-4
    corners = law.cdf([[x + step], [x - step]], [y + step, y - step])
    assert law.pdf(x, y) == pytest.approx(np.diff(np.diff(corners).T).item() / 4e-8, abs=1e-6)


def test_expect(law):
    assert law.expect(lambda x, y: x / y**2) == pytest.approx(law.expect("X/Y^2"), rel=1e-6)
    assert law.expect("Y") == pytest.approx(law.second.mean())


@settings(max_examples=20, deadline=None, derandomize=True)
@given(st.floats(0, 1), st.floats(0.2, 20), st.floats(1e-12, 0.99))
def test_quantiles_invert_both_tails(rho0, alpha, chance):
    margin = FrechetWelsch(f"kink:{rho0:.3f}", alpha).second
    assert margin.cdf(margin.ppf(chance)) == pytest.approx(chance, rel=1e-9, abs=0)
    assert margin.sf(margin.isf(chance)) == pytest.approx(chance, rel=1e-9, abs=0)


def test_edges_and_shapes(law):
    points = [[0, 0], [-1, 2], [2, -1], [np.inf, np.inf], [1e-300, 1e-300], [np.nan, 1]]
    np.testing.assert_array_equal(law.cdf(points), [0, 0, 0, 1, 0, np.nan])
    np.testing.assert_array_equal(law.pdf(points), [0, 0, 0, 0, 0, np.nan])
    assert [law.rvs(size).shape for size in (None, 0, (3, 4))] == [(2,), (0, 2), (3, 4, 2)]
    for seed in (int, np.random.default_rng, np.random.RandomState):
        np.testing.assert_array_equal(law.rvs(3, seed(5)), law.rvs(3, seed(5)))


def test_infinite_means():
    law = FrechetWelsch("kink:0.5", alpha=1)
    assert law.second.mean() == np.inf
    assert FrechetWelsch("iid", alpha=1).second.mean() == pytest.approx(1)
    with pytest.raises(NoMoment):
        law.expect("X")
    for power in (1, 1.5):
        with pytest.raises(PrecisionError):
            law.expect(lambda x, y, power=power: x**power)


@pytest.mark.parametrize(
    "arguments",
    [{"alpha": 0}, {"alpha": np.nan}, {"alpha": [1, 2]}, {"scale": -1}, {"rho": "kink:2"}],
)
def test_bad_parameters(arguments):
    with pytest.raises(InputError):
        FrechetWelsch(**arguments)
