"""Finds the symbols that an author has renamed throughout, and gives them their pinned names back.

A symbol counts as renamed if it is gone from the whole manuscript, and putting it in the place of
another makes most of those formulas the pinned ones again. That keeps the meaning, provided that
the paper is free to name both symbols as it likes and that no two symbols become one. So the new
symbol is either fresh, or a letter that no claim reads and that stood in no formula with the old
one. Such a letter keeps its former meaning wherever it is not known to be the old symbol.
"""

import json
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cache
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from ...checker.syntax.latex.commands import FONTS
from ...checker.syntax.latex.normalisation import normalised
from ...checker.syntax.latex.renaming import Symbol, renamed, symbols_in
from ...checker.syntax.latex.tokens import Origin, Token, spelled, texts, tokenize
from ...files import write_text
from ..inventory.units import fingerprint
from ..source.document import Manuscript, outlined
from ..source.passages import Passage
from ..source.styles import is_other_style
from .pins import Pins
from .renamed_labels import Labels, former_labels, labels_of, relabelled

FILE = Path(__file__).parent / "symbols.json"
MAX_RENAMINGS = 20
_TRIALS = 5  # new symbols tried for each that is gone, those with the nearest count
_SAMPLE = 40  # formulas on which a trial is made


def _symbols(latex: str) -> frozenset[Symbol]:
    return frozenset(texts(normalised(tokenize(name))) for name in latex.split())


def _upright(words: str) -> frozenset[Symbol]:
    return frozenset((r"\mathrm", "{", *word, "}") for word in words.split())


# These have a meaning without the paper, so only their font may change.
_STANDARD = _symbols(
    r"d e o O F \pi \gamma \Gamma \psi \mathbb{N} \mathbb{Z} \mathbb{Q} \mathbb{R} \mathbb{C} "
    r"\mathcal{N} \mathcal{O} \mathbb{E} \mathds{E} \bm{1} \Pr"
) | _upright("d e i exp log ln sin cos tan min max sup inf lim Var Cov Ei B zeta")
# Claims read these as they stand, so no other symbol may take their names.
_READ = _symbols(
    r"\alpha \rho \varpi \sigma \eta \zeta \ell \Upsilon \Pi \Sigma \Lambda "
    "x y z u v t w c n r s f B H K M T"
)
# Any other word is a function or a phrase, and any other subscript an index.
_TAGS = _upright("db sb ab mb bc pd TopTwo botw RL")
_SUBSCRIPTED = _symbols(r"\rho_0 \rho_1 \alpha_0 \alpha_1 \sigma_0 s_1")


@dataclass(frozen=True)
class Renaming:
    """The pinned symbol `old` is written `new`, `count` times, first at `origin`.

    If `was_in_use`, then `new` has a second meaning elsewhere, which a person should weigh.
    """

    old: str
    new: str
    origin: Origin
    count: int
    was_in_use: bool = False


class SymbolBaseline(NamedTuple):
    """For each pinned symbol, how often it occurs, and the numbers of the formulas with it."""

    counts: dict[Symbol, int]
    formulas: dict[Symbol, set[int]]
    labels: Labels


def baseline_of(manuscript: Manuscript) -> SymbolBaseline:
    numbers: dict[Passage, int] = {}
    formulas = defaultdict(set)
    for statement in manuscript.statements:
        for _, symbol in symbols_in(texts(statement.tokens)):
            formulas[symbol].add(numbers.setdefault(statement.formula, len(numbers)))
    counts = _counts(statement.tokens for statement in manuscript.statements)
    return SymbolBaseline(counts, dict(formulas), labels_of(manuscript))


def pin_symbols(manuscript: Manuscript, path: Path = FILE) -> None:
    counts, formulas, labels = baseline_of(manuscript)
    symbols = {
        " ".join(symbol): [counts[symbol], sorted(formulas[symbol])] for symbol in sorted(counts)
    }
    content = json.dumps({"symbols": symbols, "labels": labels}, separators=(",", ":"))
    write_text(path, content.replace('],"', '],\n"') + "\n")


