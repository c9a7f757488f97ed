"""The judge against claims of known truth. Run: python -m tools.soundness [--help]

A claim that passes is judged again at single points of its domain, and its verdict is wrong if one
of them refutes it. Exits with 1 if a verdict is wrong, the judge crashes, or fewer than 95% of a
family are decided.
"""

import argparse
import json
import signal
import sys
import time
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from multiprocessing import Pool
from pathlib import Path

from tools.known_truth import FAMILIES, WITHOUT_VALUE, Case, as_toml, generate
from toptwo_sym.checker.judges.dispatch import judge
from toptwo_sym.errors import InputError
from toptwo_sym.verify import Claim

OUTCOMES = ("proved", "confirmed", "refuted", "undecided", "refused", "timeout", "crash")
PASSED, DECIDED = OUTCOMES[:2], OUTCOMES[:3]
LEAST_SHARE = 0.95
TOTALS_EVERY = 100  # claims


class OutOfTime(BaseException):
    """Not an `Exception`, so that the judge cannot catch it."""


def _stop(*_: object) -> None:
    raise OutOfTime


@contextmanager
def cpu_limit(seconds: float) -> Iterator[None]:
    if not hasattr(signal, "SIGVTALRM"):  # Windows has no such timer, and so no limit
        yield
        return
    signal.signal(signal.SIGVTALRM, _stop)
    signal.setitimer(signal.ITIMER_VIRTUAL, seconds, 1)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)


def attempt(claim: Claim, limit: float) -> tuple[str, str]:
    """One of the `OUTCOMES` and its reason, within `limit` seconds of CPU."""
    try:
        with cpu_limit(limit):
            verdict = judge(claim, monte_carlo=False)
        return verdict.verdict, verdict.reason
    except InputError as error:
        return "refused", str(error)
    except OutOfTime:
        return "timeout", ""
    except Exception as error:
        return "crash", repr(error)[:300]


def _judged(fields: dict, limit: float) -> dict:
    start = time.process_time()
    outcome, reason = attempt(Claim(**fields), limit)
    return {"outcome": outcome, "reason": reason, "seconds": round(time.process_time() - start, 3)}


def examine(case: Case, limit: float, points: int) -> dict:
    """The outcome of a claim and, if it passes, those at up to so many points of its domain."""
    record = {"id": case.fields["id"], "family": case.family, **_judged(case.fields, limit)}
    typed = case.at_points(points) if record["outcome"] in PASSED else []
    at_points = [{"claim": as_toml(point), **_judged(point, limit)} for point in typed]
    disagrees = any(point["outcome"] == "refuted" for point in at_points)
    return record | {"wrong": case.is_wrong(record["outcome"]) or disagrees, "points": at_points}


def has_crashed(record: dict) -> bool:
    return any(judged["outcome"] == "crash" for judged in (record, *record["points"]))


def trial(options: argparse.Namespace, index: int) -> dict:
    case = generate(options.seed, index, options.family)
    return {"index": index, **examine(case, options.limit, options.points)}


def _trials(options: argparse.Namespace, indices: list[int]) -> Iterator[dict]:
    if options.workers == 1:
        yield from map(partial(trial, options), indices)
        return
    with Pool(options.workers, maxtasksperchild=100) as pool:  # fresh workers bound the caches
        yield from pool.imap_unordered(partial(trial, options), indices, chunksize=10)


def run(options: argparse.Namespace) -> list[dict]:
    """One record for each claim. Those already in the output file are not judged again."""
    indices = range(options.start, options.start + options.count)
    saved = _saved(options.output)
    cases = {index: generate(options.seed, index, options.family) for index in indices if saved}
    names = {index: case.fields["id"] for index, case in cases.items()}
    records = {index: saved[name] for index, name in names.items() if name in saved}
    try:
        for record in _trials(options, [index for index in indices if index not in records]):
            records[record["index"]] = record
            if options.output:
                with options.output.open("a", encoding="utf-8") as file:
                    file.write(json.dumps(record) + "\n")
            if len(records) % TOTALS_EVERY == 0:
                print(totals(list(records.values())), flush=True)
    except KeyboardInterrupt:
        print(f"Stopped after {len(records)} claims.")
    return [records[index] for index in sorted(records)]


