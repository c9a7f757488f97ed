"""The generator's statements on limits with a parameter, against tables of values in mpmath.

A table is no evidence in general. It is here, at P = 0 and ±1/2, since all that these statements
compare differs by a logarithm at least.
"""

from fractions import Fraction
from itertools import product
from random import Random

import pytest

from tools.known_truth import generate, infinities, limits, margins, points, thresholds
from tools.known_truth.expressions import BELOW, HALF, INFINITY, Term, call, term
from tools.known_truth.scene import Scene
from tools.known_truth.values import mp, value


@pytest.fixture(autouse=True)
def few_digits():
    with mp.workdps(15):
        yield


def along(f, variable, point):
    return lambda x: numeric(f, {**point, variable.args[0]: mp.mpf(x)})


def numeric(f, point):
    if f.is_leaf:
        return mp.inf if f == INFINITY else value(f, point)
    if f.head not in ("integrate", "Sum"):
        parts = {str(k): numeric(argument, point) for k, argument in enumerate(f.args)}
        return value(Term(f.head, tuple(map(term, parts))), parts)
    body, (low, high) = along(*f.args[:2], point), (numeric(end, point) for end in f.args[2:])
    if f.head == "Sum" and high < mp.inf:
        return mp.fsum(map(body, range(int(low), int(high) + 1)))
    if f.head == "Sum":
        return tail(body, low - 0.5)
    return tail(body, low) if high == mp.inf else mp.quad(body, mp.linspace(low, high, 9))


def tail(body, start):
    """In the logarithm of the distance, and scaled, since mpmath's error is absolute."""
    scale = body(start + 1 / start)

    def stretched(s):
        return body(start + mp.exp(s)) * mp.exp(s) / scale

    return scale * mp.quad(stretched, [-30, -8, -3, 2, 8, 20, 80], maxdegree=3)


def two_values(f, variable, point, place, side=None):
    """Near the place, and nearer."""
    steps = (20, 500) if abs(numeric(place, {})) == mp.inf else (1 / 20, 1 / 500)
    sign = -1 if side == BELOW or place == -INFINITY else 1
    return [along(f, variable, point)(sign * step) for step in steps]


def vanishes(near, nearer):
    return abs(nearer) <= 0.7 * abs(near) + 1e-12


def grows(near, nearer):
    return abs(nearer) > 1.4 * abs(near)


def infinite_sign(f, point):
    """1 or −1 if a limit, or a sum, product or integral of terms of one sign, is ±∞, else 0."""
    body, variable, *ends = f.args
    if f.head == "limit":
        near, nearer = two_values(body, variable, point, *ends)
    else:  # by condensation, it converges if x log x times the term vanishes
        power = 1 if ends[-1] == INFINITY else -1
        with mp.workdps(50):
            places = [mp.mpf(10) ** (power * digits) for digits in (5, 25)]
            terms = map(along(body, variable, point), places)
            terms = map(mp.log, terms) if f.head == "Product" else terms
            near, nearer = (x * abs(mp.log(x)) * y for x, y in zip(places, terms, strict=True))
        return 0 if vanishes(near, nearer) else mp.sign(nearer)
    return mp.sign(nearer) if grows(near, nearer) else 0


def expansion_holds(left, right, point):
    order = next(part for part in right.parts() if part.head in ("O", "o"))
    size, variable, place = order.args
    main = right.put(order, 0)
    sizes = two_values(right.put(order, size) - main, variable, point, place)
    rests = two_values(left - main, variable, point, place)
    if not any(sizes):
        return not any(rests)
    ratios = [rest / size for rest, size in zip(rests, sizes, strict=True)]
    return vanishes(*ratios) if order.head == "o" else not grows(*ratios)


def statement_holds(statement, point):
    left, right = statement.args
    if right == INFINITY:
        return (infinite_sign(left, point) == 1) == (statement.head == "=")
    if left.head == "limit":
        body, variable, *place = left.args
        return vanishes(*two_values(body - right, variable, point, *place))
    if left.head in ("Sum", "integrate") and right.head not in ("O", "o"):
        if infinite_sign(left, point):
            return False
        body, ends = along(*left.args[:2], point), [1, mp.inf]
        total = mp.nsum(body, ends, method="e") if left.head == "Sum" else tail(body, mp.one)
        return total == pytest.approx(value(right, point), rel=1e-4)
    return expansion_holds(left, right, point)


