"""The loop, when the source of its points leaves a part of the domain unsettled."""

import pytest

from toptwo_sym.checker.judges import inquiry
from toptwo_sym.checker.judges.dispatch import judge
from toptwo_sym.checker.judges.objections import UnsettledPart
from toptwo_sym.checker.judges.trial_points import trial_points
from toptwo_sym.verify import Claim

WHERE = {"x": {"from": 1, "to": 9}}


@pytest.fixture
def unsettled(monkeypatch):
    def points(statement):
        yield from trial_points(statement)
        raise UnsettledPart("a part is left")

    monkeypatch.setattr(inquiry, "trial_points", points)


def test_an_unsettled_part_stops_a_pass(request):
    claim = Claim("c", "within(1, 1)", "sin(x)^2 + 1/2", "decimal", where=WHERE)
    assert judge(claim).verdict == "confirmed"
    request.getfixturevalue("unsettled")
    verdict = judge(claim)
    assert (verdict.verdict, verdict.reason) == ("undecided", "a part is left")


@pytest.mark.parametrize(
    ("claim", "word"),
    [
        (Claim("c", "x", "Min(x, 8.99)", where=WHERE), "refuted"),
        (Claim("c", "x < 8.99", kind="inequality", where=WHERE), "refuted"),
        (Claim("c", "2*x", "x + x", where=WHERE), "proved"),
    ],
)
def test_but_no_counterexample_and_no_proof(unsettled, claim, word):
    assert judge(claim).verdict == word
