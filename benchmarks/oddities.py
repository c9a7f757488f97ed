"""False alarms and found faults of the check of records: `python benchmarks/oddities.py [RECORDS]`.

Prints the tables of docs/validation-estimators.md. It sets no target, and takes about three minutes
on one core.
"""

import sys
from collections import Counter
from collections.abc import Callable
from functools import partial

import numpy as np
from scipy.signal import lfilter

from toptwo_sym.analysis.blocking import cut
from toptwo_sym.analysis.leaving_out import without_fills
from toptwo_sym.analysis.oddities import find_oddities
from toptwo_sym.analysis.samples import Samples
from toptwo_sym.processes import parse_process
from toptwo_sym.records.record import Record

SEED, YEARS, DAYS = 1, (10, 40, 150), 365
Random = np.random.Generator


def process(name: str, alpha: float, days: int, random: Random) -> np.ndarray:
    return parse_process(name, alpha).sample(days, random)


def season(steps: int, per_day: int = 1) -> np.ndarray:
    return np.cos(2 * np.pi * np.arange(steps) / (DAYS * per_day))


def normal_ar(steps: int, memory: float, random: Random) -> np.ndarray:
    return lfilter([np.sqrt(1 - memory**2)], [1, -memory], random.standard_normal(steps))


def rain(days: int, random: Random) -> np.ndarray:
    """Half the days are wet, with a generalised Pareto law of α = 3.5, to 0.1 mm."""
    return (random.random(days) < 0.5) * np.round(8 * random.pareto(3.5, days), 1)


def monsoon(days: int, random: Random) -> np.ndarray:
    """Wet spells in one half of the year and hardly a drop in the other, to 1 mm."""
    wet = normal_ar(days, 0.6, random) > 1.8 - 1.8 * season(days)
    return wet * np.round(40 * (1.5 + season(days)) * random.pareto(6, days))


def light_rain(days: int, random: Random) -> np.ndarray:
    return (random.random(days) < 0.4) * np.round(random.gamma(0.7, 7, days), 1)


def hourly_rain(days: int, random: Random) -> np.ndarray:
    wet = normal_ar(24 * days, 0.95, random) > 1.3 - 0.4 * season(24 * days, 24)
    return wet * np.round(4 * random.pareto(4, 24 * days), 1)


def discharge(days: int, random: Random) -> np.ndarray:
    """Lognormal with a long memory, in whole units."""
    return np.round(np.exp(4 + 0.5 * season(days) + normal_ar(days, 0.97, random)))


def temperature(days: int, random: Random) -> np.ndarray:
    return np.round(-5 - 12 * season(days) + 4 * normal_ar(days, 0.8, random))


def rough_temperature(days: int, random: Random) -> np.ndarray:
    """Skewed, with fronts of Student's t law, and twice as variable in one season."""
    weather = lfilter([1], [1, -0.7], random.standard_t(8, days)) * (3 + season(days))
    return np.round(60 - 20 * season(days) + weather + 0.02 * weather**2)


def wind(days: int, random: Random) -> np.ndarray:
    east, north = (normal_ar(days, 0.8, random) for _ in range(2))
    return np.round((5 + season(days)) * np.hypot(east, north), 1)


CLEAN: dict[str, Callable[[int, Random], np.ndarray]] = {
    **{f"Pareto, α = {alpha}": partial(process, "pareto", alpha) for alpha in (1, 2, 3, 5)},
    "ARMAX(0.7), α = 2": partial(process, "armax:0.7", 2),
    "AR(0.5), α = 3": partial(process, "ar:0.5", 3),
    "rain, α = 3.5": rain,
    "rain with a dry season, in whole mm": monsoon,
    "rain with a light tail": light_rain,
    "hourly rain": hourly_rain,
    "lognormal discharge": discharge,
    "temperature in whole degrees, mostly negative": temperature,
}

# The number of days, and what becomes of them given the record's largest value.
FAULTS: dict[str, tuple[int, Callable[[np.ndarray, float], np.ndarray | float]]] = {
    "one 9.96921e36": (1, lambda part, top: 9.96921e36),
    "one 999.9": (1, lambda part, top: 999.9),
    "one −1": (1, lambda part, top: -1),
    "8888 for 3 days": (3, lambda part, top: 8888),
    "99.9 for 30 days": (30, lambda part, top: 99.9),
    "2.5 for 30 days": (30, lambda part, top: 2.5),
    "zeros for 120 days": (120, lambda part, top: 0),
    "365 days at a tenth": (DAYS, lambda part, top: np.round(part / 10, 1)),
    "365 days at a third": (DAYS, lambda part, top: np.round(part / 3, 1)),
    **{f"one value {k} times the record": (1, lambda part, top, k=k: k * top) for k in (3, 5, 10)},
}


def alarms(values: np.ndarray, years: int) -> dict[str, np.ndarray]:
    """The places that each kind of warning names."""
    record, notes = without_fills(Record(values))
    samples = Samples(cut(record, len(values) // years), 0.9)
    found = {oddity.kind: oddity.places for oddity in find_oddities(samples)}
    return found | ({"fill": np.isnan(record.values)} if notes else {})


def is_found(fault: str, years: int, random: Random) -> bool:
    """Whether most of a fault that is planted in rain, at a random place, is named."""
    values, (length, change) = rain(years * DAYS, random), FAULTS[fault]
    start = random.integers(len(values) - length)
    part = slice(start, start + length)
    values[part] = change(values[part], values.max())
    return any(places[part].mean() > 0.5 for places in alarms(values, years).values())


def spike_is_found(height: float, years: int, random: Random) -> bool:
    """The same for one day of the temperature with fronts, so far above its record."""
    values = rough_temperature(years * DAYS, random)
    values[place := random.integers(len(values))] = values.max() + height
    return any(places[place] for places in alarms(values, years).values())


def spikes(records: int, years: int = 40) -> None:
    """False alarms on the records that come nearest to spikes, and planted spikes."""
    random = np.random.default_rng(SEED + 1)
    for make in (temperature, rough_temperature, wind, discharge):
        named = sum("spike" in alarms(make(years * DAYS, random), years) for _ in range(records))
        print(f"{make.__name__}: a spike in {named} of {records} clean records", flush=True)
    for height in (5, 20):
        found = sum(spike_is_found(height, years, random) for _ in range(records))
        print(f"a day {height} °F above the record: {found} of {records} found", flush=True)


def main(records: int) -> None:
    random, kinds, total = np.random.default_rng(SEED), Counter[str](), Counter[bool]()
    head = f"| {' | '.join(f'{years} years' for years in YEARS)} |\n{'|---' * 4}|"
    print(f"| clean record {head}")
    for name, make in CLEAN.items():
        shares, count = [], records // 5 if make is hourly_rain else records
        for years in YEARS:
            found = [list(alarms(make(years * DAYS, random), years)) for _ in range(count)]
            kinds.update(f"{name}: {kind}" for each in found for kind in each)
            total.update(map(bool, found))
            shares.append(f"{100 * np.mean(list(map(bool, found))):.1f}")
        print(f"| {name} | {' | '.join(shares)} |", flush=True)
    print(f"\n{total[True]} of {total.total()} clean records drew a warning")
    print(*(f"{kind} {count}" for kind, count in kinds.items()), sep="\n")
    print(f"\n| fault {head}")
    for fault in FAULTS:
        found = [[is_found(fault, years, random) for _ in range(records // 5)] for years in YEARS]
        print(f"| {fault} | {' | '.join(f'{100 * np.mean(each):.0f}' for each in found)} |")
    spikes(records // 5)


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 1000)