@cache
def load_baseline(path: Path = FILE) -> SymbolBaseline:
    content = json.loads(path.read_text(encoding="utf-8"))
    baseline = SymbolBaseline({}, {}, content["labels"])
    for name, (count, formulas) in content["symbols"].items():
        symbol = tuple(name.split(" "))
        baseline.counts[symbol], baseline.formulas[symbol] = count, set(formulas)
    return baseline


def undo_renamings(
    manuscript: Manuscript, pins: Pins, baseline: SymbolBaseline | None = None
) -> tuple[Manuscript, list[Renaming]]:
    """The manuscript with the pinned symbols and labels, and the symbols that were renamed."""
    baseline = baseline or load_baseline()
    restored, renamings = _with_former_symbols(manuscript, pins, baseline)
    if labels := former_labels(restored, baseline.labels):
        tokens = relabelled(manuscript.tokens, labels)
        manuscript = outlined(manuscript, tokens)
        restored, renamings = _with_former_symbols(manuscript, pins, baseline)
    return restored, [*_restylings(manuscript, baseline), *renamings]


def _restylings(manuscript: Manuscript, baseline: SymbolBaseline) -> Iterator[Renaming]:
    """The macros in another style, which the source reader has undone."""
    for (old, new), calls in manuscript.restyled.items():
        is_shared = any(other.new == new and other.old != old for other in manuscript.restyled)
        was_in_use = is_shared or new in baseline.counts
        if fingerprint(_tokens(old)) != fingerprint(_tokens(new)):
            yield Renaming(_latex(old), _latex(new), calls[0], len(calls), was_in_use)


def _with_former_symbols(
    manuscript: Manuscript, pins: Pins, baseline: SymbolBaseline
) -> tuple[Manuscript, list[Renaming]]:
    formulas = [statement.tokens for statement in manuscript.statements]
    if not (names := _renamed_symbols(formulas, pins, baseline)):
        return manuscript, []
    chosen = _names_in_each(formulas, names, pins, baseline)
    statements = [
        replace(statement, tokens=renamed(statement.tokens, own)) if own else statement
        for statement, own in zip(manuscript.statements, chosen, strict=True)
    ]
    former_names: dict[Passage, dict[Symbol, Symbol]] = defaultdict(dict)
    origins = defaultdict(list)
    for statement, own in zip(manuscript.statements, chosen, strict=True):
        for start, symbol in symbols_in(texts(statement.tokens)):
            if symbol in own:
                former_names[statement.formula][symbol] = own[symbol]
                origins[symbol].append(statement.tokens[start].origin)
    renamings = [
        Renaming(_latex(names[new]), _latex(new), found[0], len(found), new in baseline.counts)
        for new, found in origins.items()
    ]
    return replace(manuscript, statements=statements, former_names=dict(former_names)), renamings


def _tokens(symbol: Symbol) -> list[Token]:
    return [Token(text, Origin("", 1, 0, 0)) for text in symbol]


def _latex(symbol: Symbol) -> str:
    return spelled(_tokens(symbol))


def _counts(formulas: Iterable[list[Token]]) -> Counter[Symbol]:
    return Counter(symbol for tokens in formulas for _, symbol in symbols_in(texts(tokens)))


def _has(tokens: list[Token], symbol: Symbol) -> bool:
    words = texts(tokens)
    return symbol[0] in words and any(found == symbol for _, found in symbols_in(words))


