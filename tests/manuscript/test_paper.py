"""The paper's source against our transcriptions."""

import json

import pytest

from tools.pinning import pin_all
from tools.pinning_corrections import pin_corrections
from tools.source_mutation import Experiment
from toptwo_sym.checker.claims.verdicts import Verdict, Verification
from toptwo_sym.errors import InputError
from toptwo_sym.manuscript.auditing import audit
from toptwo_sym.manuscript.baseline.pins import FILE
from toptwo_sym.manuscript.locating.agreement import agreement
from toptwo_sym.manuscript.locating.holes import parsed
from toptwo_sym.manuscript.places import load_places, matched_claims
from toptwo_sym.report.documents.revision import trust
from toptwo_sym.verify import load_claims

pytestmark = pytest.mark.slow

STATEMENTS = ("theorem", "proposition", "lemma", "corollary", "remark", "example")
EQUATIONS = [it for it in load_claims() if it.kind in ("identity", "decimal")]


@pytest.fixture(scope="module")
def paper(shared):
    return Experiment(shared("paper/paper.tex"))


def is_read(paper, claim):
    return paper.before[claim.id].source == "read"


def test_the_pins_are_those_of_the_paper(paper, tmp_path):
    places = load_places()
    pins, faults = pin_all(paper.units, places)
    assert faults.keys() == {key for key, it in places.items() if it.differs}
    assert pins.places == paper.reader.pins.places
    pin_corrections(paper.manuscript, pins, places)
    pins.save(tmp_path / "pins.json")
    assert json.loads((tmp_path / "pins.json").read_bytes()) == json.loads(FILE.read_bytes())


def test_an_unchanged_paper_has_nothing_to_judge(paper):
    found = audit(paper.manuscript.path, changed=True)
    assert not found.verification.verdicts
    assert not found.changes
    assert len(found.skipped) == len(load_claims())


def test_each_transcription_is_what_the_source_says_and_the_report_counts_those(paper):
    matched, differences = set(), {}
    for claim in load_claims():
        reading = paper.before[claim.id]
        try:
            agreement(reading.claim, claim)
        except InputError as error:
            differences[claim.id] = str(error)
        if is_read(paper, claim) and any(parsed(reading.spots[0])):
            matched.add(claim.id)
    assert not differences
    assert matched == matched_claims()
    verification = Verification(tuple(Verdict(it, "undecided") for it in load_claims()))
    assert f"Of all {len(load_claims())}, {len(matched)} were matched" in trust(verification, None)


def test_every_equation_in_a_statement_is_read(paper):
    source = paper.manuscript
    spans = [
        range(it.origin.line, source.tokens[it.end - 1].origin.line + 1)
        for it in source.environments
        if it.kind in STATEMENTS
    ]
    stated = [it for it in EQUATIONS if any(it.line in span for span in spans)]
    assert len(stated) > 100
    assert [it.id for it in stated if not is_read(paper, it)] == []


def test_most_printed_equations_are_read(paper):
    printed = [it for it in EQUATIONS if it.standing == "printed"]
    assert sum(is_read(paper, it) for it in printed) >= 0.85 * len(printed) > 0
