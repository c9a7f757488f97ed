"""No wrong verdict on claims of known truth. tools/soundness.py runs many more."""

from pathlib import Path

import pytest

from tools import soundness
from tools.known_truth import FAMILIES, WITHOUT_VALUE, as_toml, generate
from tools.soundness import DECIDED, attempt, decided_share, examine, has_crashed, totals
from toptwo_sym.checker.judges.dispatch import judge
from toptwo_sym.verify import Claim, load_claims

SAMPLE = 2  # of each family


@pytest.mark.parametrize(
    "claim", load_claims(Path(__file__).with_name("known-truth.toml")), ids=lambda claim: claim.id
)
def test_a_stored_claim_gets_its_right_verdict(claim):
    verdict = judge(claim, monte_carlo=False)
    right = ("proved", "confirmed") if claim.id.endswith("-TRUE") else ("refuted",)
    assert verdict.verdict in right, verdict.reason


@pytest.mark.slow
def test_a_generated_sample_has_no_wrong_verdict_and_is_mostly_decided():
    cases = [generate(0, index, family) for family in FAMILIES for index in range(SAMPLE)]
    results = [(case, attempt(Claim(**case.fields), limit=30)[0]) for case in cases]
    faults = [case for case, outcome in results if case.is_wrong(outcome) or outcome == "crash"]
    assert [as_toml(case.fields) for case in faults] == []
    decided = [outcome in DECIDED for case, outcome in results if case.family not in WITHOUT_VALUE]
    assert sum(decided) >= 0.95 * len(decided)


@pytest.mark.parametrize("family", [name for name in FAMILIES if name not in WITHOUT_VALUE])
def test_a_range_agrees_with_its_points(family):
    """For the first true claim of the family that has a parameter and passes."""
    cases = (generate(0, index, family) for index in range(60))
    for case in (case for case in cases if case.truth and case.at_points(1)):
        record = examine(case, limit=30, points=2)
        assert not record["wrong"] and not has_crashed(record), (as_toml(case.fields), record)
        if record["points"]:
            assert "refused" not in [point["outcome"] for point in record["points"]]
            return
    pytest.fail("no claim of the family passes")


@pytest.mark.parametrize(
    ("at_a_point", "wrong", "crashed"),
    [("proved", 0, 0), ("undecided", 0, 0), ("refuted", 1, 0), ("crash", 0, 1)],
)
def test_a_point_that_refutes_or_crashes_counts_against_its_range(
    monkeypatch, at_a_point, wrong, crashed
):
    outcomes = iter(["confirmed", "proved", at_a_point])
    monkeypatch.setattr(soundness, "attempt", lambda claim, limit: (next(outcomes), ""))
    cases = (generate(0, index, "convergence") for index in range(20))
    record = examine(next(case for case in cases if case.truth), limit=1, points=2)
    assert totals([record]).startswith(f"1 claims: {wrong} wrong, {crashed} crashed, 100.0%")


def test_the_decided_share_leaves_out_claims_without_a_value():
    outcomes = [("limit", "proved"), ("limit", "timeout"), ("no-limit", "undecided")]
    records = [{"family": family, "outcome": outcome} for family, outcome in outcomes]
    assert decided_share(records) == 0.5
    assert decided_share(records[2:]) is None
