"""No wrong verdict on claims of known truth. benchmarks/soundness.py runs many more."""

from pathlib import Path

import pytest

from tools.known_truth import generate
from tools.soundness import DECIDED, attempt
from toptwo_sym.checker.judges.dispatch import judge
from toptwo_sym.verify import Claim, load_claims

SAMPLE = 120


@pytest.mark.parametrize(
    "claim", load_claims(Path(__file__).with_name("known-truth.toml")), ids=lambda claim: claim.id
)
def test_a_stored_claim_gets_its_right_verdict(claim):
    verdict = judge(claim, monte_carlo=False)
    right = ("proved", "confirmed") if claim.id.endswith("-TRUE") else ("refuted",)
    assert verdict.verdict in right, verdict.reason


def test_a_generated_sample_has_no_wrong_verdict_and_is_mostly_decided():
    cases = [generate(0, index) for index in range(SAMPLE)]
    results = [(case, attempt(Claim(**case.fields), limit=30)[0]) for case in cases]
    faults = [case for case, outcome in results if case.is_wrong(outcome) or outcome == "crash"]
    assert [case.as_toml() for case in faults] == []
    decided = [outcome in DECIDED for case, outcome in results if case.truth is not None]
    assert sum(decided) >= 0.95 * len(decided)
