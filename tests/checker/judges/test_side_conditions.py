"""Claims that fail at one value of a parameter, or on a narrow part of its range."""

from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from toptwo_sym.checker.judges import side_conditions
from toptwo_sym.checker.judges.dispatch import judge
from toptwo_sym.verify import Claim


def span(low, high, **options):
    return {"from": low, "to": high, **options}


def verdict(subject, printed, **where):
    kind = "identity" if subject else "inequality"
    return judge(Claim("test", printed, subject, kind, where=where), monte_carlo=False)


@pytest.mark.parametrize(
    ("subject", "printed", "whole", "exception", "sound"),
    [
        ("integrate(t^(-a),(t,1,x))", "O(1,(x,oo))", (1, 3), "1", (1.1, 3)),
        ("limit(integrate(t^(-1-a^2),(t,1,x))/log(x),x,oo)", "0", (-1, 2), "0", (0.5, 2)),
        ("n^(3*a)", "o(n^(a^2+9/4),(n,oo))", (0, 10), "1.5", (1.6, 10)),
        ("n^(4*a^2)", "o(n^(a^4+4),(n,oo))", (0, 10), "sqrt(2)", (0, 1.4)),
        ("limit(x/(x+a),x,0)", "0", (-1, 2), "0", (0.001, 2)),
        ("log(1+x)-a*x", "(1-a)*x*(1+o(1,(x,0)))", (0.2, 3), "1", (1.2, 3)),
        ("limit(x*gamma(x+a),x,0)", "0", (-1.7, -0.2), "-1", (-0.9, -0.2)),
        ("limit(x/(x+exp(a)-3),x,0)", "0", (-1, 2), "log(3)", (-1, 1)),
        ("limit(x/(x+cos(a)),x,0)", "0", (-1, 2), "pi/2", (-1, 1.5)),
        ("limit(x/(x+exp(a)-1-a),x,0)", "0", (-1, 2), "0", (0.5, 2)),
        ("Sum(limit(x/(x+a-k),x,0),(k,1,3))", "0", (2.3, 4), "3", (3.1, 4)),
        (None, "limit(x/(x+a),x,0) < 1/2", (-1, 2), "0", (1, 2)),
    ],
)
def test_one_exceptional_value_refutes_its_range(subject, printed, whole, exception, sound):
    assert verdict(subject, printed, a=span(*whole)).witness.parameters == {"a": exception}
    assert verdict(subject, printed, a=span(*sound)).holds


@pytest.mark.parametrize(
    ("subject", "printed", "low", "high"),
    [
        ("n^(3*a)", "O(n^(a^2+2),(n,oo))", 1, 2),
        ("n^(3*a)", "O(n^(a^2+2.249999),(n,oo))", 1.499, 1.501),
        ("limit(x*(a^2-3*a+3.24+sin(x)),x,oo)", "oo", 1.4, 1.6),
        (None, "Sum(k^(3*a)/k^(a^2+3.24),(k,1,oo)) < 10^9", 1.4, 1.6),
    ],
)
def test_a_narrow_part_is_found(subject, printed, low, high):
    witness = verdict(subject, printed, a=span(0, 10)).witness
    assert low <= float(witness.parameters["a"]) <= high


@pytest.mark.parametrize(
    ("denominator", "exception"),
    [
        ("x^2+(a+b-1)*x+a-b", {"a": "0.5", "b": "0.5"}),
        ("x^2+x*((a-1)^2+(b-2)^2)", {"a": "1", "b": "2"}),
        ("x^2+x*(a^2+a*b+b^2)", {"a": "0", "b": "0"}),
    ],
)
def test_an_isolated_point_of_two_parameters_is_found(denominator, exception):
    found = verdict(f"limit(x^2/({denominator}),x,0)", "0", a=span(-5, 7), b=span(-9, 3))
    assert found.witness.parameters == exception


def test_a_symbol_that_follows_the_parameter_carries_its_condition():
    found = verdict("limit(x/(x+c),x,0)", "0", a=span(2.3, 4), c="a^2-10")
    assert found.witness.parameters["a"] == "sqrt(10)"


