"""`confirmed` means relative agreement, on a domain that the verdict shows with its gaps."""

import math

import mpmath
import pytest
from flint import arb
from hypothesis import given, settings
from hypothesis import strategies as st

from toptwo_sym.checker.claims.verdicts import Verification
from toptwo_sym.checker.judges import routes
from toptwo_sym.checker.judges.dispatch import judge
from toptwo_sym.report.documents.findings import Findings
from toptwo_sym.report.documents.terminal import print_verdict, print_verification
from toptwo_sym.verify import Claim, check_function

GEV = "(1 + xi*x)^(-1/xi)"
NORMAL_TAIL = "1 - integrate(exp(-t^2/2), (t, -oo, x))/sqrt(2*pi)"


def verdict(subject, printed, **where):
    spans = {
        name: {"from": spec[0], "to": spec[1]} if isinstance(spec, tuple) else spec
        for name, spec in where.items()
    }
    kind = "identity" if subject else "inequality"
    return judge(Claim("own", printed, subject, kind, where=spans), monte_carlo=False)


def witness(subject, printed, **where):
    result = verdict(subject, printed, **where)
    assert (result.verdict, result.certified) == ("refuted", True), result.reason
    return result.witness


@pytest.mark.slow
def test_a_tiny_integral_with_the_wrong_sign_is_refuted():
    subject = "integrate(exp(-t^2/2)*cos(w*t), (t, -oo, oo))"
    found = witness(subject, "-sqrt(2*pi)*exp(-w^2/2)", w=15)
    assert float(found.true) / math.exp(-112.5) == pytest.approx(math.sqrt(2 * math.pi))


def test_the_first_term_of_the_normal_tail_is_not_the_tail():
    found = witness(NORMAL_TAIL, "exp(-x^2/2)/(x*sqrt(2*pi))", x=15)
    assert float(found.printed) / float(found.true) == pytest.approx(1.0044, abs=1e-4)


@settings(max_examples=8, deadline=None, derandomize=True)
@given(st.integers(9, 26), st.sampled_from(["erf(x) - 1", "0", "1e-3", "1.001*(1 - erf(x))"]))
def test_a_wrong_tail_is_refuted_with_its_digits(x, printed):
    found = witness("1 - erf(x)", printed, x=x)
    assert float(found.true) / float(mpmath.erfc(x)) == pytest.approx(1)


def test_an_inequality_shows_the_digits_of_a_tail():
    assert float(witness("", "1 - erf(x) > 1e-3", x=25).true) / math.erfc(25) == pytest.approx(1)


def test_sides_without_a_sign_are_never_confirmed():
    result = verdict("1 - erf(x)", "erf(x) - 1", x=(100, 200))
    assert result.verdict == "undecided"
    assert "no digit to compare" in result.reason


def test_an_unproved_zero_is_given_as_a_bound():
    result = verdict("hyp2f1(1, 1, 2, -x) - log(1 + x)/x", "0", x="1/3")
    assert result.holds
    assert "both sides are below 1e-" in result.routes["symbolic"].detail
    assert "digits" not in result.routes["symbolic"].detail


def test_only_zero_is_printed_as_zero():
    assert routes.format_ball(arb(0)) == "0"
    assert routes.format_ball(arb(0, 3e-50)) == "0 ± 1e-49"


def test_a_zero_of_the_second_reader_backs_no_tiny_value(monkeypatch):
    """Here the second reader takes the subject for 0 exactly, and so 1 + subject for 1."""
    monkeypatch.setattr(routes, "read_again", lambda _, tree, *__: arb(len(tree.children) == 2))
    assert verdict("exp(-x)", "exp(-x)", x=200).is_our_fault


def test_a_zero_of_the_first_reader_is_held_against_a_tiny_value(monkeypatch):
    monkeypatch.setattr(routes, "read_again", lambda *_: arb(1e-80))
    assert verdict("x - x", "0").is_our_fault


def test_a_function_is_held_to_the_digits_of_a_tail():
    assert check_function(lambda x: -1e-200, "1 - erf(x + 20)", ["x"]).verdict == "refuted"
    assert check_function(lambda x: math.erfc(x + 20), "1 - erf(x + 20)", ["x"]).holds


