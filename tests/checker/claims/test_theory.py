"""Theories other than the paper: none at all, the example, and faulty ones."""

import subprocess
import sys
from pathlib import Path

import pytest

from toptwo_sym import InputError
from toptwo_sym.checker.judges.dispatch import judge, readable
from toptwo_sym.verify import Claim, load_claims, verify
from toptwo_sym.verify.paper_claims import claim_maker

EXAMPLE = Path(__file__).parents[3] / "examples" / "generalised_pareto.py"
CLAIMS = EXAMPLE.with_suffix(".toml")


def verdict(theory, subject, printed, **where):
    claim = claim_maker(theory)("own", printed, subject, where=where)
    return judge(readable(claim), monte_carlo=False)


@pytest.mark.slow
def test_the_example_has_one_false_claim():
    verdicts = verify(claims=CLAIMS, theory=EXAMPLE).verdicts
    assert len(verdicts) == 12
    [false] = [found for found in verdicts if not found.holds]
    assert (false.claim.id, false.verdict, false.certified) == ("covariance", "refuted", True)
    assert float(false.witness.printed) == -float(false.witness.true)
    assert all("quadrature" in found.routes for found in verdicts)


def test_a_moment_that_does_not_exist_gets_no_pass():
    assert verdict(EXAMPLE, "moment(1)", "sigma/(1 - xi)", xi=2).verdict == "undecided"


def test_a_wrong_derivation_is_stopped_by_the_second_route(tmp_path):
    path = tmp_path / "theory.py"
    path.write_text(EXAMPLE.read_text("utf-8"), "utf-8")
    assert verdict(path, "moment(1)", "2*sigma/(1 - xi)").verdict == "refuted"
    path.write_text(path.read_text("utf-8").replace("(QUANTILE**k)", "(2*QUANTILE**k)"), "utf-8")
    assert "routes disagree" in verdict(path, "moment(1)", "2*sigma/(1 - xi)").reason


@pytest.mark.parametrize("theory", [None, "none"])
@pytest.mark.parametrize("values", [{"from": -0.9, "to": 0.9}, [0.2, -0.5], -0.5, "-1/2"])
def test_a_correlation_may_be_called_rho(theory, values):
    assert verdict(theory, "(1 - rho)*(1 + rho)", r"1 - \rho^2", rho=values).verdict == "proved"
    wrong = verdict(theory, "sqrt(rho^2)", "rho", rho=values)
    assert (wrong.verdict, list(wrong.witness.parameters)) == ("refuted", ["rho"])


def test_rho_is_not_both_a_symbol_and_the_function():
    with pytest.raises(InputError, match="rename the symbol"):
        readable(Claim("both", "rho", "varpi", where={"rho": 0.5}))


@pytest.mark.parametrize("name", ["alpha", "varpi", "Upsilon(1)"])
def test_no_theory_has_none_of_the_papers_names(name):
    with pytest.raises(InputError):
        verdict("none", name, name)


@pytest.mark.parametrize(
    ("source", "message"),
    [("1/0", "ZeroDivisionError"), ("THEORY = 1", "instance of Theory"), ("def", "SyntaxError")],
)
def test_a_faulty_theory_is_refused(tmp_path, source, message):
    (path := tmp_path / "theory.py").write_text(source)
    with pytest.raises(InputError, match=message):
        verdict(path, "1", "1")


@pytest.mark.parametrize("theory", ["missing.py", "not a module", 3])
def test_a_reference_to_nothing_is_refused(theory):
    with pytest.raises(InputError, match="theory"):
        load_claims(CLAIMS, theory=theory)


def test_the_calling_process_does_without_sympy():
    code = (
        "import sys; from toptwo_sym.verify import verify\n"
        "result = verify('mean', sys.argv[1], theory=sys.argv[2]).as_dict()\n"
        "assert result['counts']['proved'] == 1 and 'sympy' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", code, CLAIMS, EXAMPLE], check=True)
