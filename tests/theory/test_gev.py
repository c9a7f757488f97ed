"""The limit covariance of the GEV fit: against other sources, across routes, and near ξ = 0."""

import json
from decimal import Decimal
from functools import partial

import numpy as np
import pytest
import sympy as sp

from toptwo_sym import theory
from toptwo_sym.errors import InputError
from toptwo_sym.model.symbols import xi
from toptwo_sym.montecarlo import measure_gev

evaluate = partial(theory.evaluate, family="gev")
exact = partial(theory.exact, family="gev")
floats = partial(theory.floats, family="gev")


def test_reference_values(reference):
    cases = reference("reference-values-gev.json")["covariance"]
    for case, expected in cases.items():
        shape, rho, blocks = (it.rpartition("=")[2] for it in case.split())
        value = evaluate("covariance", rho, xi=shape, blocks=blocks, digits=14)
        assert value == [[Decimal(it) for it in row] for row in expected]


@pytest.mark.parametrize(
    ("name", "rho", "options"),
    [
        ("covariance", "cos(pi*eta/2)/2", {"xi": "-0.45", "blocks": "disjoint"}),
        ("return-level-variance", "kink:0.2", {"xi": "4", "estimator": "max", "period": "7.5"}),
        ("sigma", "iid", {"xi": "-0.499", "top": 4, "blocks": "disjoint"}),
    ],
)
def test_routes_agree(name, rho, options):
    by_quadrature = evaluate(name, rho, digits=6, route="quadrature", **options)
    assert evaluate(name, rho, digits=6, **options) == by_quadrature


@pytest.mark.parametrize(("rho", "top"), [("iid", 10), ("linear:0.3", 2)])
def test_no_digit_is_lost_near_zero(rho, top):
    """The general formula must join the separate one for ξ = 0, with one slope from both sides."""
    variance = partial(evaluate, "return-level-variance", rho, top=top, digits=45)
    at_zero = variance(xi=0)
    slopes = [(variance(xi=it) - at_zero) / Decimal(it) for it in ("1e-15", "-1e-15", "1e-30")]
    np.testing.assert_allclose(np.array(slopes, float), float(slopes[0]), rtol=1e-12)
    assert slopes[0] > at_zero and variance(xi="-1e-300") == at_zero
    curve = floats("return-level-variance", rho, top=top, xi=[-1e-17, 0, 5e-324, 1e-9])
    expected = float(at_zero) + float(slopes[0]) * np.array([0, 0, 0, 1e-9])
    np.testing.assert_allclose(curve, expected, rtol=2e-15)


def test_floats_put_the_axes_of_the_settings_first():
    curves = floats("covariance", "linear", rho0=[[0.3], [1]], xi=[0, 0.1, 0.2], blocks="disjoint")
    assert curves.shape == (2, 3, 3, 3)
    inverse = np.linalg.inv(floats("information", xi=0.2))
    np.testing.assert_allclose(curves[1, 2], inverse, rtol=1e-13)


def test_twins_leave_only_the_maximum():
    """At ρ₀ = 0 the second largest value equals the largest."""
    assert evaluate("covariance", "linear:0", xi="0.1") == evaluate("covariance", xi="0.1", top=1)


@pytest.mark.parametrize("shape", ["0", "-1/4"])
def test_exact_expressions_have_the_same_value(shape):
    options = {"rho": "linear:0.3", "blocks": "disjoint"}
    value = sp.N(exact("sigma", xi=shape, **options)[1, 2], 25)
    assert abs(Decimal(str(value)) - evaluate("sigma", xi=shape, **options)[1][2]) < 1e-20
    assert exact("information", xi="xi", top=1)[0, 0] == (1 + xi) ** 2 * sp.gamma(1 + 2 * xi)


def test_simulation_tells_the_right_formula_from_plausible_wrong_ones():
    rho, derived = "kink:0.5", partial(floats, xi=0.1)
    for blocks in ("disjoint", "sliding"):
        measured = measure_gev("covariance", rho, xi=0.1, blocks=blocks)
        right = derived("covariance", rho, blocks=blocks)
        assert measured.agrees(right)
        assert not measured.agrees(1.15 * right)
        assert not measured.agrees(np.linalg.inv(derived("information", rho)))
        assert not measured.agrees(derived("covariance", "iid", blocks=blocks))
    assert not measured.agrees(derived("covariance", rho, blocks="disjoint"))
    level = measure_gev("return-level-variance", rho, xi=0.1, period=100)
    assert level.agrees(derived("return-level-variance", rho, period=100))
    assert not level.agrees(derived("return-level-variance", "iid", period=100))


def test_the_command(toptwo):
    run = toptwo("eval", "covariance", "--family", "gev", "--xi", "0.1", "--format", "json")
    assert json.loads(run.out)["value"][2][2].startswith("0.3040624303416")
    assert "information" in toptwo("eval", "--family", "gev").out


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("covariance --family gev --xi -0.5", "above -1/2"),
        ("covariance --family gev --xi -2", "above -1/2"),
        ("covariance --family gev", "needs its shape xi"),
        ("covariance --xi 0.1", "xi is no parameter of the family frechet"),
        ("covariance --top 3", "takes no top"),
        ("covariance --family gev --xi 0 --alpha 2", "alpha is no parameter"),
        ("covariance --family gev --xi 0 --top 11", "from 1 to 10"),
        ("covariance --family gev --xi 0 --top 0", "from 1 to 10"),
        ("covariance --family gev --xi 0 --top 3 --rho kink:0.5", "iid only"),
        ("covariance --family gev --xi 0 --top 3 --estimator max", "top = 1"),
        ("varpi --family gev --xi 0", "belongs to the family frechet"),
    ],
)
def test_refusals(toptwo, arguments, cause):
    run = toptwo("eval", *arguments.split())
    assert run.status == 2 and cause in run.err and run.err.count("\n") == 1


def test_floats_refuse_the_boundary():
    with pytest.raises(InputError, match="above -1/2"):
        floats("covariance", xi=[0, -0.5])
