"""Every record's fields, held against each other and against the second reader."""

import subprocess
import sys
from itertools import pairwise, product

import numpy as np
import pytest
import sympy as sp
from flint import acb, arb, arb_series, ctx
from mpmath import mp

from toptwo_sym import InputError
from toptwo_sym.checker.expressions.asymptotics import FRACTION, limit_form
from toptwo_sym.checker.expressions.nodes import RECORDS, Partial, node_class
from toptwo_sym.checker.expressions.parsing import parse
from toptwo_sym.checker.expressions.requirements import Requirement
from toptwo_sym.checker.expressions.walks import differentiate
from toptwo_sym.checker.functions.table import BY_SPELLING, FUNCTIONS
from toptwo_sym.checker.numerics.balls import BallEvaluator, from_mpmath
from toptwo_sym.checker.second_reader import Undefined, interpret
from toptwo_sym.checker.syntax.plain import read_formula

R = sp.Rational
LAST = [
    R(-23, 8),
    R(-1),
    R(-3, 8),
    R(0),
    R(1, 8),
    R(5, 16),
    R(3, 4),
    R(1),
    R(11, 8),
    R(2),
    R(53, 8),
]
PARAMETERS = [R(0), R(2), R(3, 4), R(1, 2)]
MORE_PARAMETERS = [R(1), R(-1), R(-3), R(-7, 4), R(7, 2)]
X = sp.Symbol("x", real=True)


def records(*fields):
    """A test for each record with values that has one of these fields."""
    chosen = [f for f in dict.fromkeys(RECORDS.values()) if any(getattr(f, n) for n in fields)]
    return pytest.mark.parametrize("record", chosen, ids=lambda record: record.name)


@pytest.fixture(autouse=True)
def _precision():
    with ctx.workprec(200), mp.workprec(200):
        yield


def ball(number):
    return arb(number.p) / number.q


def hold(conditions):
    return all(
        Requirement(kind, value).is_evident if value.is_Rational else getattr(value, f"is_{kind}")
        for kind, value in conditions
    )


def grid(record, arity=None):
    """Two or more parameters differ, so that a mix-up of their order shows."""
    arity = arity or record.arity
    for first, last in product(PARAMETERS if arity > 1 else [None], LAST):
        yield (*(first + R(k, 4) for k in range(arity - 1)), last)


def points(record):
    """Points of the domain at which Arb gives a value, with that value."""
    inside = [point for point in grid(record) if hold(record.domain(*point))]
    values = [(point, record.on_balls()(*map(ball, point))) for point in inside]
    finite = [(point, value) for point, value in values if value.is_finite()]
    assert len(finite) >= 4
    return finite


def is_close(found, true, tolerance=1e-40):
    return abs(found - true) < tolerance * (1 + abs(true))


def call(record, *arguments):
    return node_class(record)(*arguments, evaluate=False)


def test_the_records_load_no_library():
    code = "import sys, toptwo_sym.checker.functions.table; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, check=True).stdout
    assert not {b"sympy", b"flint", b"mpmath", b"numpy"} & set(loaded.split())


def test_no_two_records_share_a_spelling():
    assert len(BY_SPELLING) == sum(len(record.spellings) for record in FUNCTIONS)
    keys = [(record.mathematica, record.arity) for record in FUNCTIONS if record.mathematica]
    assert len(set(keys)) == len(keys)


class NoQuantities:
    def knows(self, name, called):
        return False


@pytest.mark.parametrize("spelling", BY_SPELLING)
def test_both_readers_agree_on_the_values_and_the_domain(spelling):
    record, compared = BY_SPELLING[spelling], 0
    for point in [*grid(record), *(grid(record, 2) if record.max_arity == 2 else ())]:
        text = f"{spelling}({', '.join(map(str, point))})"
        if spelling == "hyper":
            text = "hyper([{}, {}], [{}], {})".format(*point)
        try:
            first = BallEvaluator(bits=200)(parse(text, {}))
        except InputError:
            continue
        try:
            second = interpret(read_formula(text, {}), {}, {}, NoQuantities(), 30)
        except Undefined:
            assert not first.is_finite(), text
            continue
        if first.is_finite():
            assert is_close(from_mpmath(second), first, 1e-28), text
            compared += 1
    assert compared >= 4


@records("arb")
def test_the_libraries_agree(record):
    for point, true in points(record):
        floats = [float(number) for number in point]
        assert is_close(from_mpmath(mp.mpf(record.implementation("mpmath")(*floats))), true), point
        for library in ("numpy", "floats"):
            if function := record.implementation(library):
                with np.errstate(all="ignore"):
                    value = float(function(*floats))
                assert not np.isfinite(value) or is_close(arb(value), true, 1e-12), (library, point)


@records("arb")
def test_a_wide_ball_holds_the_values_inside_it(record):
    function = record.on_balls()
    for (*parameters, last), _ in points(record):
        parameters = [ball(number) for number in parameters]
        wide = function(*parameters, arb(ball(last), 0.5))
        for shift in (-0.49, -0.2, 0, 0.3, 0.49) if wide.is_finite() else ():
            inner = function(*parameters, ball(last) + shift)
            assert inner.is_finite()
            assert wide.overlaps(inner), (parameters, last, shift)


