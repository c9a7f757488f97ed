"""Judges many claims in worker processes, each within its time budget."""

import os
from collections.abc import Sequence
from numbers import Real
from pathlib import Path
from typing import Any

from ...errors import InputError, shorten
from ..claims.files import Claim
from ..claims.verdicts import OUR_FAULT, Verdict, Verification
from . import jobs
from .pool import Pool, Progress
from .worker import LONGEST_WAIT, Crash, Job, Overdue

BUDGET = 60.0
THOROUGH_BUDGET = 600.0
_PARALLEL_FROM = 30


def judge_claims(
    claims: Sequence[Claim],
    *,
    thorough: bool = False,
    progress: Progress | None = None,
    budget: float | None = None,
    simulate: bool = True,
    source: str | Path | None = None,
    cross_checks: Job | None = None,
) -> Verification:
    """Judge claims whose IDs differ.

    Claims from a user's file, the `source`, may be in any spelling; others must be plain. One that
    is refused is undecided, unless all of the file's are, which is an error. Without `simulate`,
    identities and decimals get no opinion from the Monte Carlo route. `cross_checks` runs last.
    """
    seconds = seconds_for(budget, thorough)
    with Pool(keep=len(claims) < _PARALLEL_FROM and not thorough) as pool:
        ready = claims if source is None else _validated(pool, source, claims, seconds)
        verdicts = _judged(pool, ready, seconds, thorough, progress, simulate)
        match pool.one(cross_checks, progress) if cross_checks else ():
            case Crash(cause) | (Exception() as cause):
                return Verification(verdicts, crash=f"the cross-checks were not finished: {cause}")
            case results:
                return Verification(verdicts, results)


def _judged(
    pool: Pool,
    items: Sequence[Claim | Verdict],
    seconds: float,
    thorough: bool,
    progress: Progress | None,
    simulate: bool,
) -> tuple[Verdict, ...]:
    """A verdict for each item that is not one already."""
    found = {item.claim.id: item for item in items if isinstance(item, Verdict)}
    # A thorough run spreads its simulations over the cores by itself.
    is_shared = len(items) >= _PARALLEL_FROM and not thorough and (os.cpu_count() or 1) > 1
    lanes = [
        ((claim, jobs.judging(claim, seconds, thorough, simulate)) for claim in lane)
        for lane in jobs.lanes(
            [item for item in items if isinstance(item, Claim)], 2 if is_shared else 1
        )
    ]
    for claim, outcome in pool.run(lanes):
        found[claim.id] = verdict_of(claim, outcome)
        if progress:
            progress(len(found), len(items))
    return tuple(item if isinstance(item, Verdict) else found[item.id] for item in items)


def seconds_for(budget: float | None, thorough: bool = False) -> float:
    """The CPU time that one claim may take."""
    if budget is None:
        return THOROUGH_BUDGET if thorough else BUDGET
    if isinstance(budget, bool) or not isinstance(budget, Real) or not budget > 0:
        raise InputError(f"the budget must be a positive number of seconds, not {shorten(budget)}")
    return float(min(budget, LONGEST_WAIT))


def _validated(
    pool: Pool, path: str | Path, claims: Sequence[Claim], budget: float
) -> list[Claim | Verdict]:
    """Each claim in the plain spelling, or the undecided verdict of one that cannot be read."""
    outcomes = [pool.one(jobs.validating(claim, budget)) for claim in claims]
    if all(isinstance(outcome, InputError) for outcome in outcomes):
        raise InputError(f"{path}, claim {shorten(claims[0].id)}: {outcomes[0]}")
    return [
        outcome if isinstance(outcome, Claim) else _unread(claim, outcome)
        for claim, outcome in zip(claims, outcomes, strict=True)
    ]


def _unread(claim: Claim, outcome: Any) -> Verdict:
    if isinstance(outcome, InputError):
        return Verdict(claim, "undecided", reason=f"refused: {outcome}", fault="input")
    return verdict_of(claim, outcome)


def verdict_of(claim: Claim, outcome: Any) -> Verdict:
    """What a worker's outcome means for the claim."""
    match outcome:
        case Overdue(budget):
            reason = f"the time budget of {budget:g} s ran out; raise it with --budget"
            return Verdict(claim, "undecided", reason=reason, interrupted="budget")
        case Crash(cause):
            reason = f"{cause}; {OUR_FAULT}"
            return Verdict(claim, "undecided", reason=reason, interrupted="crash", fault="ours")
        case Exception():
            return Verdict(claim, "undecided", reason=str(outcome))
    return outcome
