import random

import pytest

from tools.source_mutation import Experiment
from tools.source_rewriting import REVISIONS, changes, readings


@pytest.mark.slow
def test_a_respelled_paper_says_the_same(shared):
    paper = Experiment(shared("paper/paper.tex"))
    text = paper.file.text
    for name in ("sections shuffled", "renamed macros", "ln", "dfrac", "quotients"):
        text, former = REVISIONS[name](text, random.Random(0)), text
        assert text != former
    assert changes(paper.before, readings(text)) == {}
