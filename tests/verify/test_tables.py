"""One table holds all about a claim."""

import tomllib

import pytest

from toptwo_sym.errors import InputError
from toptwo_sym.verify import find_claim, load_claims
from toptwo_sym.verify.tables import PAPER

FILES = {path.stem: tomllib.loads(path.read_text("utf-8")) for path in PAPER.glob("*.toml")}


def test_each_file_is_one_stretch_of_the_paper_in_its_order():
    stretches = sorted([claim["line"] for claim in file["claim"]] for file in FILES.values())
    lines = [line for stretch in stretches for line in stretch]
    assert lines == sorted(lines)


@pytest.mark.parametrize("name", sorted(FILES))
def test_every_context_is_used_and_has_only_known_fields(name):
    contexts = FILES[name].get("context", {})
    named = {claim["context"] for claim in FILES[name]["claim"] if "context" in claim}
    assert named == contexts.keys()
    for context in contexts.values():
        assert context.keys() <= {"let", "names", "place"}
        assert context.get("place", {}).keys() <= {"let", "names"}


def test_a_context_holds_only_for_the_claims_that_name_it():
    step, result = find_claim("thm-5.2/proof-j3"), find_claim("thm-5.2/proof-g-scaled")
    assert "cdf(a*y)" in step.let["g"] and "cdf" not in result.let["g"]


def test_one_of_the_files_can_be_given_by_its_path(monkeypatch):
    monkeypatch.chdir(PAPER)
    claims = load_claims("appendix-c.toml")
    assert claims == [find_claim(table["id"]) for table in FILES["appendix-c"]["claim"]]


@pytest.mark.parametrize("field", ["left = 'x'", "context = 'general'", "place.pattern = '#1'"])
def test_a_users_file_may_not_hold_the_papers_fields(tmp_path, field):
    path = tmp_path / "appendix-c.toml"
    path.write_text(f"format = 1\n[[claim]]\nid = 'a'\nsubject = '1'\nprinted = '1'\n{field}")
    with pytest.raises(InputError, match="field"):
        load_claims(path)
