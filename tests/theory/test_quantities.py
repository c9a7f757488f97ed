"""One generic test for each pair of ways to get a value."""

from decimal import Decimal

import numpy as np
import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

from toptwo_sym import theory
from toptwo_sym.model.symbols import varpi

GENERIC = {"alpha": "1.7", "tau_bar": "0.3", "at": "0.8", "order": 2}
NEAR_ONE = "0.999999999999"


def rho_for(name, rho):
    return "iid" if theory.QUANTITIES[name].iid_only else rho


def flat(value):
    return np.ravel(np.array(value, dtype=object))


@pytest.mark.parametrize("name", theory.QUANTITIES)
def test_every_quantity_agrees_by_quadrature_and_in_floats(name):
    rho = rho_for(name, "kink:0.6")
    derived = theory.evaluate(name, rho, digits=12, **GENERIC)
    assert theory.evaluate(name, rho, digits=12, route="quadrature", **GENERIC) == derived
    np.testing.assert_allclose(theory.floats(name, rho, **GENERIC), np.array(derived, float), 1e-11)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "rho", "options"),
    [
        ("joint-covariance", "linear:0", {"alpha": "0.01"}),
        ("joint-covariance", "iid", {"alpha": "100", "blocks": "disjoint"}),
        ("joint-covariance", f"kink:{NEAR_ONE}", {"blocks": "disjoint"}),
        ("covariance", "power:3.3", {}),
        ("covariance", "min(0.3, cos(pi*eta/2)/2)", {}),
        ("covariance", "iid", {"estimator": "all-block-maxima"}),
        ("lambda2", "iid", {"tau_bar": "0", "estimator": "both"}),
        ("lambda2", "iid", {"tau_bar": "1e-12", "estimator": "both"}),
        ("s1", "linear:0.3", {"alpha": "0.01"}),
    ],
)
def test_routes_agree_at_the_edges(name, rho, options):
    by_quadrature = theory.evaluate(name, rho, digits=12, route="quadrature", **options)
    assert theory.evaluate(name, rho, digits=12, **options) == by_quadrature


@pytest.mark.parametrize("name", ["varpi", "s1", "M-bc", "sigma", "mori-bias", "lambda2"])
@pytest.mark.parametrize("rho", ["iid", "linear:0", "linear:0.3"])
def test_exact_expressions_have_the_same_value(name, rho):
    rho = rho_for(name, rho)
    ratio = sp.Float(str(theory.evaluate("varpi", rho, digits=40)), 40)
    expression = theory.exact(name, rho, **GENERIC).xreplace({varpi: ratio})
    values = [sp.N(entry, 25) for entry in (expression if expression.is_Matrix else [expression])]
    for value, expected in zip(values, flat(theory.evaluate(name, rho, **GENERIC)), strict=True):
        assert abs(Decimal(str(value)) - expected) < Decimal("1e-20")


def test_independence_gives_four_constants():
    sigma = theory.exact("sigma", estimator="both")
    assert sigma.atoms(sp.Function, sp.NumberSymbol, sp.Integral, sp.Symbol) == {
        sp.EulerGamma,
        sp.pi,
        sp.log(2),
        sp.zeta(3),
    }


def test_general_sliding_entries_have_one_integral():
    sigma = theory.exact("sigma", "general", alpha="alpha")
    assert [len(entry.atoms(sp.Integral)) for entry in sigma] == [1] * 15 + [0]


@pytest.mark.parametrize(
    ("name", "rho", "digits"),
    [("covariance", "iid", 1000), ("M-bc", f"kink:{NEAR_ONE}", 1000), ("sigma", "kink:0.6", 100)],
)
def test_many_digits_extend_fewer(name, rho, digits):
    many, fewer = (flat(theory.evaluate(name, rho, digits=n)) for n in (digits, digits - 20))
    for long, short in zip(many, fewer, strict=True):
        assert len(long.as_tuple().digits) == digits
        assert abs(long - short) <= abs(long).scaleb(21 - digits)


def test_a_thousand_digits_of_a_known_constant():
    value = theory.evaluate("sigma", digits=1000)[3][3]
    assert str(value) == str(sp.N(8 * sp.log(2) - 4, 1000))


def test_zeros_and_ties_are_exact():
    assert theory.evaluate("lambda1")[3] == 0
    assert theory.evaluate("mori-bias", "linear:0.5", digits=1)[2] == Decimal("0.2")


@settings(max_examples=8)
@given(
    st.sampled_from(["linear", "power", "kink"]),
    st.sampled_from(["1e-12", "0.001", "0.37", "0.9", NEAR_ONE]),
    st.sampled_from(["0.01", "1", "100"]),
)
def test_curves_are_right_to_twelve_digits(family, rho0, alpha):
    curve = theory.floats("covariance", family, rho0=[0, float(rho0), 1], alpha=float(alpha))
    member = f"power:1/{rho0}" if family == "power" else f"{family}:{rho0}"
    expected = [
        theory.evaluate("covariance", it, alpha=alpha, digits=15)
        for it in ("linear:0", member, "iid")
    ]
    np.testing.assert_allclose(curve, np.array(expected, float), rtol=1e-12)


def test_floats_keep_their_digits_near_tau_bar_zero():
    points = ["0", "1e-12", "1e-6", "2"]
    expected = [theory.evaluate("lambda2", tau_bar=point) for point in points]
    curve = theory.floats("lambda2", tau_bar=np.array(points, float))
    np.testing.assert_allclose(curve, np.array(expected, float), rtol=1e-13)


def test_reference_values(reference):
    for case in reference("reference-values.json")["cases"]:
        for name in ("varpi", "M", "M-bc", "sigma", "covariance"):
            by_blocks = case[name] if isinstance(case[name], dict) else {"sliding": case[name]}
            for blocks, expected in by_blocks.items():
                value = theory.evaluate(name, case["rho"], alpha=case["alpha"], blocks=blocks)
                assert list(flat(value)) == [Decimal(entry) for entry in flat(expected)]