@pytest.mark.parametrize("gap", ["rho0-1/3", "varpi-0.97", "rho(0.5)-0.31"])
def test_a_condition_on_the_dependence_function_is_followed(gap):
    assert not verdict(f"limit(x/(x+{gap}),x,0)", "0", rho="any").holds


@pytest.mark.parametrize(
    ("subject", "printed", "exception"),
    [
        ("integrate(exp(-a^2*t),(t,0,x))", "O(1,(x,oo))", "0"),
        ("integrate(t^(4*a-a^2-5)*(1+1/t)^(1/3),(t,1,x))", "O(1,(x,oo))", "2"),
        ("Sum(k^(-1-(a-2)^2),(k,1,n))", "O(1,(n,oo))", "2"),
        ("Sum((a^2-2)^2/k+1/k^2,(k,1,oo))", "oo", "sqrt(2)"),
        ("limit((a*n+1)/(a*n+2),n,oo)", "1", "0"),
        ("limit(tan(a+x)*x,x,0)", "0", "pi/2"),
    ],
)
def test_sums_and_integrals_have_exceptional_values_too(subject, printed, exception):
    assert verdict(subject, printed, a=span(-1.3, 4.3)).witness.parameters == {"a": exception}


@pytest.mark.parametrize(
    ("subject", "printed", "poles"),
    [
        ("binomial(a,-4)", "0", ["-2", "-1"]),
        ("(a^2-2)/(a^2-2)", "1", ["-sqrt(2)", "sqrt(2)"]),
        ("integrate(t^(-a),(t,1,2))", "(2^(1-a)-1)/(1-a)", ["1"]),
    ],
)
def test_a_proof_names_the_poles_that_it_passes_over(subject, printed, poles):
    found = verdict(subject, printed, a=span(-2.5, 2))
    assert found.verdict == "proved"
    assert [line.split(" at a = ")[1].split(",")[0] for line in found.unexamined] == poles


def test_a_pole_in_an_early_term_is_not_passed_in_silence():
    found = verdict("limit(Sum(1/(k-a),(k,1,x))/log(x),x,oo)", "1", a=span(1.3, 2.4))
    assert "a = 2" in " ".join((found.reason, *found.unexamined))


def test_a_range_beside_all_values_of_the_point_gives_the_side():
    claim = "limit(Abs(x-a)/(x-a),x,a)", "1"
    assert verdict(*claim, a=span(0, 1), x=span(1, 2)).holds
    assert verdict(*claim, a=span(0, 1.5), x=span(1, 2)).verdict == "refuted"


def test_the_box_cox_limit_at_zero_is_tried():
    printed = "Piecewise((0,Abs(xi)<=0),((x^xi-1)/xi,True))"
    found = verdict("limit((x^g-1)/g,g,xi)", printed, xi=span(-1, 1.3))
    assert found.witness.parameters["xi"] == "0"


@pytest.mark.parametrize(
    ("subject", "printed", "whole", "exception"),
    [
        ("integrate(sin(a*t)/t,(t,0,oo))^2", "pi^2/4", span(-1, 1.3), "0"),
        (None, "Sum(cos(2*pi*k*a)/k,(k,1,oo)) < oo", span(0.3, 1.4), "1"),
        (None, "integrate(1/(1+a^2-2*a*cos(t)),(t,-pi,pi)) < oo", span(0.3, 1.4), "1"),
        (None, "integrate(Abs(t-1)^(-1/2)*Abs(t-a)^(-1/2),(t,0,2)) < oo", span(0.3, 1.4), "1"),
        ("limit(x/(x+log(a)+30),x,0)", "0", span(0, 1, open=True), "exp(-30)"),
        (None, "log(a) > -100", span(0, 1, open=True), "exp(-100)/2"),
    ],
)
def test_frequencies_inner_poles_and_open_ends(subject, printed, whole, exception):
    assert verdict(subject, printed, a=whole).witness.parameters == {"a": exception}


