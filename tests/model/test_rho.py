import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from toptwo_sym import InputError, theory
from toptwo_sym.model import parse_rho

GRID = np.linspace(0, 1, 41)


@given(st.sampled_from(["linear", "power", "kink"]), st.integers(1, 99))
def test_families_lie_between_linear_and_kink(family, percent):
    rho0 = percent / 100
    rho = parse_rho(f"power:100/{percent}" if family == "power" else f"{family}:{rho0}")
    assert float(rho.rho0) == rho0
    assert np.all(rho.values(GRID) >= rho0 * (1 - GRID) - 1e-15)
    assert np.all(rho.values(GRID) <= np.minimum(rho0, 1 - GRID) + 1e-15)
    assert parse_rho(rho.name) == rho


@pytest.mark.parametrize(
    ("formula", "member"),
    [
        ("min(0.6, 1 − η)", "kink:0.6"),
        ("Piecewise((0.6, eta < 0.4), (1 - eta, True))", "kink:0.6"),
        ("(1.6 - eta - Abs(eta - 0.4))/2", "kink:0.6"),
        ("(1 - eta^2.5)/2.5", "power:2.5"),
        ("1 - eta", "iid"),
        ("0", "linear:0"),
    ],
)
def test_a_formula_gives_the_values_of_its_family(formula, member):
    assert theory.evaluate("sigma", formula, digits=20) == theory.evaluate(
        "sigma", member, digits=20
    )


@pytest.mark.parametrize(
    ("spec", "lack"),
    [
        ("(1 - eta)^2", "concave"),
        ("Max(0.5 - eta, 0.2*(1 - eta))", "concave"),
        ("Piecewise((0.5, eta < 0.3), (0.1*(1 - eta), True))", "continuous"),
        ("eta*(1 - eta)", "nonincreasing"),
        ("1 - eta^2", "at most 1 - eta"),
        ("0.5", "at most 1 - eta"),
        ("0.5*(1 - eta) + 1e-40", "at most 1 - eta"),
        ("0.5 - eta", "nonnegative"),
        ("sqrt(eta - 0.5)", "real and finite"),
        ("linear:1.5", "at most 1 - eta"),
        ("linear:-0.1", "nonnegative"),
        ("power:0.4", "concave"),
        ("kink:2", "at most 1"),
        ("knik:0.5", "did you mean 'kink'"),
        ("kink", "needs its parameter"),
        ("kink:x", "must be a number"),
        ("1 - x", "unknown symbol"),
    ],
)
def test_the_error_names_what_is_lacking(spec, lack):
    with pytest.raises(InputError, match=lack):
        parse_rho(spec)
