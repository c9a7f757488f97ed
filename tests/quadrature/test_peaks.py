"""A peak is resolved or refused. The true means come from QUADPACK, which is told its place."""

import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import quad

from toptwo_sym import PrecisionError
from toptwo_sym.errors import PeakError
from toptwo_sym.theory import cov_disjoint, cov_sliding, expectation

SHAPES = {
    "exp(-T^2/2)": lambda t: math.exp(-t * t / 2),
    "1/(1 + T^2)^3": lambda t: (1 + t * t) ** -3,
    "(tanh(T + 2) - tanh(T - 2))": lambda t: math.tanh(t + 2) - math.tanh(t - 2),
}
# The density of each variable times the mean of Y/X given it, for independence and α = 1.
WEIGHTS = {
    "Y": lambda y: math.exp(-1 / y) / y**3 / 2,
    "X/Y": lambda ratio: ratio**-3,
    "X": lambda x: quad(lambda y: math.exp(-1 / y) / y, 0, x, epsrel=1e-12)[0] / x**3,
}


def true_mean(shape, variable, place, width):
    start = 1 if variable == "X/Y" else 0.02

    def integrand(value):
        return SHAPES[shape]((value - place) / width) * WEIGHTS[variable](value)

    cuts = [place + width * k for k in (-300, -30, -5, 0, 5, 30)]
    cuts = [cut for cut in cuts if cut > start]
    return quad(integrand, start, place + 300 * width, points=cuts, epsabs=0, limit=200)[0]


@settings(max_examples=12, deadline=None, derandomize=True)
@given(
    st.sampled_from(list(SHAPES)),
    st.sampled_from(list(WEIGHTS)),
    st.sampled_from([1.5, 2.25, 7]),
    st.sampled_from([1e-5, 0.01, 0.1, 0.3, 1]),
)
def test_no_digit_is_wrong(shape, variable, place, width):
    peak = shape.replace("T", f"(({variable} - {place})/{width:.5f})")
    try:
        mean = expectation(f"{peak}*Y/X", digits=4)
    except PrecisionError:
        assert width < place / 3
    else:
        assert float(mean) == pytest.approx(true_mean(shape, variable, place, width), rel=6e-4)


@pytest.mark.parametrize(
    "function",
    [
        "exp(-(1000*(X - Y - 2))^2)",
        "(erf(10^6*(Y - 2)) - erf(10^6*(Y - 2) - 1))*Y/X",
        "(1 - exp(-(10^4*(X/Y - 3))^4))*Y/(X + Y)",
        "Y/(X + Y) + exp(-(10^3*(X - 5))^2)/(1 + Y)/100",
        "exp(5000*cos(log(Y) - 1) - 5000)*Y/X",
        "exp(-1000*Y)*exp(-9000/Y)*exp(6000)*Y/X",
        "(4*Y/(1 + Y)^2)^1000*Y/X",
        "exp(-(log(Y) - 40)^2*9)*Y^3/X",
        "10^-30*Y/X/(10^-20 + (Y - 2)^2)^2 + Y/(X + Y)",
        "10^-20*Y/X/log(Y/2)^2 + Y/(X + Y)",
    ],
)
def test_a_narrow_part_is_named(function):
    with pytest.raises(PeakError, match="narrow peak, step or pole near X = "):
        expectation(function, digits=6)


def test_a_peak_on_a_ray_is_named():
    with pytest.raises(PeakError, match=r"X = 2\.[45], Y = 2\.[45]"):
        expectation("exp(-(1000*(X + Y - 5))^2)", "linear:0", digits=3)


@pytest.mark.parametrize("covariance", [cov_disjoint, cov_sliding])
def test_a_covariance_does_not_pass_over_a_peak(covariance):
    with pytest.raises(PeakError, match=r"X = 5\.0"):
        covariance("1/(1 + X) + exp(-(10^4*(X - 5))^2)", "log(Y)", digits=6)


def test_a_low_jump_is_named():
    with pytest.raises(PeakError, match=r"X = (0\.9|1\.0)"):
        cov_disjoint("1/(1 + X) + 10^-14*atan(1/(X - 1))", "log(X)", digits=20)


def test_a_mean_of_one_statistic_is_found_by_balls():
    """So narrow a normal density leaves the density of X at its place."""
    mean = expectation("exp(-((X - 5)*10^4)^2/2)*10^4/sqrt(2*pi)", digits=8)
    assert float(mean) == pytest.approx(math.exp(-1 / 5) / 25, rel=1e-7)


@pytest.mark.parametrize(
    ("function", "mean"),
    [
        ("exp(-X^-alpha - Y^-alpha)", 1 / 6),
        ("(Y/X)^alpha*log(1 - exp(-Y^-alpha))", -0.5 * (2 - math.pi**2 / 6)),
        ("log(X^alpha - Y^alpha) - log(X^alpha)", -1),
    ],
)
@pytest.mark.parametrize("alpha", ["0.05", 3])
def test_smooth_functions_keep_their_digits(function, mean, alpha):
    assert float(expectation(function, alpha=alpha, digits=10)) == pytest.approx(mean, rel=1e-9)
