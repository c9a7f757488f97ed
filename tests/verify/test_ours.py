"""Our own results: judged like the paper's claims, and kept out of its counts."""

import json

import pytest

from toptwo_sym.checker.judges.dispatch import judge
from toptwo_sym.verify import load_claims, verify


def test_our_claims_are_marked_and_kept_apart():
    ours = load_claims(pattern="ours")
    assert ours and all(it.id.startswith("ours/") and it.standing == "ours" for it in ours)
    assert not any(it.id.startswith("ours") or it.standing == "ours" for it in load_claims())
    assert not any(it.standing == "ours" for it in load_claims(pattern="*"))


@pytest.mark.slow
@pytest.mark.parametrize("claim", load_claims(pattern="ours"), ids=lambda claim: claim.id)
def test_our_claim_holds(claim):
    """In this process, whose simulations and integrals other tests share."""
    verdict = judge(claim)
    assert verdict.holds, verdict.reason
    if claim.id.startswith(("ours/gev-covariance/", "ours/gev-level/")):
        assert set(verdict.routes) == {"symbolic", "quadrature", "monte-carlo"}


def test_our_claims_make_no_headline():
    result = verify("ours/gev-information/1*")
    assert (result.counts["proved"], sum(result.headline.values())) == (3, 0)


@pytest.mark.parametrize("output", ["text", "latex"])
def test_show_says_whose_result_it_is(toptwo, output):
    run = toptwo("show", "ours/gev-information/11", "--format", output)
    assert run.status == 0 and "our result" in run.out and "printed" not in run.out


def test_a_wrong_formula_for_our_claim_is_refuted(toptwo):
    run = toptwo("check", "ours/gev-information/11", "(1 + xi)*gamma(1 + 2*xi)", "--format", "json")
    assert (run.status, json.loads(run.out)["verdict"]) == (1, "refuted")