@pytest.mark.parametrize(
    ("subject", "printed", "where"),
    [
        ("limit(x/(x+Sum(a^k,(k,1,oo))-1),x,0)", "0", {"a": span(0.1, 0.73)}),
        ("limit(x/(x+(a^2+b^2-1)^2+(a-b)^2),x,0)", "0", {"a": span(0, 1), "b": span(0, 1)}),
        (None, "expectation(X) < oo", {"alpha": span(1, 3), "rho": "iid"}),
        ("minimum((t-p)^2,t,0,1)", "0", {"a": span(0, 1), "p": "(a-0.37)^2-0.0000001"}),
    ],
)
def test_a_claim_that_fails_at_one_place_does_not_pass(subject, printed, where):
    assert not verdict(subject, printed, **where).holds


@pytest.mark.parametrize(
    ("side", "bound", "where"),
    [
        ("integrate((t-a)^2*exp(-t),(t,0,oo))", "1", {"a": span(0.1, 1.77)}),
        ("integrate(cos(a*t),(t,0,1))^2", "0", {"a": span(1, 4)}),
        ("Abs(a*b-1.2345)", "0", {"a": span(1, 2), "b": span(1, 2)}),
    ],
)
def test_strict_sides_that_touch_do_not_pass(side, bound, where):
    assert not verdict(None, f"{side} > {bound}", **where).holds
    assert verdict(None, f"{side} > {bound} - 0.001", **where).holds


@pytest.mark.parametrize(
    ("subject", "printed", "where"),
    [
        ("a^n", "O(2^n,(n,oo))", {"a": span(1, 2)}),
        ("limit((x^(-1/t)+y^(-1/t))^t,t,0,'+')", "Max(1/x,1/y)", {}),
        ("limit((x^(a^2)+x^(2*b^2))/gamma(x),x,oo)", "0", {"a": span(1, 2), "b": span(1, 2)}),
        ("limit(exp(-1/(-1/g-x)),x,-1/g)", "0", {"g": span(-1, -0.5), "x": span(0, 1, open=True)}),
    ],
)
def test_harmless_cuts_leave_a_claim_decided(subject, printed, where):
    assert verdict(subject, printed, **where).holds


def test_a_closed_form_has_a_branch_for_its_exceptional_value():
    assert verdict("integrate(t^(-a),(t,1,x))", "O(log(x),(x,oo))", a=span(1, 3)).holds


def test_a_size_that_vanishes_is_named_in_the_witness():
    witness = verdict("log(1+x)-a*x", "(1-a)*x*(1+o(1,(x,0)))", a=1).witness
    assert "a term that is 0 there" in witness.printed


def test_a_cut_that_cannot_be_decided_stops_a_pass():
    found = verdict("limit(x/(x+a^3-a-1),x,0)", "0", a=span(-1, 2))
    assert (found.verdict, "a = 1.3247" in found.reason) == ("undecided", True)


def test_too_many_parts_stop_a_pass(monkeypatch):
    claim = "limit((x^a+x)/gamma(x),x,oo)", "0"
    assert verdict(*claim, a=span(0, 3)).verdict == "confirmed"
    monkeypatch.setattr(side_conditions, "MAX_POINTS", 1)
    assert "over 1 parts" in verdict(*claim, a=span(0, 3)).reason


HUNDREDTHS = st.integers(-300, 300).map(lambda number: Fraction(number, 100))


@settings(max_examples=25, deadline=None, derandomize=True)
@given(HUNDREDTHS, HUNDREDTHS, HUNDREDTHS, st.integers(1, 400), st.sampled_from("Oo"))
def test_exponents_cross_where_they_were_made_to(first, second, low, width, order):
    """The exponents differ by (a − first)(a − second), which no part of the claim shows."""
    first, second = sorted((first, second))
    high = low + Fraction(width, 100)
    start, end = max(low, first), min(high, second)
    fails = start <= end if order == "o" else start < end
    size = f"{order}(n^(a^2+({first * second})),(n,oo))"
    found = verdict(f"n^(({first + second})*a)", size, a=span(str(low), str(high)))
    assert found.verdict in (("refuted",) if fails else ("proved", "confirmed"))
