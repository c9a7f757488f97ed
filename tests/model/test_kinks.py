"""A user's ρ with slivers, tangencies and sharp turns, by both routes."""

from decimal import Decimal

import mpmath
import numpy as np
import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

from toptwo_sym import InputError, quadrature, theory
from toptwo_sym.checker.numerics.balls import to_mpmath
from toptwo_sym.model import parse_rho
from toptwo_sym.model.symbols import alpha
from toptwo_sym.theory.primitives import ball_evaluator, placeholder, quadrature_evaluator
from toptwo_sym.theory.tails import read_tail

ROUTES = ("symbolic", "quadrature")


@pytest.mark.parametrize("route", ROUTES)
@pytest.mark.parametrize(
    ("rho", "rho1"),
    [
        ("min((1-eta^2)/2, 0.545-0.3*eta-1e-7)", "0.250000000198761686338553438336"),
        ("min((1-eta^2)/2, 0.545-0.3*eta)", "0.25"),
        ("max(0.5,0.3)*(1-eta)", "0.5"),
        ("abs(abs(eta-2)-1)/2", "0.5"),
        ("max(0,min(0.5,1-eta))", "0.153426409720027345291383939271"),  # (1 − log 2)/2
        ("power:1e4", "1e-8"),
    ],
)
def test_rho1(rho, rho1, route):
    assert theory.evaluate("rho1", rho, digits=30, route=route) == Decimal(rho1)


@settings(max_examples=12, deadline=None, derandomize=True)
@given(st.integers(5, 95), st.integers(2, 25))
def test_a_chord_of_any_length_is_a_piece(percent, digits):
    low = sp.Rational(percent, 100)
    high = low + sp.Rational(1, 10**digits)
    rho = parse_rho(f"min((1 - eta^2)/2, (1 + {low * high} - {low + high}*eta)/2)")
    assert [piece.high for piece in rho.pieces] == [low, high, 1]


def test_a_kink_without_a_closed_form_agrees_in_float64():
    rho = parse_rho("min(0.5, 2/pi*cos(pi*eta/2))")
    assert float(rho.pieces[0].high) == pytest.approx(2 / np.pi * np.arccos(np.pi / 4), rel=1e-14)
    points = np.linspace(0, 1, 101)
    truth = np.minimum(0.5, 2 / np.pi * np.cos(np.pi * points / 2))
    assert rho.values(points) == pytest.approx(truth, abs=1e-15)


@pytest.mark.parametrize(
    ("rho", "fault"),
    [
        ("max((1-eta^2)/2, 0.545-0.3*eta-1e-7)", "not at most 1 - eta"),
        ("(1-eta)*((1+eta)/2 - 1e-24/(1e-12 + (eta-0.3137)^2))", "not concave"),
        ("Piecewise((0.9, eta <= 0), ((1-eta)/2, True))", "not continuous"),
        ("min(log(2-eta), log(1.5) - (eta-0.5)/1.5)", "cannot tell which branch"),
    ],
)
def test_a_fault_on_a_sliver_is_refused(rho, fault):
    with pytest.raises(InputError, match=fault):
        parse_rho(rho)


@pytest.mark.parametrize("rho", ["kink:0.999999", "kink:0.000001", "power:1000"])
def test_quadrature_follows_a_sharp_turn(rho):
    member, entry = parse_rho(rho), placeholder("sigma_disjoint", 1, 4)
    truth = to_mpmath(ball_evaluator(member, {alpha: sp.S.One}, 128)(entry))
    assert abs(quadrature_evaluator(member, {alpha: sp.S.One}, 18)(entry) - truth) < 1e-17


@pytest.mark.parametrize("power", ["-0.999999999999", "-0.5", "90"])
def test_quadrature_finds_extreme_moments(power):
    with mpmath.workdps(45):
        power, one = mpmath.mpf(power), mpmath.mpf(1)
        found = quadrature.moment(1, power, 0, one / 100, one, 30)
        assert abs(found / mpmath.gamma(1 + power) - 1) < 1e-30


@pytest.mark.parametrize(
    ("distribution", "index"),
    [
        ("min(1 - x^-50, 1 - x^-40)", 40),
        ("max(1 - x^-50, 1 - x^-40)", 50),
        ("min(1 - 2*x^-1.000001, 1 - 1/x)", 1),
        ("1 - max(exp(-x), abs(-x)^-2)", 2),
    ],
)
def test_a_distribution_takes_the_branch_that_holds_in_the_end(distribution, index):
    assert read_tail(distribution).alpha == index
