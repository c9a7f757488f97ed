from dataclasses import replace

from toptwo_sym.manuscript.places import load_places
from toptwo_sym.verify import find_claim, load_claims


def test_pasted_formulas_and_the_manuscript_have_the_same_local_notation():
    places = load_places()
    assert all(claim.appearance.names == places[claim.id].names for claim in load_claims())


def test_another_subject_loses_the_papers_left_side():
    claim = find_claim("lem-E.2/s44")
    assert claim.appearance.left
    assert not replace(claim, subject="1").appearance.left
