from dataclasses import replace

from toptwo_sym.manuscript.places import load_places
from toptwo_sym.verify import find_claim, load_claims


def test_pasted_formulas_and_the_manuscript_have_the_same_local_notation():
    """A place that is read in part takes o(1) for 0 and the like, which `check` must not."""
    places = load_places()
    whole = [claim for claim in load_claims() if not places[claim.id].in_part]
    assert [claim.id for claim in whole if claim.appearance.names != places[claim.id].names] == []


def test_another_subject_loses_the_papers_left_side():
    claim = find_claim("lem-E.2/s44")
    assert claim.appearance.left
    assert not replace(claim, subject="1").appearance.left
