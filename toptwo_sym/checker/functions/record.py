"""What the checker knows of a function."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from dataclasses import KW_ONLY, dataclass
from functools import partial
from typing import Any, Literal, NamedTuple

from .libraries import acb, arb, arb_series, mp, np, sp, special
from .real_balls import monotone

Library = Literal["arb", "acb", "series", "mpmath", "numpy", "floats"]
Implementation = str | Callable[..., Any] | None
"""A function's name in a library, or code that takes and returns that library's numbers."""

Need = tuple[str, "sp.Expr"]
"""That an expression is positive, nonnegative, nonzero or off-poles (not 0, −1, …)."""
Conditions = Callable[..., Iterable[Need]]

Ends = tuple["arb", "arb"]

RISING, FALLING = 1, -1

OWN_NODES: dict[str, type[sp.Function]] = {}
"""The classes of the records with `own_node`, which `expressions.nodes` makes."""

# Limits on a constant argument, by how much work SymPy and mpmath put into a large one.
MAX_ELEMENTARY_ARGUMENT, MAX_GAMMA_ARGUMENT, MAX_SPECIAL_ARGUMENT = 10**9, 1000, 100


def everywhere(*_: sp.Expr) -> list[Need]:
    return []


def last_is(kind: str) -> Conditions:
    """The condition that the last argument is positive, nonzero, and so on."""
    return lambda *arguments: [(kind, arguments[-1])]


class Approach(NamedTuple):
    """How the last argument of a function nears a singularity."""

    limit: sp.Expr
    order: int
    """How many terms of a series are wanted."""
    sign: Callable[[sp.Expr], int]
    """The sign that an expression has close to the limit."""
    fraction: sp.Symbol
    """An unknown between 0 and 1, with which to write a remainder."""

    @property
    def side(self) -> int:
        """1 towards ∞, and −1 towards −∞."""
        return 1 if self.limit > 0 else -1


@dataclass(frozen=True, eq=False)
class Function:
    """A real function of real arguments.

    A field that is left out claims nothing, except `domain`, which must be stated unless the
    function is defined everywhere. What is said of its shape concerns the last argument.
    """

    name: str
    _: KW_ONLY

    # How it is written.
    aliases: tuple[str, ...] = ()
    mathematica: str | None = None
    """Its name there, with the same arguments in the same order."""
    latex: str | None = None
    r"""LaTeX's operator for it, as `arctan` for `\arctan`."""
    latex_forms: tuple[str, ...] = ()
    r"""Its symbols, as keys of a `Notation` such as `\Gamma(#1, #2)`. The first is typeset."""
    bracketless: bool = False
    """Whether text from a PDF may leave out the brackets, as in `log 2`."""
    internal: bool = False
    """Whether only SymPy's own rewriting brings it in, and users may not write it."""

    # How a call is read.
    arity: int = 1
    max_arity: int | None = None
    domain: Conditions = everywhere
    max_argument: int | None = None
    """The largest size of a constant argument."""
    node: str | None = None
    """The name of its class in `expressions.nodes` or SymPy, if that differs from `name`."""
    own_node: bool = False
    """Whether it gets a class of its own, because SymPy's rewrites calls by other conventions."""
    closed_form: Callable[..., sp.Expr | None] | None = None
    """What a node of its own turns into at once, for special arguments."""
    whole_valued: bool = False
    build: Callable[..., sp.Expr] | None = None
    """The expression for a call, if that is not simply the node."""
    expands: bool = False
    """Whether SymPy writes out its value at a large rational number."""
    grows_exponentially: bool = False
    """Whether it counts as a storey in a tower of powers."""

    # Its values.
    arb: Implementation = None
    """On finite real balls. Not finite unless the function is defined on the whole ball."""
    acb: Implementation = None
    """On finite complex balls. Not finite unless the function is analytic on the whole ball."""
    series: Implementation = None
    """On Arb's power series, with the same promise."""
    mpmath: Implementation = None
    numpy: Implementation = None
    """On arrays of float64. A name is looked up in NumPy, then in `scipy.special`."""
    floats: Implementation = None
    """On one float, for quick guesses. A name is looked up in `math`."""

    # Its derivatives.
    derivative: Callable[..., sp.Expr] | None = None
    """In the last argument. Without it SymPy's rule is used."""
    parameters: int = 0
    """In this many leading arguments it has no closed derivative, and Cauchy's estimate serves."""
    simpler_derivative: bool = False
    """Whether integration by parts should differentiate it."""

    # Its shape.
    analytic: Conditions | None = None
    """What must be positive or nonzero for it to be real analytic in its arguments."""
    meromorphic: bool = False
    """Whether it has poles, and no other singularity in the complex plane."""
    monotone: int = 0
    """RISING or FALLING, if it is continuous and strictly so on its domain, an interval."""
    bounds: tuple[float, float] = (-math.inf, math.inf)
    """Exact numbers between which all its values lie."""
    turns_at_zeros_of: str | None = None
    """Arb's name for its derivative, or for the negative of that."""
    on_interval: Callable[..., Ends | None] | None = None
    """A lower and an upper bound, from the ends of each argument, which may be infinite.

    Both are finite only if the function is continuous there. It serves where balls are too wide.
    """
    odd: bool = False
    definition: Callable[..., sp.Expr | None] | None = None
    """An expression in more basic functions that is equal to it on its domain, if there is one."""

    # Its expansions. A form takes an `Approach` and the arguments, and gives None or an expression
    # in functions that are regular at the limit. Near the limit that is exact at each point, for
    # some value of the approach's `fraction`.
    at_infinity: Callable[..., sp.Expr | None] | None = None
    near_pole: Callable[..., sp.Expr | None] | None = None
    partial_form: Callable[..., sp.Expr | None] | None = None
    """For a derivative in a parameter; the orders come between the approach and the arguments."""
    rapid_limits: tuple[int, int] | None = None
    """Its limits at −∞ and ∞, if it nears them faster than any power."""

    def __call__(self, *arguments: sp.Expr) -> sp.Expr:
        """A call of its own node, for the formulas in records."""
        return OWN_NODES[self.name](*arguments)

    @property
    def spellings(self) -> tuple[str, ...]:
        return () if self.internal else (self.name, *self.aliases)

    def implementation(self, library: Library) -> Callable[..., Any] | None:
        """Its values in a library, if it has any there."""
        given: Implementation = getattr(self, library)
        if not isinstance(given, str):
            return given
        if library == "numpy" and not hasattr(np, given):  # SciPy is slow to import
            return lambda *values: getattr(special, given)(*values)
        homes = {"arb": arb, "acb": acb, "series": arb_series, "mpmath": mp, "numpy": np}
        return getattr(homes.get(library, math), given)

    def on_balls(self) -> Callable[..., Any] | None:
        """Its values in Arb, where a monotone method is taken at the ends of a wide ball."""
        function = self.implementation("arb")
        if function and self.monotone and isinstance(self.arb, str):
            return partial(monotone, function)
        return function
