"""What a worker is asked to do, and in which order. The parent never imports SymPy for it."""

import re
from collections import deque
from collections.abc import Callable, Iterator
from functools import partial
from math import inf
from typing import Any

from ..claims.files import Claim, needed_definitions
from ..claims.verdicts import CrossCheckResult, Verdict
from .worker import Job, advance

_JUDGE = ("toptwo_sym.checker.judges.checks",)
_SIMULATORS = ("toptwo_sym.study", "numba")
_MEASURED = re.compile(
    r"\b(cluster_weight|pair_share|rank_moment|unweighted_\w+)\b|"
    r"\b(sigma_\w+|covariance|M|M_\w+|Lambda\d|\w+bias\w*|amse_\w+|moment|Upsilon|K|s1)\b"
    r"|\bgev_(covariance|level)_"
)
_DEAR = re.compile(r"\b(integrate|Integral|root|minimum|sigma_sliding|sliding_part|tt_sb)\b")


def validating(claim: Claim, budget: float) -> Job:
    """Its outcome is the claim in the plain spelling."""
    return _job(partial(_validate, claim), budget, claim.kind == "simulation")


def judging(claim: Claim, budget: float, thorough: bool, simulate: bool = True) -> Job:
    simulates = may_simulate(claim) if simulate else claim.kind == "simulation"
    return _job(partial(_judge, claim, thorough, simulate), budget, simulates)


def checking(original: Claim, claim: Claim, budget: float) -> Job:
    return _job(partial(_check, original, claim), budget, claim.kind == "simulation")


def typesetting(claim: Claim, latex: bool, budget: float) -> Job:
    return _job(partial(_forms, claim, latex), budget, False)


def cross_checking() -> Job:
    return _job(_cross_checks, inf, True)


def lanes(claims: list[Claim], count: int) -> list[Iterator[Claim]]:
    """The claims for one or two workers, the dearest first so that both end together.

    The first worker takes all that may simulate, so that only it loads Numba and the shared
    samples, and then helps the other.
    """
    if count == 1:
        return [iter(claims)]
    ordered = sorted(claims, key=_expense, reverse=True)
    simulating = deque(claim for claim in ordered if may_simulate(claim))
    others = deque(claim for claim in ordered if not may_simulate(claim))
    return [_drain(simulating, others), _drain(others)]


def _drain(*queues: deque[Claim]) -> Iterator[Claim]:
    for queue in queues:
        while queue:
            yield queue.popleft()


def _with_definitions(claim: Claim, text: str) -> str:
    return " ".join([text, *(body for *_, body in needed_definitions(claim.let, text))])


def may_simulate(claim: Claim) -> bool:
    """A guess from the text alone; a wrong one costs only time."""
    if claim.kind in ("identity", "decimal"):
        return bool(_MEASURED.search(_with_definitions(claim, claim.subject)))
    return claim.kind == "simulation"


def _expense(claim: Claim) -> tuple[bool, int]:
    text = _with_definitions(claim, f"{claim.subject} {claim.printed}")
    return claim.kind not in ("identity", "decimal"), len(_DEAR.findall(text))


def _job(work: Callable[[], Any], budget: float, simulates: bool) -> Job:
    return Job(work, budget, _JUDGE + _SIMULATORS * simulates)


def _validate(claim: Claim) -> Claim:
    from ..judges.checks import readable

    return readable(claim)


def _judge(claim: Claim, thorough: bool, simulate: bool) -> Verdict:
    from ..judges.errata import judge

    return judge(claim, monte_carlo=simulate, thorough=thorough)


def _check(original: Claim, claim: Claim) -> Verdict:
    from ..judges.checks import judge_replacement

    return judge_replacement(original, claim)


def _forms(claim: Claim, latex: bool) -> dict[str, Any]:
    from ...verify.forms import forms_of

    return forms_of(claim, latex=latex)._asdict()


def _cross_checks() -> tuple[CrossCheckResult, ...]:
    from ...study import cross_checks

    results = cross_checks(True, advance)
    return tuple(CrossCheckResult(it.name, bool(it.agrees), float(it.resolution)) for it in results)