@pytest.mark.parametrize(
    ("integrand", "printed", "end"),
    [("sin(a*t)/t", "pi/2", "0"), ("(1 - a)*exp((a - 1)*t)", "1", "1")],
)
def test_an_integral_that_vanishes_at_an_end(integrand, printed, end):
    found = witness(f"integrate({integrand}, (t, 0, oo))", printed, a=(0, 1))
    assert (found.parameters, found.true) == ({"a": end}, "0")


@pytest.mark.parametrize(
    "sides", [(GEV, "exp(-log(1 + xi*x)/xi)"), (GEV, GEV), ("", f"{GEV} <= 1")]
)
def test_an_undefined_end_is_named(sides, capsys):
    result = verdict(*sides, xi=(0, 1))
    assert result.holds
    (line,) = result.as_dict()["unexamined"]
    assert line.startswith("the end xi = 0: ") and line.endswith("a division by zero")
    print_verdict(result)
    print_verification(Verification((result,)))
    assert capsys.readouterr().out.count("the end xi = 0") == 2


@pytest.mark.parametrize("sides", [(GEV, "exp(-x)"), ("", f"{GEV} <= 1")])
def test_a_shape_of_zero_is_a_division_by_zero(sides):
    result = verdict(*sides, xi=0)
    assert result.verdict == "undecided" and not result.is_our_fault
    assert "a division by zero" in result.reason


def test_an_integral_at_an_irrational_branch_point():
    subject = "integrate(t^(a^2 - 3), (t, 1, 2))"
    printed = "Piecewise(((2^(a^2 - 2) - 1)/(a^2 - 2), Abs(a^2 - 2) > 0), ({}, True))"
    assert witness(subject, printed.format("1"), a=(1, 2)).parameters == {"a": "sqrt(2)"}
    mended = verdict(subject, printed.format("log(2)"), a=(1, 2))
    assert mended.holds and not mended.unexamined


@pytest.mark.parametrize(
    ("gap", "place"),
    [("exp(x) - 3", "log(3)"), ("x^2 - x - 1", "1/2 + sqrt(5)/2"), ("cos(x)", "pi/2")],
)
def test_branch_points_are_tried_exactly(gap, place):
    assert witness("1", f"Piecewise((1, Abs({gap}) > 0), (2, True))").parameters == {"x": place}


def test_a_branch_point_without_a_closed_form_is_no_pass():
    result = verdict("1", "Piecewise((1, Abs(x*exp(x) - 3) > 0), (2, True))")
    assert result.verdict == "undecided"
    assert "x = 1.0499" in result.reason


def test_narrow_wells_in_three_variables():
    smooth = "(x - y)^2 + (y - u)^2 + (x + y + u - 4)^2/100 - 1e-5"
    assert float(witness(f"Abs({smooth})", smooth).printed) < 0
    pointed = "1e-6 - Abs(x - 1.234567) - Abs(x*y - 2)"
    assert float(witness(f"Max(0, {pointed})", "0").true) > 0


@pytest.mark.parametrize(("corner", "turn"), [(0.25, -0.6 / 0.75), (0.7, 0.3 / 0.7 - 1)])
def test_rho_may_bend_at_the_claims_own_argument(corner, turn):
    bend = f"rho({corner} - 0.01) - 2*rho({corner}) + rho({corner} + 0.01)"
    found = witness("", f"{bend} >= -0.004", rho="any", rho0=0.6)
    assert float(found.true) == pytest.approx(0.01 * turn)


def test_the_domain_includes_the_defaults(capsys):
    result = verdict("Abs(x)*a", "x*a", a=(1, 2))
    content = result.as_dict()
    assert content["domain"] == {"a": {"from": 1, "to": 2}, "x": {"from": 0.7, "to": 2.5}}
    assert content["defaults"] == ["x"]
    words = "a in [1, 2]; x in [0.7, 2.5] (by default)"
    print_verdict(result)
    assert words in capsys.readouterr().out
    assert words in result._repr_html_()
    assert Findings.of(Verification((result,)), "own.toml").entries[0].domain == words


def test_the_class_of_rho_is_part_of_the_domain():
    whole = {"rho": "any", "rho0": {"from": 0, "to": 1}}
    assert verdict("", "rho1 <= rho0").domain == whole
    assert verdict("rho0", "1", rho="iid").domain == {"rho": "iid"}
