"""A value that a claim fixes for convenience must not let a wrong formula pass.

Such a symbol takes several values, or its place reads it as a `stray_` name that no claim knows.
A place that is read `in_part` passes no change at all: its formula is listed for a person.
"""

import json
import re
from dataclasses import replace

import pytest

from toptwo_sym.checker.judges.dispatch import judge
from toptwo_sym.checker.syntax.latex.grammar import read_tex
from toptwo_sym.checker.syntax.latex.notation import spelling
from toptwo_sym.checker.syntax.latex.tokens import tokenize
from toptwo_sym.checker.syntax.writing import written
from toptwo_sym.errors import InputError
from toptwo_sym.manuscript.locating.holes import notation_of
from toptwo_sym.manuscript.locating.reading import read_and_locate
from toptwo_sym.manuscript.places import load_places
from toptwo_sym.verify import load_claims

CLAIMS = {claim.id: claim for claim in load_claims()}
PLACES = [
    (CLAIMS[key], place)
    for key, own in load_places().items()
    for place in (own, *own.let.values())
    if not own.in_part and place.pattern and "#" in place.printed + place.subject
]
# The statement itself is about this value.
STATED = {
    "tau_bar": r"eq-5\.9/|eq-C\.8/|lem-C\.1/",
    r"\tau": r"sec-5/h-",
    "c": r"fig-2\.1/",
    "T|x|sigma": r"sec-7/",
}
# The claim on the right reads the same formula with the symbol free.
FREE_IN = {
    "lem-E.2/J333-integral": "lem-E.2/J333",
    **{f"lem-E.2/J31{n}-integral": f"lem-E.2/J31{n}" for n in (2, 3, 4)},
}


def is_number(value):
    values = value if isinstance(value, list) else [value]
    return len(set(map(str, values))) == 1 and re.fullmatch(r"[-\d./]+", str(values[0]))


def is_stated(symbol, claim):
    return any(
        symbol in names.split("|") and re.match(ids, claim.id) for names, ids in STATED.items()
    )


def is_readable(name, place):
    latex = r"\bar{\tau}" if name == "tau_bar" else spelling(name)
    try:
        return written(read_tex(tokenize(latex), notation_of(place))) == name
    except InputError:
        return False


def test_no_formula_is_read_with_a_symbol_that_is_fixed_for_convenience():
    exposed = [
        (claim.id, name)
        for claim, place in PLACES
        if place.key.startswith(claim.id)
        for name, value in (claim.where | claim.let).items()
        if is_number(value) and is_readable(name, place) and not is_stated(name, claim)
    ]
    assert exposed == []


def test_no_place_reads_a_symbol_as_a_number():
    numbers = [
        (claim.id, symbol)
        for claim, place in PLACES
        for symbol, meaning in place.names.items()
        if is_number(meaning) and not is_stated(symbol, claim) and not symbol.endswith("d⟩ z")
    ]
    assert {key for key, _ in numbers} == FREE_IN.keys()
    assert all(CLAIMS[key].line == CLAIMS[free].line for key, free in FREE_IN.items())


@pytest.mark.parametrize(
    ("key", "right", "wrong"),
    [
        ("eq-1.1/density", "s^(-m)", "s^(-2)"),
        ("eq-1.1/density", "- mu)/s)^", "- s/g)/s)^"),
        ("eq-3.1/log-likelihood", "2*k*log", "6*log"),
        ("lem-3.1/scale", "2^", "(k - 1)^"),
        ("lem-3.1/proof-score-scale", "2*k*", "(k + 3)*"),
    ],
)
def test_a_formula_that_holds_for_one_value_only_is_refuted(key, right, wrong):
    claim = replace(CLAIMS[key], printed=CLAIMS[key].printed.replace(right, wrong))
    assert judge(claim, monte_carlo=False).verdict == "refuted"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("case", "key"),
    [("m-gev-m", "eq-1.1/density"), ("lem-3.1-two-to-k-minus-1", "lem-3.1/scale")],
)
def test_a_revision_that_holds_for_one_value_only_is_refuted(case, key, shared, tmp_path):
    cases = json.loads(shared("cases/revisions.json").read_text("utf-8"))
    [edit] = [revision for revision in cases if revision["name"] == case]
    path = tmp_path / "paper.tex"
    text = shared("paper/paper.tex").read_text("utf-8")
    path.write_text(text.replace(edit["old"], edit["new"], 1), "utf-8")
    claim = read_and_locate(path).read(CLAIMS[key]).claim
    assert judge(claim, monte_carlo=False).verdict == "refuted"
