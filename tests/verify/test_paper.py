"""The claims that ship with the package."""

import random
import re
import tomllib
from dataclasses import replace
from pathlib import Path

import pytest

from tools.mutation import MUTATIONS, mutants
from toptwo_sym.checker.judges.dispatch import judge
from toptwo_sym.manuscript.places import load_places
from toptwo_sym.report.documents.revision import trust
from toptwo_sym.report.documents.summary import headline
from toptwo_sym.verify import find_claim, load_claims, verify
from toptwo_sym.verify.forms import forms_of
from toptwo_sym.verify.paper_claims import PAPER, printed_label

CLAIMS = load_claims()
DOCS = Path(__file__).parents[2] / "docs"
COVERAGE = DOCS / "coverage.md"


def labels_under(heading):
    """Each label in that section of the coverage page, with its number."""
    section = COVERAGE.read_text("utf-8").split(f"## {heading}\n")[1].split("\n## ")[0]
    return re.findall(r"`(\w+:[^`]+)` ([A-Z\d][\d.]*)", section)


@pytest.mark.parametrize(
    ("pattern", "refuted"),
    [
        ("eq-3.13/s1", set()),
        ("eq-3.19/m??", set()),
        ("eq-4.15/s*", {"eq-4.15/scale"}),
        ("eq-5.9/lambda?-f?", set()),
        ("eq-5.10/max-?b-??", set()),
        ("sec-B.3/bias-f?", {"sec-B.3/bias-f1"}),
        ("lem-E.2/s??", {"lem-E.2/s44"}),
    ],
)
def test_the_main_results_by_all_three_routes(pattern, refuted):
    verdicts = [judge(claim) for claim in load_claims(pattern=pattern)]
    assert {verdict.claim.id for verdict in verdicts if not verdict.holds} == refuted
    for verdict in verdicts:
        assert verdict.verdict != "undecided", verdict.reason
        assert len(verdict.routes) == 3 and "monte-carlo" in verdict.routes, verdict.claim.id


@pytest.mark.slow
def test_the_whole_paper(paper_verdicts):
    by_id = {verdict.claim.id: verdict for verdict in paper_verdicts.verdicts}
    assert [(key, it.reason) for key, it in by_id.items() if it.verdict == "undecided"] == []
    refuted = {key for key, it in by_id.items() if it.verdict == "refuted"}
    assert refuted == {claim.id for claim in CLAIMS if claim.erratum}
    assert {"lem-E.2/s44", "sec-B.3/bias-f1"} <= refuted
    for key in refuted:
        verdict = by_id[key]
        assert verdict.witness, key
        assert sum(found.agrees is False for found in verdict.routes.values()) >= 2, key
        assert verdict.erratum.verdict in ("proved", "confirmed"), key
        for change in verdict.erratum.changes:
            assert float(change.printed) != float(change.corrected), key


@pytest.mark.slow
def test_the_published_counts_are_those_of_a_run(paper_verdicts):
    proved, confirmed, refuted, _ = paper_verdicts.headline.values()
    errors = [error.kind for error in paper_verdicts.errors if error.is_printed]
    readme, errata = (
        " ".join(path.read_text("utf-8").split())
        for path in (DOCS.parent / "README.md", DOCS / "errata.md")
    )
    assert (
        f"Of {proved + confirmed + refuted} printed statements, {proved} are proved, {confirmed} "
        f"confirmed and {refuted} refuted. That is {len(errors)} errors, of which "
        f"{errors.count('result')} change"
    ) in readme
    assert headline(paper_verdicts) in errata and trust(paper_verdicts, None) in errata
    audit = " ".join((DOCS / "manuscripts.md").read_text("utf-8").split())
    assert f"has {len(paper_verdicts.errors)} errata: its {len(errors)} errors" in audit


@pytest.mark.slow
def test_a_misprinted_power_of_alpha_changes_no_result(paper_verdicts):
    results = [it.lead.claim for it in paper_verdicts.errors if it.kind == "result"]
    assert {"rem-5.4/loewner-tt-sb-abm", "rem-4.11/interval-linear-sb"} <= {it.id for it in results}
    for claim in (it for it in results if it.kind in ("identity", "decimal")):
        at_one = replace(claim, where=claim.where | {"alpha": 1}, erratum=None)
        assert judge(at_one, monte_carlo=False).verdict == "refuted", claim.id


