import math

import pytest
from flint import arb

from toptwo_sym import InputError
from toptwo_sym.checker.expressions.calls import FUNCTIONS
from toptwo_sym.checker.judges import routes
from toptwo_sym.checker.judges.dispatch import judge
from toptwo_sym.verify import Claim, check, check_function

S44 = "(4*log(2) - 2)/alpha**2"
UPSILON = "gamma(varpi + 1)*(1 + rho0*varpi)"


def verdict(subject, printed, kind="identity", monte_carlo=False, **fields):
    return judge(Claim("test", printed, subject, kind, **fields), monte_carlo=monte_carlo)


@pytest.mark.parametrize(
    "error",
    [
        "1e-25",
        "1e-50",
        "(alpha - 1)*(alpha - 2)*(alpha - 1/2)",
        "(alpha - 1.7)*1e-20",
        "Max(0, alpha - 50)",
    ],
)
def test_small_and_hidden_errors_are_caught(error):
    result = check("lem-E.2/s44", f"{S44} + {error}")
    assert (result.verdict, result.certified) == ("refuted", True)
    assert result.witness.printed != result.witness.true
    assert {"symbolic", "quadrature"} <= set(result.routes)


def test_a_tiny_error_beside_an_integral_is_certified():
    result = verdict("sigma_sliding(3, 4)", "sigma_sliding(3, 4)*(1 + 1e-25)")
    assert (result.verdict, result.certified) == ("refuted", True)


def test_an_error_in_rho1_alone_is_caught():
    assert verdict("sigma_disjoint(3, 4)", "(pi^2/6 - rho0)/alpha^2").verdict == "refuted"
    linear = verdict("sigma_disjoint(3, 4)", "(pi^2/6 - rho0)/alpha^2", where={"rho": "linear"})
    assert linear.verdict == "proved"


def test_a_formula_may_rest_on_the_tie_of_varpi():
    tied = f"{UPSILON}*(1/varpi + rho0/2 - EulerGamma)"
    assert verdict("Upsilon(varpi, 1)", tied).verdict == "proved"
    assert verdict("Upsilon(x, 1)", tied.replace("varpi", "x")).verdict == "refuted"


def test_what_does_not_reduce_is_only_confirmed():
    assert verdict("hyp2f1(1, 1, 2, -x)", "log(1 + x)/x").verdict == "confirmed"


def test_an_undefined_formula_is_never_a_pass():
    result = check("lem-E.2/s44", "log(-alpha)")
    assert result.verdict == "undecided"
    assert "undefined" in result.reason


def test_a_divergent_integral_is_not_continued_analytically():
    result = verdict("1/(alpha - 9)", "integrate(z^(alpha - 10), (z, 0, 1))")
    assert (result.verdict, result.witness.printed) == ("refuted", "∞")
    slow = verdict("1000", "integrate(exp(z)*z^(-999/1000), (z, 0, 1))")
    assert slow.verdict in ("refuted", "undecided")  # it is 1001.3…


def test_a_stray_symbol_is_bad_input():
    with pytest.raises(InputError, match="unknown symbol 'x'"):
        check("lem-E.2/s44", "x")


@pytest.mark.parametrize("printed", [S44, "1"])
def test_disagreeing_routes_decide_nothing(monkeypatch, printed):
    monkeypatch.setattr(routes, "read_again", lambda *_: arb(7))
    result = verdict("sigma_sliding(4, 4)/2", printed, where={"rho": "iid"})
    assert result.verdict == "undecided"
    assert "the fault is ours" in result.reason


@pytest.mark.parametrize(
    ("printed", "kind"), [("Max(x, 3)", "identity"), ("Max(x, 3) <= 2.5", "inequality")]
)
def test_the_second_reader_catches_a_fault_of_the_first(monkeypatch, printed, kind):
    monkeypatch.setitem(FUNCTIONS, "Max", FUNCTIONS["Min"])
    result = verdict("x" * (kind == "identity"), printed, kind)
    assert result.verdict == "undecided"
    assert "the fault is ours" in result.reason


def test_monte_carlo_sees_a_large_error_and_admits_a_small_one():
    subject, where = "sigma_sliding(4, 4)/2", {"rho": "iid"}
    found = [
        verdict(subject, printed, monte_carlo=True, where=where).routes["monte-carlo"]
        for printed in (S44, f"1.1*{S44}", f"1.0001*{S44}")
    ]
    assert [evidence.agrees for evidence in found] == [True, False, None]
    assert "detects an error of" in found[0].detail


@pytest.mark.parametrize(
    ("printed", "expected"),
    [("0.358*alpha^2", "confirmed"), ("0.359*alpha^2", "refuted"), ("0.358", "refuted")],
)
def test_decimals_hold_to_their_last_place(printed, expected):
    result = verdict("covariance(tt_db, 1, 1)", printed, "decimal", where={"rho": "iid"})
    assert result.verdict == expected


@pytest.mark.parametrize(
    ("printed", "expected"),
    [
        ("0.9 < varpi <= 1", "proved"),
        ("varpi < 1", "refuted"),
        ("varpi > 0.95", "refuted"),
        ("rho1 <= rho0", "proved"),
    ],
)
def test_inequalities(printed, expected):
    assert verdict("", printed, "inequality").verdict == expected


@pytest.mark.parametrize(
    ("subject", "printed", "expected"),
    [
        ("x^2 - 2", "1.41", "confirmed"),
        ("x^2 - 2", "1.42", "refuted"),
        ("x^2 + 2", "1.41", "refuted"),
        ("(x - 0.5)*(x - 1.9)", "0.5", "refuted"),
    ],
)
def test_crossings(subject, printed, expected):
    where = {"x": {"from": 0.1, "to": 3}}
    assert verdict(subject, printed, "crossing", over="x", where=where).verdict == expected


def test_a_ranking_and_its_reverse():
    where = {"model": "pareto", "r": 50, "k": 50}
    ranking = "mse(tt_sb, shape) {} mse(max_db, shape)"
    assert verdict("", ranking.format("<"), "simulation", where=where).verdict == "confirmed"
    reverse = verdict("", ranking.format(">"), "simulation", where=where)
    assert (reverse.verdict, len(reverse.routes)) == ("refuted", 2)


def test_a_numeric_function():
    def upsilon(x, weight):
        return weight * math.gamma(x + 2) + (1 - weight) * math.gamma(x + 1)

    assert check_function(upsilon, "Upsilon(x)", ["x", "rho0"]).verdict == "confirmed"
    wrong = check_function(lambda *a: upsilon(*a) * (1 + 1e-7), "Upsilon(x)", ["x", "rho0"])
    assert wrong.verdict == "refuted"
    assert check_function(lambda x: math.nan, "Upsilon(x)", ["x"]).verdict == "undecided"
