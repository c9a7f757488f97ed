import random

import pytest

from tools.source_mutation import FAULTS, Experiment


@pytest.mark.slow
def test_mutants_are_refuted_at_their_line_and_change_nothing_else(shared):
    paper = Experiment(shared("paper/paper.tex"))
    results = [paper.outcome(it) for it in random.Random(0).sample(paper.mutants(), 5)]
    assert [it for it in results if it["outcome"] in FAULTS or it["unrelated"]] == []
    assert "refuted" in {it["outcome"] for it in results}
