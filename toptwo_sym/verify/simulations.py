"""Judges what the paper says of its simulations, by running them again."""

from functools import lru_cache, partial
from itertools import pairwise, product
from typing import Any, NamedTuple

import numpy as np
import sympy as sp

from ..checker.claims.files import Claim
from ..checker.claims.statement import declared_names, read_definitions
from ..checker.claims.verdicts import Evidence, Verdict, Witness, describe
from ..checker.expressions.building import Scope
from ..checker.expressions.calls import CONSTANTS, FUNCTIONS, form_of
from ..checker.functions.record import Function
from ..checker.numerics.arrays import ArrayEvaluator
from ..checker.syntax.plain import read_comparisons
from ..errors import InputError, choose

ACCURACY = 0.05
"""A ranking holds to this fraction of its sides; the paper's 1,000 runs resolve no more."""
STANDARD_ERRORS = 3.5
REPLICATIONS = (500, 1000, 2000, 4000, 8000, 16_000, 32_000)
THOROUGH_REPLICATIONS = (8000, 32_000, 128_000)
MAX_SCENARIOS = 40
MAX_LENGTH = 250_000
SEEDS = (0, 1)
_GROUPS = 100

_ESTIMATORS = {
    "max_db": "max-disjoint",
    "max_sb": "max-sliding",
    "tt_db": "top-two-disjoint",
    "tt_sb": "top-two-sliding",
    "tt_db_oracle": "top-two-disjoint-oracle",
    "tt_sb_oracle": "top-two-sliding-oracle",
    "abm": "all-block-maxima",
    "botw": "botw",
}
_STATISTICS = {name: sp.Function(name, real=True) for name in ("mse", "bias", "variance")}
_SETTINGS = ("model", "r", "k", "n", "alpha")


class Simulation(NamedTuple):
    relations: list[sp.Rel]
    scenarios: list[dict[str, Any]]


def _statistic(name: str, estimator: sp.Expr, target: sp.Expr, *block_size: sp.Expr) -> sp.Expr:
    choose("estimator", str(estimator), _ESTIMATORS)
    if not (str(target) in ("shape", "scale") or (target.is_Rational and target > 1)):
        raise InputError("a target is shape, scale or a return period")
    if not all(size.is_Integer for size in block_size):
        raise InputError("a block size is a whole number")
    return _STATISTICS[name](estimator, target, *block_size)


def read_simulation(claim: Claim) -> Simulation:
    """Parse and validate a simulation statement."""
    names: dict[str, Any] = {word: sp.Symbol(word) for word in (*_ESTIMATORS, "shape", "scale")}
    statistics = {
        name: form_of(Function(name, arity=2, max_arity=3, build=partial(_statistic, name)))
        for name in _STATISTICS
    }
    definitions = read_definitions(claim.let, claim.printed, names)
    scope = Scope(CONSTANTS | names, {**FUNCTIONS, **statistics}, definitions)
    links = read_comparisons(claim.printed, declared_names(names, definitions))
    relations = [scope.relation(link) for link in links]
    if scope.notes.allowances:
        raise InputError("within has no place in a simulation statement")
    lists = {
        choose("setting", key, _SETTINGS): value if isinstance(value, list) else [value]
        for key, value in claim.where.items()
    }
    if "model" not in lists or ("k" in lists) == ("n" in lists):
        raise InputError("a simulation needs a model, and either k or n, under where")
    if not 0 < np.prod([len(values) for values in lists.values()]) <= MAX_SCENARIOS:
        raise InputError(f"a simulation statement covers 1 to {MAX_SCENARIOS} scenarios")
    scenarios = [dict(zip(lists, values, strict=True)) for values in product(*lists.values())]
    for relation in relations:
        calls = relation.atoms(*_STATISTICS.values())
        if not calls or relation.xreplace({call: sp.Dummy() for call in calls}).atoms(
            sp.Symbol
        ) & set(names.values()):
            raise InputError("each comparison needs mse, bias or variance, and no other symbol")
        for scenario, call in product(scenarios, calls):
            _setting(scenario, call)
    return Simulation(relations, scenarios)


def _setting(scenario: dict[str, Any], call: sp.Expr) -> Any:
    from ..study import Setting

    size = int(call.args[2]) if len(call.args) == 3 else scenario.get("r")
    count = scenario.get("k", scenario.get("n"))
    if type(size) is not int or type(count) is not int:
        raise InputError("r, and k or n, must be given as whole numbers")
    length = size * count if "k" in scenario else count
    if length > MAX_LENGTH:
        raise InputError(f"a simulated series has at most {MAX_LENGTH:,} values in a claim")
    return Setting(scenario["model"], size, length, scenario.get("alpha", 1))