@records("acb")
def test_complex_balls_continue_the_real_function(record):
    function, compared = record.implementation("acb"), 0
    for (*parameters, last), true in points(record):
        parameters = [acb(ball(number)) for number in parameters]
        wide = function(*parameters, acb(arb(ball(last), 0.125), arb(0, 0.125)))
        if wide.is_finite():
            assert wide.overlaps(acb(true)), (parameters, last)
            assert wide.overlaps(function(*parameters, acb(ball(last) + 0.12, -0.12)))
            assert is_close(function(*parameters, acb(ball(last))).mid(), acb(true), 1e-20)
            compared += 1
    assert compared >= 2


@records("acb")
def test_no_ball_across_a_cut_is_finite(record):
    """Cuts run along the axes, and the values on their two sides differ."""
    function, tiny = record.implementation("acb"), arb(2) ** -100
    for (*parameters, last), axis in product(grid(record), (acb(1), acb(0, 1))):
        parameters, centre = [acb(ball(number)) for number in parameters], axis * ball(last)
        if function(*parameters, centre + acb(arb(0, 0.01), arb(0, 0.01))).is_finite():
            near, far = (function(*parameters, centre + acb(h, h)) for h in (tiny, -tiny))
            assert is_close(near.mid(), far.mid(), 1e-20), (parameters, centre)


@records("acb")
def test_the_derivative_is_the_limit_of_difference_quotients(record):
    function, step, compared = record.on_balls(), arb(2) ** -60, 0
    for point, _ in points(record):
        if not record.implementation("acb")(*(acb(ball(number)) for number in point)).is_finite():
            continue
        *parameters, last = point
        left, right = (function(*map(ball, parameters), ball(last) + h) for h in (-step, step))
        slope = differentiate(call(record, *parameters, X), X)
        found = BallEvaluator({X: last}, bits=200)(slope)
        if not found.is_finite():
            continue
        assert is_close(found, (right - left) / (2 * step), 1e-25), point
        if series := record.implementation("series"):
            assert is_close(series(arb_series([ball(last), 1], prec=2))[1], found)
        if record.turns_at_zeros_of:
            assert is_close(abs(getattr(ball(last), record.turns_at_zeros_of)()), abs(found))
        compared += 1
    assert compared >= 2


@records("arb")
def test_the_shape_is_as_stated(record):
    values = points(record)
    low, high = record.bounds
    assert all(low <= float(value) <= high for _, value in values)
    for (before, earlier), (after, later) in pairwise(values):
        if record.monotone and before[:-1] == after[:-1]:
            assert record.monotone * (later - earlier) > 0
    for (*parameters, last), value in values if record.odd else ():
        assert is_close(record.on_balls()(*map(ball, parameters), -ball(last)), -value)
    if record.rapid_limits:
        for far, limit in zip((-200, 200), record.rapid_limits, strict=True):
            assert abs(record.on_balls()(arb(far)) - limit) < 1e-50


@records("analytic")
def test_a_function_is_defined_where_it_is_called_analytic(record):
    analytic = [point for point in grid(record) if hold(record.analytic(*point))]
    assert analytic
    assert all(hold(record.domain(*point)) for point in analytic)


@records("definition")
def test_the_definition_has_the_same_values(record):
    compared = 0
    for (*parameters, last), true in points(record):
        point, definition = (*parameters, last), record.definition(*parameters, X)
        if definition is None:
            continue
        found = BallEvaluator({X: last}, 200)(definition)
        if found.is_finite():
            assert is_close(found, true), point
            compared += 1
    assert compared >= 3


APPROACHES = [
    *((sp.oo, R(30)), (-sp.oo, R(-30)), (sp.oo, R(13, 4)), (-sp.oo, R(-13, 4))),
    *((R(1), R(15, 16)), (R(1), R(17, 16)), (R(0), R(7, 16))),
    *((R(0), R(1, 16)), (R(0), R(-1, 16)), (R(-1), R(-15, 16))),
]


@records("at_infinity", "near_pole")
def test_an_expansion_is_exact_for_some_fraction(record):
    compared = 0
    more = [(order,) for order in MORE_PARAMETERS if record.own_node and record.arity == 2]
    for parameters in {*(point[:-1] for point in grid(record)), *more}:
        nodes = [call(record, *parameters, X)]
        if record.partial_form:
            nodes.append(Partial.of(node_class(record), (1, 0), *parameters, X))
        for node, (limit, near) in product(nodes, APPROACHES):
            form = limit_form(node, limit, 3, lambda gap, near=near: sp.sign(gap.subs(X, near)))
            true = BallEvaluator({X: near}, 300)(node)
            if form is None or not true.is_finite():
                continue
            ends = [BallEvaluator({X: near, FRACTION: R(end)}, 300)(form) for end in (0, 1)]
            assert all(end.is_finite() for end in ends)
            assert arb.union(*ends).overlaps(true), (node, limit)
            compared += 1
    assert compared
