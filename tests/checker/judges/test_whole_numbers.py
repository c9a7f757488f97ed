"""A claim that fails only between the whole numbers of a range says so."""

import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from toptwo_sym.checker.judges.dispatch import judge
from toptwo_sym.verify import Claim, check_function

N = {"n": {"from": 1, "to": 10}}


def hints(verdict):
    return [line for line in verdict.as_dict()["unexamined"] if "only whole values" in line]


@pytest.mark.parametrize(
    ("claim", "word"),
    [
        (Claim("c", "0", "sin(pi*n)", where=N), "refuted"),
        (Claim("c", "n*(n + 1)/2", "Sum(k, (k, 1, floor(n)))", where=N), "refuted"),
        (Claim("c", "n <= floor(n)", kind="inequality", where=N), "refuted"),
        (Claim("c", "n", "limit(floor(n) + 1/x, x, oo)", where=N), "refuted"),
        (Claim("c", "O(1, x, oo)", "x*sin(pi*n)", where=N), "refuted"),
        (Claim("c", "m", "floor(m)", where=N | {"m": "3*n"}), "refuted"),
        (Claim("c", "0", "sin(pi*n)*log(x)", where=N | {"x": {"from": 0, "to": 4}}), "refuted"),
        (
            Claim(
                "c",
                "n",
                "x - floor(n)",
                "crossing",
                over="x",
                where=N | {"x": {"from": 0, "to": 20}},
            ),
            "refuted",
        ),
        (Claim("c", "1", "(-1)^(2*n)", where=N), "undecided"),
        (Claim("c", "n*(n + 1)/2", "Sum(k, (k, 1, n))", where=N), "undecided"),
    ],
)
def test_every_judge_says_so(claim, word):
    verdict = judge(claim)
    (hint,) = hints(verdict)
    assert verdict.verdict == word
    assert "values of n are meant" in hint and "under where, as in n = [1, 2, " in hint


def test_so_does_that_of_a_function():
    assert hints(check_function(math.floor, "n", ["n"], where=N))


def test_only_the_symbols_that_matter_are_named():
    where = N | {"m": {"from": 0, "to": 4}, "x": {"from": 1, "to": 9}}
    (hint,) = hints(judge(Claim("c", "0", "x*sin(pi*(n + m))", where=where)))
    assert "values of m and n are meant" in hint


@pytest.mark.parametrize(
    "claim",
    [
        Claim("c", "n + 1", "floor(n)", where=N),
        Claim("c", "n", "floor(n)", where={"n": [1.5, 2]}),
        Claim("c", "x", "x^2", where={"x": {"from": 0, "to": 1}}),
        Claim("c", "x*(x - 1)*(x - 2)", "0", where={"x": {"from": 0.5, "to": 2}}),
        Claim("c", "n - 20", "sqrt(n - 20)^2", where=N),
        Claim("c", "n <= floor(n) < n", kind="inequality", where=N),
    ],
)
def test_no_hint_where_whole_numbers_do_not_help(claim):
    verdict = judge(claim)
    assert not verdict.holds and not hints(verdict)


@settings(max_examples=15, derandomize=True, deadline=None)
@given(st.integers(-20, 20), st.integers(2, 30), st.integers(0, 1))
def test_the_hint_comes_just_when_the_whole_numbers_hold(low, width, shift):
    where = {"n": {"from": low, "to": low + width}}
    verdict = judge(Claim("c", f"n + {shift}", "floor(n)", where=where))
    assert (verdict.verdict, bool(hints(verdict))) == ("refuted", not shift)