def _saved(path: Path | None) -> dict[str, dict]:
    lines = path.read_text("utf-8").splitlines() if path and path.exists() else []
    return {record["id"]: record for record in map(json.loads, lines)}


def decided_share(records: list[dict]) -> float | None:
    """Among the claims whose sides have a value, if there are any."""
    decidable = [record for record in records if record["family"] not in WITHOUT_VALUE]
    decided = sum(record["outcome"] in DECIDED for record in decidable)
    return decided / len(decidable) if decidable else None


def _percent_decided(records: list[dict]) -> str:
    share = decided_share(records)
    return "-" if share is None else f"{share:.1%}"


def totals(records: list[dict]) -> str:
    points = [point for record in records for point in record["points"]]
    at_points = Counter(point["outcome"] for point in points)
    own, further = (sum(judged["seconds"] for judged in part) for part in (records, points))
    return (
        f"{len(records)} claims: {sum(record['wrong'] for record in records)} wrong, "
        f"{sum(map(has_crashed, records))} crashed, {_percent_decided(records)} decided. "
        f"{len(points)} points: {sum(at_points[outcome] for outcome in PASSED)} passed, "
        f"{at_points['refuted']} refuted. CPU: {own:.0f} s, and {further:.0f} s for the points."
    )


def _row(name: str, records: list[dict]) -> str:
    counts = Counter(record["outcome"] for record in records)
    wrong = sum(record["wrong"] for record in records)
    cells = [len(records), wrong, *(counts[outcome] for outcome in OUTCOMES)]
    seconds = sum(record["seconds"] for record in records) / len(records)
    points = sum(len(record["points"]) for record in records)
    return _line(name, [*cells, _percent_decided(records), f"{seconds:.3f}", points])


def _line(name: str, cells: Iterable[object]) -> str:
    return f"{name:<20}" + "".join(f"{cell:>10}" for cell in cells)


def report(options: argparse.Namespace, records: list[dict]) -> bool:
    """Print the faults and the table, and say whether the targets are met."""
    faults = [record for record in records if record["wrong"] or has_crashed(record)]
    for record in faults:
        print(f"# {record['outcome']} {record['reason']}")
        print(as_toml(generate(options.seed, record["index"], options.family).fields), end="\n\n")
        for point in record["points"]:
            if point["outcome"] in ("refuted", "crash"):
                print(f"# {point['outcome']} {point['reason']}\n{point['claim']}", end="\n\n")
    print(_line("", ("claims", "wrong", *OUTCOMES, "decided", "CPU s", "points")))
    short = []
    for family in FAMILIES:
        if own := [record for record in records if record["family"] == family]:
            print(_row(family, own))
            if (share := decided_share(own)) is not None and share < LEAST_SHARE:
                short.append(family)
    print(_row("all", records))
    print(totals(records))
    if short:
        print(f"Fewer than {LEAST_SHARE:.0%} decided: {', '.join(short)}.")
    return not faults and not short


def _options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--start", type=int, default=0, help="the number of the first claim")
    parser.add_argument("--count", type=int, default=20_000)
    parser.add_argument("--family", choices=FAMILIES, help="claims of this family only")
    parser.add_argument("--workers", type=int, default=1)
    parser.add_argument("--limit", type=float, default=10, help="seconds of CPU for each claim")
    parser.add_argument("--points", type=int, default=3, help="for each claim that passes, at most")
    parser.add_argument("--output", type=Path, help="a file of JSON lines, to resume from")
    return parser.parse_args()


if __name__ == "__main__":
    options = _options()
    records = run(options)
    sys.exit(not (records and report(options, records)))
