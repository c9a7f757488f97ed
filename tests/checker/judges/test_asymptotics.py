"""Limits and expansions whose truth is known from analysis."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from toptwo_sym import InputError
from toptwo_sym.checker.judges.dispatch import judge
from toptwo_sym.verify import Claim

STIRLING = "sqrt(2*pi*n)*(n/E)^n"
MILLS = "exp(-x^2/2)/x"


def span(low, high):
    return {"from": low, "to": high}


def verdict(subject, printed, **where):
    return judge(Claim("test", printed, subject, "identity", where=where), monte_carlo=False)


@pytest.mark.parametrize(
    ("subject", "right", "wrong"),
    [
        ("limit((1 + x/n)^n, n, oo)", "exp(x)", "exp(-x)"),
        ("limit((gamma(1 - xi) - 1)/xi, xi, 0)", "EulerGamma", "-EulerGamma"),
        ("limit(log(log(t))/log(t)^0.01, t, oo)", "0", "oo"),
        ("limit(Abs(x)/x, x, 0, '-')", "-1", "1"),
        ("limit(1/x^2, x, 0)", "oo", "-oo"),
        ("limit(log(x), x, 0)", "-oo", "0"),
        ("limit(floor(x), x, 1, '-')", "0", "1"),
        ("limit(varpi, rho0, 1, '-')", "1", "0"),
        ("limit(x, x, 2)", "2", "x"),
        (
            "gamma(n + 1)",
            f"{STIRLING}*(1 + 1/(12*n) + O(1/n^2, (n, oo)))",
            f"{STIRLING}*(1 + 1/(12*n) + o(1/n^2, (n, oo)))",
        ),
        (
            "sqrt(pi/2)*(1 - erf(x/sqrt(2)))",
            f"{MILLS}*(1 - 1/x^2 + 3/x^4 + O(x^-6, (x, oo)))",
            f"{MILLS}*(1 - 1/x^2 + 2/x^4 + O(x^-6, (x, oo)))",
        ),
        (
            "polygamma(2, x)",
            "-1/x^2 - 1/x^3 - 1/(2*x^4) + O(x^-6, (x, oo))",
            "-1/x^2 - 1/x^3 - 1/(2*x^4) + O(x^-7, (x, oo))",
        ),
        ("sin(t)/t", "O(1/t, (t, oo))", "o(1/t, (t, oo))"),
        ("x*log(x)", "O(x^0.99, (x, 0))", "O(x, (x, 0))"),
        ("x", "O(x, (x, 0)) - O(x, (x, 0))", "O(x^2, (x, 0)) + o(x, (x, 0))"),
        ("1 + x^2/10^400", "1 + O(x^2, (x, 0))", "1 + O(x^3, (x, 0))"),
    ],
)
def test_the_right_formula_holds_and_the_wrong_one_is_refuted(subject, right, wrong):
    assert verdict(subject, right).holds
    refuted = verdict(subject, wrong)
    assert (refuted.verdict, refuted.certified) == ("refuted", True)


@pytest.mark.parametrize(
    ("subject", "words"),
    [
        ("limit(Abs(x)/x, x, 0)", "no limit (it tends to 1.0 as x → 0+, and to -1.0 as x → 0-)"),
        ("limit(sin(t), t, oo)", "-1.0 as t → ∞ with t = 3*pi/2 modulo 2*pi"),
        ("limit(-t, t, oo)", "-∞"),
    ],
)
def test_a_witness_says_why_there_is_no_finite_limit(subject, words):
    assert words in verdict(subject, "1").witness.true


def test_a_witness_gives_the_leading_term_of_the_remainder():
    witness = verdict("(1 + 1/n)^n/E", "1 + O(1/n^2, (n, oo))").witness
    assert witness.true == "remainder ~ -0.5/n as n → ∞"


def test_a_tail_may_be_written_as_an_integral():
    tail = "integrate(exp(-t^2/2), (t, x, oo))"
    assert verdict(tail, f"{MILLS}*(1 - 1/x^2 + O(x^-4, (x, oo)))").verdict == "proved"


def test_an_order_fails_at_the_end_of_a_range():
    assert verdict("x^a", "O(x, (x, 0))", a=span(1, 3)).verdict == "proved"
    assert verdict("x^a", "o(x, (x, 0))", a=span(1, 3)).witness.parameters == {"a": "1"}


def test_a_range_that_ends_at_the_point_chooses_the_side():
    assert verdict("Abs(x)", "x + O(x^2, (x, 0))").verdict == "refuted"
    assert verdict("Abs(x)", "x + O(x^2, (x, 0))", x=span(0, 1)).verdict == "proved"


@pytest.mark.parametrize(
    ("subject", "printed", "caveat"),
    [
        ("(1 + x/n)^n", "exp(x)*(1 + o(1, (n, oo)))", "uniformity is not judged"),
        ("x*log(x)", "o(1, (x, 0))", "only x → 0+ is judged"),
        ("limit(x*log(x), x, 0)", "0", "only x → 0+ is judged"),
        ("limit(log(log(t))/log(t)^0.01, t, oo)", "0", "second reader could give no opinion"),
    ],
)
def test_a_verdict_says_what_it_left_out(subject, printed, caveat):
    found = verdict(subject, printed)
    assert found.holds
    assert any(caveat in text for text in found.unexamined)


@pytest.mark.parametrize(
    ("subject", "printed"),
    [
        ("sqrt(x)^2", "x + o(x, (x, -oo))"),
        ("limit(tan(x)/tan(x), x, oo)", "1"),
        ("0*Sum(1/k, (k, 1, oo))", "0"),
        ("0*limit(sin(t), t, oo)", "0"),
    ],
)
def test_what_cancels_must_still_be_defined(subject, printed):
    assert verdict(subject, printed).verdict == "undecided"


@pytest.mark.parametrize(
    ("subject", "printed", "message"),
    [
        ("x", "exp(O(1, (x, 0)))", "must be a term of the printed side"),
        ("O(x, (x, 0))", "x", "must be a term of the printed side"),
        ("x", "O(x)", "names no limit"),
        ("x", "O(x, (x, 0)) + O(x, (x, oo))", "same variable and point"),
        ("x", "O(1, (x, x))", "tends to a limit"),
    ],
)
def test_an_unclear_order_term_is_refused(subject, printed, message):
    with pytest.raises(InputError, match=message):
        verdict(subject, printed)


def test_a_value_under_where_may_not_move_with_the_variable():
    with pytest.raises(InputError, match="put such a formula under let"):
        verdict("limit(k, r, oo)", "0", r=span(1, 9), k="1/r")


POWERS = st.tuples(st.fractions(-2, 2, max_denominator=3), st.integers(-2, 2))


@settings(max_examples=15, deadline=None, derandomize=True)
@given(POWERS, POWERS, st.sampled_from("Oo"), st.sampled_from(["1", "cos(1/t)", "(2 + sin(t))"]))
def test_powers_and_logarithms_are_ordered_as_in_a_dictionary(actual, claimed, letter, factor):
    remainder, size = (f"t^({power})*log(t)^({logs})" for power, logs in (actual, claimed))
    found = verdict(f"exp(t) + {factor}*{remainder}", f"exp(t) + {letter}({size}, (t, oo))")
    is_true = actual < claimed or (actual == claimed and letter == "O")
    assert found.verdict == ("proved" if is_true else "refuted")