@pytest.mark.parametrize(
    "source",
    [
        *(thresholds.exceptional_values, thresholds.crossing_exponents),
        *(thresholds.vanishing_coefficients, thresholds.convergence, thresholds.tail_orders),
    ],
)
def test_a_statement_holds_just_under_its_condition(source):
    for number, (statement, condition) in enumerate(source(Scene(Random(0)))):
        for sign in (*condition.holds, *condition.fails):
            point = {"P": sign * HALF, "LARGE": 1 + sign * HALF, "SMALL": Fraction(1)}
            assert statement_holds(statement, point) == (sign in condition.holds), (number, sign)


@pytest.mark.parametrize("margin", [margins.of_one_parameter, margins.of_two_parameters])
@pytest.mark.parametrize("sign", [-1, 0, 1])
def test_the_least_value_of_a_margin_has_its_sign(margin, sign):
    for seed in range(40):
        scene = Scene(Random(seed))
        large, small = margin(scene, sign)
        axes = [
            [low + (high - low) * Fraction(k, 8) for k in range(is_open, 9 - is_open)]
            for _, low, high, is_open in scene.ranges
        ]
        grid = [dict(zip(scene.witness, place, strict=True)) for place in product(*axes)]
        with mp.workdps(40):
            values = [value(large - small, point) for point in (scene.witness, *grid)]
        assert mp.sign(mp.chop(min(values), 1e-30)) == sign, seed
        assert max(values) > 0, seed
        for symbol, low, high, _ in scene.ranges:
            assert value(term(low), {}) <= value(symbol, scene.witness) <= value(term(high), {})


def test_each_quantity_is_infinite_with_its_sign_or_finite():
    scene = Scene(Random(0))
    for sign, quantities in infinities.quantities(scene).items():
        assert {infinite_sign(quantity, scene.witness) for quantity in quantities} == {sign}


@pytest.mark.parametrize("seed", range(2))
def test_a_moving_tail_closes_in_on_its_limit(seed):
    scene = Scene(Random(seed))
    for number, (body, variable, limit) in enumerate(limits.moving_tails(scene)):
        near, nearer = two_values(body / limit - 1, variable, scene.witness, INFINITY)
        assert vanishes(near, nearer) or abs(nearer) < 1e-6, number
        assert abs(nearer) < 0.25, number


def test_the_points_are_the_ends_and_the_special_values_inside():
    scene = Scene(Random(0))
    a, b = scene.ranged(-HALF, 3, "a"), scene.ranged(1, 2, "beta", open=True)
    fields = {"id": "sum", "printed": scene.text(a + 2 + 7 * b), "where": scene.where, "let": {}}
    typed = points.at_points(fields, scene, 100)
    assert sorted(claim["where"]["a"] for claim in typed) == [-0.5, 0, 0.5, 1, 2, 3]
    assert {claim["where"]["beta"] for claim in typed} == {1.5}
    assert "(-1/2) + 2 + 7*(3/2)" in {claim["printed"] for claim in typed}


def test_a_number_replaces_neither_a_function_nor_a_bound_variable():
    scene = Scene(Random(0))
    x, beta = scene.ranged(0, 1, "x"), scene.ranged(0, 1, "beta")
    scene.ranged(0, 1, "t")
    fields = {
        "id": "slope",
        "printed": scene.text(call("diff", call("beta", beta, x), x)) + " + β²",
        "let": {"G(t)": "t*beta", "A": "tan(t)"},
        "where": scene.where,
    }
    typed = points.at_point(fields, scene, {"x": HALF, "beta": Fraction(1), "t": Fraction(0)})
    assert typed["printed"] == "diff(beta((1), x), x) + (1)²"
    assert typed["let"] == {"G(t)": "t*(1)", "A": "tan((0))"}
    assert typed["where"] == {"x": 0.5, "beta": 1, "t": 0}


def test_the_variable_of_a_crossing_keeps_its_range():
    cases = [generate(0, index, "crossing") for index in range(20)]
    typed = [claim for case in cases for claim in case.at_points(2)]
    assert typed and all("from" in claim["where"][claim["over"]] for claim in typed)
