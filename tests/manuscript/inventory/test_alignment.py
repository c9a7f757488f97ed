from hypothesis import given
from hypothesis import strategies as st

from toptwo_sym.manuscript.inventory.alignment import Alignment

VERSIONS = st.lists(st.sampled_from("abcdefghijkl"), max_size=14)


@given(VERSIONS, VERSIONS)
def test_every_item_is_matched_once_or_in_one_gap(old, new):
    found = Alignment(old, new)
    assert all(old[a] == new[b] for a, b in found.same.items())
    olds = [*found.same, *(index for gap in found.gaps for index in gap.old)]
    news = [*found.same.values(), *(index for gap in found.gaps for index in gap.new)]
    assert (sorted(olds), sorted(news)) == (list(range(len(old))), list(range(len(new))))


@given(VERSIONS, st.data())
def test_only_the_same_order_shows_no_change(old, data):
    new = data.draw(st.permutations(old))
    found = Alignment(old, new)
    assert bool(found.gaps or found.moved()) == (old != new)


def test_the_shorter_passage_is_the_one_that_moved():
    assert Alignment("abcdefg", "fgabcde").moved() == [[5, 6]]


def test_edits_are_paired_by_kind():
    found = Alignment(["a", "f1", "p1", "z"], ["a", "p2", "p3", "f2", "z"])
    assert (found.edited(), found.edited(kind_length=1)) == ({}, {1: 3})
