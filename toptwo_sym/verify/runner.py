"""The verifier's entry points: many claims, one formula, or a numeric function."""

import gc
import os
import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..errors import InputError, choose, shorten
from ..workers import follow_parent
from .loading import Claim, find_claim, load_claims, needed_definitions
from .verdicts import CrossCheckResult, Verdict, Verification

Progress = Callable[[int, int], None]

_BATCH = 6
_PARALLEL_FROM = 30
# Workers grow by their caches, which loky would take for a leak.
_WORKER_ENVIRONMENT = {"LOKY_MAX_MEMORY_LEAK_SIZE": "4e9", "OPENBLAS_NUM_THREADS": "1"}
_MEASURED = re.compile(
    r"\b(sigma_\w+|covariance|M|M_\w+|Lambda\d|\w+bias\w*|amse_\w+|moment|Upsilon|K|s1)\b"
)


def verify(
    pattern: str | None = None,
    claims: str | Path | None = None,
    *,
    thorough: bool = False,
    progress: Progress | None = None,
) -> Verification:
    """Judge the paper's claims, or those in the file `claims`, that match `pattern`.

    `thorough` uses more replications, and for the whole paper adds the Monte Carlo cross-checks.
    """
    selected = load_claims(claims, pattern)
    if claims is not None:
        _validate_file(claims, selected)
    found = {}
    for verdict in _judge_all(selected, thorough):
        found[verdict.claim.id] = verdict
        if progress:
            progress(len(found), len(selected))
    checks: tuple[CrossCheckResult, ...] = ()
    if thorough and pattern is None and claims is None:
        from ..study import cross_checks

        results = cross_checks(True, progress)
        checks = tuple(CrossCheckResult(it.name, it.agrees, it.resolution) for it in results)
    return Verification(tuple(found[claim.id] for claim in selected), checks)


def _validate_file(path: str | Path, claims: list[Claim]) -> None:
    from .errata import validate

    for claim in claims:
        try:
            validate(claim)
        except InputError as error:
            raise InputError(f"{path}, claim {shorten(claim.id)}: {error}") from None


def _judge_batch(claims: list[Claim], thorough: bool) -> list[Verdict]:
    from .errata import judge

    return [judge(claim, thorough=thorough) for claim in claims]


def _may_simulate(claim: Claim) -> bool:
    """A guess from the text alone; a wrong one costs only time."""
    texts = (claim.subject, *(body for *_, body in needed_definitions(claim.let, claim.subject)))
    measured = claim.kind in ("identity", "decimal") and _MEASURED.search(" ".join(texts))
    return claim.kind == "simulation" or bool(measured)


def _prepare_worker(parent: int) -> None:
    follow_parent(parent)
    gc.set_threshold(20_000, 10, 4)  # the caches hold millions of objects to rescan


def _judge_all(claims: list[Claim], thorough: bool) -> Any:
    """Verdicts as they arrive, from two workers.

    One takes all claims that may simulate, so that only it loads Numba and the shared samples,
    and then helps the other. A thorough run spreads its simulations over the cores by itself.
    """
    if thorough or len(claims) < _PARALLEL_FROM or (os.cpu_count() or 1) < 2:
        for claim in claims:
            yield from _judge_batch([claim], thorough)
        return
    from concurrent.futures import FIRST_COMPLETED, wait

    from loky import ProcessPoolExecutor

    lanes = [[claim for claim in claims if _may_simulate(claim) == it] for it in (True, False)]
    queues = [[lane[k : k + _BATCH] for k in range(0, len(lane), _BATCH)] for lane in lanes]
    workers = [
        ProcessPoolExecutor(
            1, initializer=_prepare_worker, initargs=(os.getpid(),), env=_WORKER_ENVIRONMENT
        )
        for _ in queues
    ]
    running: dict[Any, int] = {}
    try:
        while True:
            for lane in {0, 1} - set(running.values()):
                if queues[lane] or queues[1]:
                    batch = queues[lane].pop(0) if queues[lane] else queues[1].pop()
                    running[workers[lane].submit(_judge_batch, batch, thorough)] = lane
            if not running:
                return
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                del running[future]
                yield from future.result()
    finally:
        for worker in workers:
            worker.shutdown(kill_workers=True)


def check(claim_id: str, formula: str) -> Verdict:
    """Judge `formula` in place of what the paper prints for this claim.

    >>> check("lem-E.2/s44", "(4*log(2) - 2)/α^2").verdict
    'proved'
    """
    from .errata import judge

    original = find_claim(claim_id)
    claim = replace(original, printed=formula, erratum=None)
    if claim.kind != "simulation":
        _check_symbols(original, claim)
    return judge(claim, monte_carlo=False)


def _check_symbols(original: Claim, claim: Claim) -> None:
    """A symbol that has no part in the claim is a slip, and no ground for a refutation."""
    from .statement import read_statement

    ours, theirs = read_statement(original), read_statement(claim)
    allowed = {"alpha", "rho0", "rho1", "varpi", "tau_bar"}
    allowed |= {symbol.name for symbol in ours.domain.needed(ours.formulas)}
    for symbol in theirs.domain.needed(theirs.formulas):
        if symbol.name in theirs.names:  # the others belong to a quantity
            choose("symbol", symbol.name, sorted(allowed & theirs.names.keys()))


def check_function(
    function: Callable[..., float],
    quantity: str,
    arguments: Sequence[str],
    *,
    tolerance: float = 1e-9,
    where: dict[str, Any] | None = None,
) -> Verdict:
    """Hold a numeric function against `quantity`, a formula as in a claim's subject.

    The function receives the symbols named in `arguments` as floats. `tolerance` is relative.

    >>> import math
    >>> mixture = lambda x, p: p * math.gamma(x + 2) + (1 - p) * math.gamma(x + 1)
    >>> check_function(mixture, "Upsilon(x)", ["x", "rho0"]).verdict
    'confirmed'
    """
    from .judge import judge_function
    from .statement import read_statement

    if not 0 < tolerance < 1:
        raise InputError(f"the tolerance must be between 0 and 1, not {tolerance}")
    name = getattr(function, "__name__", "function")
    printed = " + ".join(arguments) or "0"
    statement = read_statement(Claim("function", printed, quantity, where=where or {}))
    symbols = [statement.names[choose("symbol", it, statement.names)] for it in arguments]
    verdict = judge_function(statement, function, symbols, tolerance)
    return replace(verdict, claim=replace(verdict.claim, printed=f"{name}({', '.join(arguments)})"))