@pytest.mark.slow
def test_the_verdicts_are_as_strong_as_the_docs_say(paper_verdicts):
    exact = [it for it in paper_verdicts.verdicts if it.claim.kind != "simulation"]
    assert all(it.certified for it in exact if it.verdict == "refuted")
    identities = [it for it in exact if it.claim.kind == "identity" and it.holds]
    unproved = [it.claim for it in identities if it.verdict != "proved"]
    assert len(unproved) < 0.1 * len(identities)
    assert [it.id for it in unproved if "E.1" in it.location] == []
    sampled = [
        it.claim for it in exact if (it.claim.kind, it.verdict) == ("inequality", "confirmed")
    ]
    assert all("tt_sb" in it.printed for it in sampled)  # an integral against a general ρ


def test_no_claim_is_refuted_without_a_second_reading():
    errata = {claim.id: claim.erratum for claim in CLAIMS if claim.erratum}
    assert [key for key, it in errata.items() if not (it.reread and it.note and it.depends)] == []


def test_every_claim_is_located_and_can_be_typeset():
    for claim in CLAIMS:
        assert claim.label and claim.location and claim.line and claim.title, claim.id
        assert claim.subject.replace(" ", "") != claim.printed.replace(" ", ""), claim.id
        assert forms_of(claim, latex=True, derive=False).printed


def test_ids_are_unique_across_files():
    assert sum(len(load_claims(path)) for path in PAPER.glob("*.toml")) == len(CLAIMS)


def test_the_coverage_page_says_which_labels_have_claims():
    labels = {claim.label for claim in CLAIMS}
    assert sorted(label for label, _ in labels_under("Labels with claims")) == sorted(labels)
    assert labels.isdisjoint(label for label, _ in labels_under("Labels without a claim"))


def test_the_coverage_page_has_every_label_of_the_paper(shared):
    rows = [line.split("\t") for line in shared("paper/labels.tsv").read_text().splitlines()[1:]]
    listed = labels_under("Labels with claims") + labels_under("Labels without a claim")
    assert sorted(listed) == sorted((label, number) for label, number, _ in rows)


def test_the_known_error_in_the_mori_bias():
    [claim] = load_claims(pattern="sec-B.3/bias-f1")
    at_half = replace(claim, where={"rho": "linear:0.5", "alpha": 1}, erratum=None)
    witness = judge(at_half, monte_carlo=False).witness
    assert float(witness.printed) == pytest.approx(10.2510, abs=5e-5)
    assert float(witness.true) == pytest.approx(3.27337, abs=5e-6)


def test_a_sample_of_mutants_is_refuted():
    identities = [claim for claim in CLAIMS if claim.kind == "identity"]
    found = [
        mutant for claim in random.Random(0).sample(identities, 20) for mutant in mutants(claim)
    ]
    assert [mutant for mutant in found if mutant.survived] == []
    assert {mutant.mutation for mutant in found if mutant.outcome == "refuted"} == set(MUTATIONS)


def test_a_pattern_selects_by_id_glob_or_label():
    assert [claim.id for claim in load_claims(pattern="lem-E.2/s4*")] == ["lem-E.2/s44"]
    assert len(verify("eq:malpha").verdicts) == len(load_claims(pattern="eq-3.19/"))


def test_every_claim_states_its_standing():
    by_id = {claim.id: claim for claim in CLAIMS}
    for path in PAPER.glob("*.toml"):
        assert all("standing" in it for it in tomllib.loads(path.read_text("utf-8"))["claim"]), path
    for claim in CLAIMS:
        assert (claim.standing == "repeat") == bool(claim.repeats), claim.id
        assert not claim.repeats or by_id[claim.repeats].standing not in ("repeat", "copy"), (
            claim.id
        )
        assert not (claim.standing == "copy" and claim.erratum), claim.id


def test_a_narrowed_formula_is_never_called_printed():
    narrowed = [claim for claim in CLAIMS if load_places()[claim.id].in_part]
    assert {printed_label(claim) for claim in narrowed} == {"Our reading", "Our copy"}
    assert printed_label(find_claim("lem-E.2/s44")) == "Printed"


def test_every_error_has_one_lead_that_says_what_to_read():
    errata = {claim.id: claim.erratum for claim in CLAIMS if claim.erratum}
    for key, erratum in errata.items():
        lead = errata[erratum.cause or key]
        assert lead.wrong and lead.read and not lead.cause, key
