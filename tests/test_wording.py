"""No decision rests on the wording of a message: each goes by a kind, whatever the words are."""

import json
import pickle
from dataclasses import replace

import numpy as np
import pytest
from flint import arb

from toptwo_sym import InputError, analyse, read_station
from toptwo_sym.analysis import blocking, gev_levels, suspects
from toptwo_sym.analysis.summary import summarise
from toptwo_sym.checker import second_reader
from toptwo_sym.checker.judges import routes
from toptwo_sym.checker.judges.dispatch import judge
from toptwo_sym.checker.judges.objections import Objection
from toptwo_sym.checker.syntax.latex.tokens import fault, tokenize
from toptwo_sym.manuscript.locating.reading import cause_of
from toptwo_sym.records import measurements
from toptwo_sym.records.notes import TextNote
from toptwo_sym.theory import gev_tails
from toptwo_sym.theory.tails import LightTailError
from toptwo_sym.verify import Claim, Verdict, Verification, check_function, verify

pytestmark = pytest.mark.filterwarnings("ignore::toptwo_sym.analysis.RecordWarning")

SERIES = Claim("series", "2", "Sum(2^(-k), (k, 0, oo))")
LIMIT = Claim("limit", "2", "1 + limit(sin(t)/t, t, 0)")
CROSSING = Claim("crossing", "1", "x - 1", "crossing", over="x", where={"x": {"from": 0, "to": 3}})
MISLEADING = "the subject is undefined by the second reader; the fault is ours"


def pickled(value):
    return pickle.loads(pickle.dumps(value))  # noqa: S301


@pytest.fixture(params=["other words", MISLEADING])
def reworded_objections(request, monkeypatch):
    monkeypatch.setattr(Objection, "__str__", lambda _: request.param)


def second_reader_raises(monkeypatch, error):
    """On the subject. The printed side is 2."""

    def read_again(_, tree, *__):
        if tree.text == "2":
            return arb(2)
        raise error("a part")

    monkeypatch.setattr(routes, "read_again", read_again)


@pytest.mark.parametrize(
    ("claim", "error", "holds"),
    [
        (SERIES, second_reader.Unsettled, True),
        (SERIES, second_reader.Undefined, False),
        (LIMIT, second_reader.Unsettled, True),
        (LIMIT, second_reader.Undefined, True),
    ],
)
def test_silence_is_told_from_an_objection(monkeypatch, reworded_objections, claim, error, holds):
    second_reader_raises(monkeypatch, error)
    verdict = judge(claim)
    assert (verdict.holds, verdict.is_our_fault) == (holds, False)


@pytest.mark.parametrize(
    "claim",
    [
        SERIES,
        CROSSING,
        Claim("true", "2*x", "x + x"),
        Claim("false", "3*x", "x + x"),
        Claim("true", "x < x + 1", kind="inequality"),
        Claim("false", "x + 1 < x", kind="inequality"),
    ],
)
def test_a_disagreement_is_our_fault(monkeypatch, reworded_objections, claim):
    monkeypatch.setattr(routes, "read_again", lambda *_: arb(77))
    verdict = pickled(judge(claim))
    assert (verdict.verdict, verdict.is_our_fault) == ("undecided", True)
    assert "fault" not in verdict.as_dict()


def test_a_disagreement_on_a_function_is_our_fault(monkeypatch, reworded_objections):
    monkeypatch.setattr(routes, "read_again", lambda *_: arb(77))
    assert check_function(lambda x: 2 * x, "x + x", ["x"]).is_our_fault


def test_words_alone_blame_nobody():
    assert not Verification((Verdict(SERIES, "undecided", reason=MISLEADING),)).cautions


def test_a_refusal_is_warned_of_in_any_words(toptwo, monkeypatch, tmp_path):
    path = tmp_path / "claims.toml"
    path.write_text(
        'format = 1\n[[claim]]\nid = "a"\nsubject = "x +"\nprinted = "x"\n'
        '[[claim]]\nid = "b"\nsubject = "x"\nprinted = "x"\n'
    )
    refused, read = verify(claims=path).verdicts
    reworded = replace(refused, reason="illegible"), replace(read, reason="refused: no")
    monkeypatch.setattr("toptwo_sym.verify.verify", lambda *_, **__: Verification(reworded))
    warnings = toptwo("verify", "--claims", path).err
    assert "claim 'a' is illegible" in warnings and "claim 'b'" not in warnings


