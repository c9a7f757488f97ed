"""What a worker is asked to do, and in which order. The parent never imports SymPy for it."""

import re
from collections import deque
from collections.abc import Callable, Iterator
from functools import partial

from ..claims.files import Claim, needed_definitions
from ..claims.verdicts import Verdict
from .worker import Job

_JUDGE = ("toptwo_sym.checker.judges.dispatch",)
_SLOW_NAMES = frozenset({"integrate", "Integral", "root", "minimum"})


def validating(claim: Claim, budget: float) -> Job:
    """Its outcome is the claim in the plain spelling."""
    return job_for(claim, partial(_validate, claim), budget)


def judging(claim: Claim, budget: float, thorough: bool, simulate: bool = True) -> Job:
    return job_for(claim, partial(_judge, claim, thorough, simulate), budget)


def job_for(claim: Claim, work: Callable[[], object], budget: float) -> Job:
    """Work on a claim, whose clock starts once the judges and the theory are imported."""
    modules = _JUDGE + claim.workload.modules
    if claim.kind == "simulation":
        modules += claim.workload.simulators
    return Job(work, budget, modules)


def lanes(claims: list[Claim], count: int) -> list[Iterator[Claim]]:
    """The claims for one or two workers, the slowest first so that both end together.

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
    if claim.kind in ("identity", "decimal") and (measured := claim.workload.measured):
        return bool(measured.search(_with_definitions(claim, claim.subject)))
    return claim.kind == "simulation"


def _expense(claim: Claim) -> tuple[bool, int]:
    text = _with_definitions(claim, f"{claim.subject} {claim.printed}")
    slow = _SLOW_NAMES | claim.workload.slow_names
    count = sum(word in slow for word in re.findall(r"\w+", text))
    return claim.kind not in ("identity", "decimal"), count


def _validate(claim: Claim) -> Claim:
    from ..judges.dispatch import readable

    return readable(claim)


def _judge(claim: Claim, thorough: bool, simulate: bool) -> Verdict:
    from ..judges.dispatch import judge

    return judge(claim, monte_carlo=simulate, thorough=thorough)
