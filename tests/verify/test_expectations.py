import pytest

from toptwo_sym.checker.judges.dispatch import judge
from toptwo_sym.verify import load_claims

UNIFORM = "exp(-X^-alpha)"


def judged(folder, subject, printed, where="", kind="identity"):
    path = folder / "claims.toml"
    path.write_text(
        'format = 1\n[let]\ng = "log(X)"\n"power(t, n)" = "t^(-n)"\n[[claim]]\nid = "own"\n'
        f'kind = "{kind}"\nsubject = "{subject}"\nprinted = "{printed}"\nwhere = {{ {where} }}\n'
    )
    return judge(load_claims(path)[0], monte_carlo=False)


@pytest.mark.parametrize(
    ("subject", "printed", "where", "verdict"),
    [
        ("expectation(X^(p*alpha))", "gamma(1 - p)", "p = { from = -2, to = 0.9 }", "proved"),
        ("cov_sliding(g, log(Y))", "sigma_sliding(3, 4)", "", "proved"),
        ("cov_disjoint(g, power(Y, alpha*varpi))", "1.001*sigma_disjoint(2, 4)", "", "refuted"),
        (f"expectation({UNIFORM})", "1/2", "", "proved"),
        ("expectation((g - expectation(g))^2)", "pi^2/(6*alpha^2)", "", "proved"),
        ("subs(expectation(X^-alpha), alpha, 2*alpha)", "2", "", "refuted"),
        ("expectation(X^(3*alpha/2))", "gamma(-1/2)", "", "undecided"),
        ("expectation((X/Y)^(3*alpha/2))", "-2", 'rho = "iid"', "undecided"),
        ("expectation(X^(3*alpha/2)*exp(-X^-alpha))", "gamma(-1/2)*sqrt(2)", "", "refuted"),
    ],
)
def test_verdicts(tmp_path, subject, printed, where, verdict):
    assert judged(tmp_path, subject, printed, where).verdict == verdict


def test_a_double_integral_names_its_one_route(tmp_path):
    subject = f"cov_disjoint({UNIFORM}, {UNIFORM})"
    verdict = judged(tmp_path, subject, "1/11", 'alpha = 2, rho = "iid"')
    assert (verdict.verdict, list(verdict.routes)) == ("refuted", ["quadrature"])
    assert not verdict.certified
    assert verdict.witness.true.startswith("0.0833333")


PEAK = "exp(-((X-5)/h)^2/2)/h"


@pytest.mark.slow
@pytest.mark.parametrize("printed", ["0.000", "0.043"])
def test_a_narrow_peak_decides_nothing(tmp_path, printed):
    """The mean is 0.043174."""
    where = 'h = 0.001, alpha = 1, rho = "iid"'
    subject = f"expectation({PEAK}*Y/(1+Y))"
    verdict = judged(tmp_path, subject, printed, where, "decimal")
    assert verdict.verdict == "undecided"
    assert "narrow peak" in verdict.reason


def test_the_second_reader_names_a_peak_that_it_misses(tmp_path):
    where = 'h = 0.001, alpha = 1, rho = "iid"'
    verdict = judged(tmp_path, f"expectation({PEAK})", "0.082", where, "decimal")
    assert (verdict.verdict, verdict.is_our_fault) == ("undecided", False)
    assert "narrow peak, step or pole near X = 5.0" in verdict.reason


def test_an_estimate_certifies_no_inequality(tmp_path):
    path = tmp_path / "claims.toml"
    path.write_text(
        'format = 1\n[[claim]]\nid = "own"\nkind = "inequality"\n'
        'printed = "expectation(X/(X + Y)) < 1/2"\nwhere = { alpha = 1, rho = "iid" }\n'
    )
    verdict = judge(load_claims(path)[0], monte_carlo=False)
    assert (verdict.verdict, verdict.certified) == ("refuted", False)