@lru_cache(maxsize=256)
def _replicate(setting: Any, replications: int, seed: int, thorough: bool) -> Any:
    from ..study import replicate

    return replicate(setting, replications, seed, workers=None if thorough else 1)


def _errors(setting: Any, run: tuple[int, int, bool], estimator: str, target: Any) -> np.ndarray:
    """A larger run keeps the smaller ones, and adds a batch with a seed of its own."""
    replications, seed, thorough = run
    totals = pairwise((0, *(THOROUGH_REPLICATIONS if thorough else REPLICATIONS)))
    batches = (
        _replicate(setting, total - before, seed + index * len(SEEDS), thorough)
        for index, (before, total) in enumerate(totals)
        if total <= replications
    )
    return np.concatenate([batch.errors(estimator, target) for batch in batches])


def _leave_out_groups(
    scenario: dict, run: tuple[int, int, bool], _: Any, call: sp.Expr
) -> np.ndarray:
    """A statistic of all replications, then of all but each group in turn."""
    estimator, target = call.args[:2]
    target = str(target) if target.is_Symbol else float(target)
    errors = _errors(_setting(scenario, call), run, _ESTIMATORS[estimator.name], target)

    def means(values: np.ndarray) -> np.ndarray:
        groups = values.reshape(-1, _GROUPS).mean(axis=0)
        return np.append(groups.mean(), (groups.sum() - groups) / (_GROUPS - 1))

    bias, mse = means(errors), means(errors**2)
    return {"bias": bias, "mse": mse, "variance": mse - bias**2}[call.func.__name__]


class _Outcome(NamedTuple):
    holds: bool | None
    small: float
    large: float
    error: float
    replications: int

    def __str__(self) -> str:
        return (
            f"{self.small:.4g} against {self.large:.4g}, standard error of the difference "
            f"{self.error:.2g}, {self.replications:,} replications"
        )


def _test(relation: sp.Rel, scenario: dict, seed: int, thorough: bool) -> _Outcome:
    """Add replications until the relation clearly holds to `ACCURACY`, or clearly fails."""
    for replications in THOROUGH_REPLICATIONS if thorough else REPLICATIONS:
        statistic = partial(_leave_out_groups, scenario, (replications, seed, thorough))
        evaluate = ArrayEvaluator(dict.fromkeys(_STATISTICS.values(), statistic))
        small, large = np.broadcast_arrays(evaluate(relation.lts), evaluate(relation.gts))
        margin = large - small
        error = margin[1:].std() * np.sqrt(_GROUPS - 1)
        slack, noise = ACCURACY * min(abs(small[0]), abs(large[0])), STANDARD_ERRORS * error
        holds = (
            True
            if margin[0] - noise > -slack
            else False
            if margin[0] < -max(noise, slack)
            else None
        )
        if holds is not None:
            break
    return _Outcome(holds, small[0], large[0], error, replications)


def judge_simulation(claim: Claim, thorough: bool) -> Verdict:
    relations, scenarios = read_simulation(claim)
    outcomes = []
    for scenario, relation in product(scenarios, relations):
        parameters = {key: str(value) for key, value in scenario.items()}
        outcome = _test(relation, scenario, SEEDS[0], thorough)
        summary = f"{outcome} at {describe(parameters)}"
        if outcome.holds is False:
            again = _test(relation, scenario, SEEDS[1], thorough)
            if again.holds is False:
                evidence = {
                    "monte-carlo": Evidence(False, summary),
                    "monte-carlo-repeat": Evidence(False, f"with fresh series: {again}"),
                }
                witness = Witness(parameters, f"{outcome.small:.4g}", f"{outcome.large:.4g}")
                return Verdict(claim, "refuted", evidence, witness=witness)
        outcomes.append((outcome, summary))
    if unclear := [summary for outcome, summary in outcomes if not outcome.holds]:
        return Verdict(claim, "undecided", reason=f"too close to call: {unclear[0]}")
    closest = min(outcomes, key=lambda it: (it[0].large - it[0].small) / (it[0].error or 1))[1]
    detail = f"{len(outcomes)} comparison(s) hold to {ACCURACY:.0%}; the closest is {closest}"
    return Verdict(claim, "confirmed", {"monte-carlo": Evidence(True, detail)})
