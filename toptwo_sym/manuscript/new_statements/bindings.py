"""The symbols that a text quantifies, defines or gives a value. They lose the paper's meaning."""

from typing import NamedTuple

from ...checker.syntax.latex.renaming import symbols_in
from ...checker.syntax.latex.tokens import spelled, texts, tokenize
from ..inventory.chains import Tokens, chain_of, outside, split
from .conditions import Condition, read_conditions, symbol_of


class Binding(NamedTuple):
    """A `symbol` as written in the fragment `source`, and the `variable` that it is to the judge.

    The `condition` is None unless the symbol is ρ or a real variable, and its range is understood.
    """

    symbol: str
    variable: str | None
    condition: Condition | None
    source: Tokens


def bindings_of(tokens: Tokens) -> list[Binding]:
    """What a hypothesis or a definition binds. In doubt, that is too much."""
    members, relations = chain_of(tokens)
    if relations:
        understood = read_conditions(tokens) or []
    else:
        understood = [Condition(name) for name in map(symbol_of, split(tokens, ",")) if name]
    conditions = {condition.symbol: condition for condition in understood}
    if "=:" in "".join(texts(tokens)):
        members = members[-1:]
    elif relations[:1] in (("=",), (r"\in",)):
        members = members[:1]
    found = []
    for member in members:
        for symbol in sorted(written_in(member, outermost=True) or written_in(member)):
            variable = _variable(symbol)
            if variable or not (relations and understood):  # π in x < π is a bound
                found.append(Binding(symbol, variable, conditions.get(variable or ""), tokens))
    return found


def written_in(tokens: Tokens, outermost: bool = False) -> set[str]:
    r"""The symbols, each with its subscript, and the letter that names a family of them.

    >>> print(*sorted(written_in(tokenize(r"\alpha_{0} + f_{1}(\hat{\sigma})"))))
    \alpha_{0} \hat{\sigma} f f_{1}
    """
    starts = dict(outside(tokens)) if outermost else range(len(tokens))
    found, last, done = set(), -1, 0
    for start, marks in symbols_in(texts(tokens)):
        symbol = spelled(tokens[start : start + len(marks)])
        if start >= done:
            last, done = start, start + len(marks)
        elif start > last or _variable(symbol):
            continue
        if start in starts:
            found.add(symbol)
    return found


def _variable(symbol: str) -> str | None:
    return "rho" if symbol == r"\rho_{\perp\perp}" else symbol_of(tokenize(symbol))