def test_only_the_innermost_definition_is_named():
    with pytest.raises(InputError, match=r"\(in let inner\)") as caught:
        judge(Claim("let", "outer", "1", let={"inner": "nonesuch", "outer": "inner + 1"}))
    assert "let outer" not in str(caught.value)


def test_a_cause_is_parted_from_its_place_whatever_both_hold():
    [token] = tokenize("x", "draft:2: final.tex")
    error = pickled(fault(token, "odd"))
    assert (str(error), cause_of(error)) == ("draft:2: final.tex:1: odd", "odd")
    assert cause_of(InputError("the ratio 1:2: odd")) == "the ratio 1:2: odd"


@pytest.mark.parametrize(
    ("error", "has_hint"), [(LightTailError("thin"), True), (InputError("heavy-tailed"), False)]
)
def test_only_a_light_tail_gets_the_hint(monkeypatch, error, has_hint):
    def read_tail(_):
        raise error

    monkeypatch.setattr(gev_tails, "read_tail", read_tail)
    with pytest.raises(InputError) as caught:
        gev_tails.read_gev_tail("1 - exp(-x)")
    assert ("other tails go by name" in str(caught.value)) == has_hint


def test_text_is_named_as_the_cause_of_an_empty_column(monkeypatch, tmp_path):
    monkeypatch.setattr(measurements, "TextNote", lambda _: TextNote("words"))
    (path := tmp_path / "rain.csv").write_text("date,rain\n2020-01-01,wet\n2020-01-02,dry\n")
    with pytest.raises(InputError, match=r"no values \(words\); leave only the number"):
        read_station(path, "rain")


def test_gaps_are_named_as_the_cause_of_too_few_blocks(tmp_path):
    (path := tmp_path / "rain.csv").write_text("rain\n1\n2\nbroken\n4\n3\n7\n")
    series = pickled(read_station(path))
    [text] = series.attrs["warnings"]
    assert type(text) is str
    series.attrs = json.loads(json.dumps(series.attrs))
    series.attrs["warnings"] += ["holes", "nothing counts as missing"]
    series.attrs["gaps"] += ["holes"]
    with pytest.raises(InputError, match="too few blocks") as caught:
        analyse(series, 2)
    assert str(caught.value).endswith(f" ({text}) (holes)")


def test_warnings_are_restated_for_the_period_in_any_words(monkeypatch):
    values = np.random.default_rng(0).gumbel(20, 2, 2000)
    values[1000] = 5000

    def word(label):
        monkeypatch.setattr(suspects.Suspect, "warning", lambda _, period, __: f"{label} {period}")
        monkeypatch.setattr(gev_levels.GevLevels, "cautions", lambda *_: [f"{label} fit"])

    word("old")
    result = pickled(analyse(values, 50, draws=0))
    assert {"old 100", "old fit"} <= set(result.warnings)
    assert {*map(type, result.warnings)} == {str}
    word("new")
    warnings = result.to_dict(20)["warnings"]
    assert [text for text in warnings if text[:3] in ("old", "new")] == ["new 20.0", "new fit"]
    assert {type(text) for text in warnings} == {str}


def test_maxima_are_annual_whatever_a_year_is_called(monkeypatch):
    values = np.random.default_rng(0).gumbel(20, 2, 2000)
    figures = json.loads(json.dumps(analyse(values, 50, draws=0).to_dict()))
    monkeypatch.setattr(blocking, "calendar_name", lambda *_: "twelvemonths")
    for description, kind in (("twelvemonths", "annual"), ("halves of years", "block")):
        figures["blocks"]["description"] = description
        assert f"40 {kind} maxima" in " ".join(summarise(figures).split())