def _renamed_symbols(
    formulas: list[list[Token]], pins: Pins, baseline: SymbolBaseline
) -> dict[Symbol, Symbol]:
    """The old symbol for each new one. The best pair is undone first, which uncovers the next."""
    counts = _counts(formulas)
    if not any(_candidates(counts, baseline)):
        return {}
    known = {key for unit in pins.units for key in unit}
    unmatched = [tokens for tokens in formulas if fingerprint(tokens) not in known]
    names: dict[Symbol, Symbol] = {}
    samples: dict[Symbol, list[list[Token]]] = {}

    def restored(new: Symbol, trial: dict[Symbol, Symbol]) -> list[bool]:
        """For a sample of the unmatched formulas with `new`, whether `trial` makes them match."""
        if new not in samples:
            found = list(
                {texts(tokens): tokens for tokens in unmatched if _has(tokens, new)}.values()
            )
            samples[new] = found[:: len(found) // _SAMPLE + 1]
        return [fingerprint(renamed(tokens, trial)) in known for tokens in samples[new]]

    while len(names) < MAX_RENAMINGS:
        gains = {
            (new, old): sum(restored(new, names | {new: old}))
            for new, old in _candidates(counts, baseline)
            if new not in names
        }
        if not any(gains.values()):
            break
        new, old = max(gains, key=lambda pair: (gains[pair], -len(pair[1]), -len(pair[0])))
        before = _counts(renamed(tokens, names) for tokens in formulas if _has(tokens, new))
        names[new] = old
        counts += _counts(renamed(tokens, names) for tokens in formulas if _has(tokens, new))
        counts -= before
    matches = {new: restored(new, names) for new in names}
    return {new: old for new, old in names.items() if 2 * sum(matches[new]) > len(matches[new])}


def _candidates(
    counts: Counter[Symbol], baseline: SymbolBaseline
) -> Iterator[tuple[Symbol, Symbol]]:
    """Pairs of a symbol that has become more frequent and one that is gone."""
    growth = counts - Counter(baseline.counts)
    for old, count in baseline.counts.items():
        if count > 1 and old not in counts:
            possible = [
                symbol
                for symbol in growth
                if 2 * growth[symbol] > count and _may_be(old, symbol, baseline)
            ]
            possible.sort(key=lambda new: abs(growth[new] - count))
            yield from ((new, old) for new in possible[:_TRIALS])


def _may_be(old: Symbol, new: Symbol, baseline: SymbolBaseline) -> bool:
    """Whether writing `new` for `old` everywhere leaves the meaning alone."""
    if new in baseline.counts and baseline.formulas[new] & baseline.formulas[old]:
        return False
    if new[0] in FONTS and is_other_style(old, new):
        return True
    if old in _STANDARD or new in _STANDARD or new in _READ:
        return False
    if new in baseline.counts and len(new) > 1:
        return False
    if "_" in old or old[0] == r"\mathrm":
        return old in _SUBSCRIPTED or old in _TAGS
    return True


def _names_in_each(
    formulas: list[list[Token]], names: dict[Symbol, Symbol], pins: Pins, baseline: SymbolBaseline
) -> list[dict[Symbol, Symbol]]:
    """The renamings to undo in each formula.

    A new symbol that was in use before is replaced only where that gives a pinned formula. If the
    formula is a pinned one either way, its neighbours decide.
    """
    fresh = {new: old for new, old in names.items() if new not in baseline.counts}
    if fresh == names:
        return [names] * len(formulas)
    kept = [fingerprint(renamed(tokens, fresh)) for tokens in formulas]
    undone = [fingerprint(renamed(tokens, names)) for tokens in formulas]
    present = {*kept, *undone}
    pinned = [key for unit in pins.units for key in unit[1:] or unit if key in present]
    known, neighbours = set(pinned), set(pairwise(pinned))

    def support(index: int, key: str) -> tuple[bool, bool, bool]:
        earlier = (kept[index - 1], undone[index - 1])
        later = (kept[(index + 1) % len(kept)], undone[(index + 1) % len(kept)])
        follows = any((neighbour, key) in neighbours for neighbour in earlier)
        precedes = any((key, neighbour) in neighbours for neighbour in later)
        return key in known, follows and precedes, follows or precedes

    return [
        names if support(index, undone[index]) > support(index, kept[index]) else fresh
        for index in range(len(formulas))
    ]
