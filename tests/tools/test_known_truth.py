"""The generator's constructions, checked by numerical calculus in plain mpmath."""

import tomllib
from random import Random

import pytest

from tools.known_truth import (
    FAMILIES,
    as_toml,
    equations,
    errors,
    functions,
    generate,
    integrals,
    limits,
    series,
)
from tools.known_truth.expressions import INFINITY, Term, term
from tools.known_truth.scene import Scene
from tools.known_truth.values import mp, value

SEEDS = range(5)
ROUGH = (equations.minima, integrals.kinked_integral)  # checked on a grid
SMOOTH = (
    *(equations.rewriting, equations.kinks, equations.derivatives, equations.substitution),
    *(equations.roots, equations.sums, integrals.antiderivative, integrals.change_of_variable),
)


def numeric(f, point, grid=0):
    """The value of any formula. With `grid`, integrals take the midpoints of so many cells."""
    if f.is_leaf:
        return mp.inf if f == term("oo") else value(f, point)
    if f.head not in ("diff", "subs", "Sum", "integrate", "root", "minimum"):
        parts = {str(k): numeric(argument, point, grid) for k, argument in enumerate(f.args)}
        return value(Term(f.head, tuple(map(term, parts))), parts)
    name, rest = f.args[1].args[0], [numeric(argument, point) for argument in f.args[2:]]

    def body(x):
        return numeric(f.args[0], {**point, name: x})

    match f.head:
        case "diff":
            return mp.diff(body, value(f.args[1], point), *map(int, rest))
        case "subs":
            return body(*rest)
        case "Sum":
            return sum(body(mp.mpf(k)) for k in range(int(rest[0]), int(rest[1]) + 1))
        case "root":
            return mp.findroot(body, rest, solver="bisect", verify=False)
        case "minimum":
            return min(map(body, mp.linspace(*rest, grid + 1)))
    if grid:
        return sum(map(body, mp.linspace(*rest, 2 * grid + 1)[1::2])) * (rest[1] - rest[0]) / grid
    return mp.quad(body, rest)


@pytest.mark.parametrize("source", SMOOTH + ROUGH)
def test_the_sides_of_an_equation_agree(source):
    grid, tolerance = (200, 0.02) if source in ROUGH else (0, 1e-9)
    for seed in SEEDS:
        scene = Scene(Random(seed), constant=source in ROUGH)
        sides = source(scene)
        with mp.workdps(15):
            left, right = (float(numeric(side, scene.witness, grid)) for side in sides)
        assert left == pytest.approx(right, rel=tolerance, abs=tolerance)


@pytest.mark.parametrize(
    "source", [functions.elementary, functions.special, functions.hypergeometric]
)
def test_the_identities_of_the_functions_hold(source):
    for seed in range(100):
        scene = Scene(Random(seed))
        with mp.workdps(20):
            left, right = (float(value(side, scene.witness)) for side in source(scene))
        assert left == pytest.approx(right, rel=1e-12, abs=1e-12), seed


@pytest.mark.parametrize("source", [limits.quotient_limit, limits.classical_limit])
def test_a_limit_is_nearly_reached_close_to_its_place(source):
    for seed in range(60):
        scene = Scene(Random(seed))
        left, right = source(scene)
        body, x, place = left.args[:3]
        ends = {INFINITY: 10**20, -INFINITY: -(10**20)}
        with mp.workdps(70):
            near = mp.mpf(ends.get(place) or value(place, {}) + mp.mpf(10) ** -20)
            found = value(body, {**scene.witness, x.args[0]: near})
        assert float(found) == pytest.approx(float(value(right, scene.witness)), abs=1e-7), seed


@pytest.mark.parametrize("source", [series.telescoping_sum, series.classical_sum, series.product])
def test_partial_sums_and_products_close_in_on_the_stated_value(source):
    for seed in range(25):
        scene = Scene(Random(seed), constant=True)
        left, right = source(scene)
        body, k, first, last = left.args
        stop = 160 if last == INFINITY else int(value(last, {})) + 1
        indices = map(mp.mpf, range(int(value(first, {})), stop))
        terms = [value(body, {**scene.witness, k.args[0]: index}) for index in indices]
        total, truth = mp.fsum if left.head == "Sum" else mp.fprod, value(right, scene.witness)
        early, late = (abs(total(terms[:count]) - truth) for count in (40, 160))
        assert late <= 0.9 * early + 1e-25, seed


def test_bounds_hold_and_a_decoy_is_zero_on_the_domain():
    for seed in range(100):
        scene = Scene(Random(seed))
        x = scene.ranged(*scene.interval(), "x")
        formula, decoy = scene.formula(3, x, kinks=True), errors.decoy(scene)
        low, high = scene.bounds(formula)
        for at in (scene.ranges[0].low, scene.witness["x"], scene.ranges[0].high):
            assert low - 1e-9 <= value(formula, {"x": at}) <= high + 1e-9
            assert abs(value(decoy, {"x": at})) < 1e-50


def test_claims_differ_and_can_be_written_to_a_file():
    cases = [generate(0, index) for index in range(600)]
    assert {case.family for case in cases} == set(FAMILIES)
    assert len({(case.fields.get("subject"), case.fields["printed"]) for case in cases}) > 595
    assert generate(0, 7) == cases[7] != generate(1, 7)
    for case in cases:
        stated = {key: field for key, field in case.fields.items() if field}
        assert tomllib.loads(as_toml(case.fields)) == {"claim": [stated]}
