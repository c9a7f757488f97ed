"""Two formulas get one hash only if they are equal whatever their symbols stand for."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from toptwo_sym.manuscript.locating.meaning import formula_hash, value_hash
from toptwo_sym.manuscript.patch.edits import normal_tokens
from toptwo_sym.manuscript.places import Place

PLACE = Place("", names={r"\delta": "delta", "k_n": "k", r"\tilde k_n": "k"})


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("4*log(2) - 2", "log(16) - 2"),
        ("r*exp(-(r - 1)/c^alpha)", "r*exp((1 - r)*c^-alpha)"),
        ("gamma(x + 1)", "x*gamma(x)"),
        ("F(a*y) < 1 + d", "d + 1 > F(y*a)"),
        ("Min(1, t)", "Min(t, 1)"),
        ("integrate(z*exp(-z), (z, 0, oo))", "integrate(exp(-z)*z, (z, 0, oo))"),
    ],
)
def test_spellings_of_one_formula(one, other):
    assert value_hash(one) == value_hash(other)


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("F(y)", "1 - y^-alpha"),
        ("F(a*y)", "F(a)*y"),
        ("x/sigma", "x"),
        ("Abs(remainder) <= 1", "remainder <= 1"),
        ("sqrt(c^2)", "c"),
        ("x < 1", "x <= 1"),
        ("x < 1", "1 < x"),
        ("x", "x + 10^-30"),
        ("Min(x, 1000)", "x"),
        ("Piecewise((h, x < y), (0, True))", "Piecewise((h, y < x), (0, True))"),
        ("1/(x - x)", "2/(x - x)"),
        ("exp(exp(exp(exp(100*x))))", "exp(exp(exp(exp(101*x))))"),
    ],
)
def test_formulas_that_differ(one, other):
    assert value_hash(one) != value_hash(other)


@given(*[st.integers(-9, 9)] * 3)
def test_a_product_is_its_expansion_and_no_other(a, b, error):
    expanded = f"x^2 + ({a + b + error})*x*c + ({a * b})*c^2"
    is_same = value_hash(f"(x + ({a})*c)*(x + ({b})*c)") == value_hash(expanded)
    assert is_same == (error == 0)


@pytest.mark.parametrize(
    ("one", "other", "is_same"),
    [
        (r"Q \le K y^{-\alpha_0-\delta}", r"Q \le K y^{-(\delta+\alpha_0)}", True),
        (r"Q \le K y^{-\alpha_0-\delta}", r"Q \le K y^{-\alpha_0+\delta}", False),
        (r"Q = \alpha^2", r"Q = \alpha\alpha", True),
        (r"Q = \alpha^2", r"Q = \alpha_0^2", False),
        ("Q = r", "Q = r_n", False),
        (r"Q = k_n/\tilde k_n", r"Q = \tilde k_n/k_n", False),
    ],
)
def test_symbols_that_a_claim_reads_alike_stay_apart(one, other, is_same):
    hashes = {formula_hash(normal_tokens(text), PLACE) for text in (one, other)}
    assert (len(hashes) == 1) == is_same
