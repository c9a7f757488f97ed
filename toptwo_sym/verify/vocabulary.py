"""The paper's named quantities, as formulas of our own in the placeholders of the routes.

Each is a template in the model's symbols. Both readers of a claim fill it in, one with expressions
and one with numbers.
"""

from collections.abc import Callable, Iterable
from functools import partial

import sympy as sp

from ..checker.claims.domain import Range
from ..checker.claims.theory import Quantity
from ..checker.expressions.building import whole
from ..checker.expressions.requirements import Need
from ..errors import InputError, shorten
from ..model import laws, symbols
from ..model.gev import MAX_TOP
from ..model.likelihood import MOMENT_FUNCTIONS, log_likelihood
from ..model.symbols import alpha, x, y
from ..theory.assembly import Variant
from ..theory.calls import CALLS
from ..theory.cluster_weights import with_sizes
from ..theory.primitives import BLOCKS, placeholder
from ..theory.quantities import assemble

ESTIMATORS = {
    "tt_db": Variant("top-two", "disjoint"),
    "tt_sb": Variant("top-two", "sliding"),
    "max_db": Variant("max", "disjoint"),
    "max_sb": Variant("max", "sliding"),
    "abm": Variant("all-block-maxima"),
}
_VARIABLES = "alpha rho0 rho1 varpi tau_bar sigma x y u v z eta zeta block_size sample_size"
SYMBOLS = {
    symbol.name: symbol
    for symbol in (
        *(getattr(symbols, name) for name in (*_VARIABLES.split(), "period", "second_order")),
        *sp.symbols("t w", positive=True),
    )
}


def _range(low: str, high: str, first: str | None = None, usual: Range | None = None) -> Range:
    return Range(sp.Rational(low), sp.Rational(high), False, first and sp.Rational(first), usual)


# The first point is also the one at which the Monte Carlo route measures.
RANGES = {
    "alpha": _range("0.01", "100", "1.7", usual=_range("0.3", "6")),
    "rho0": _range("0", "1", "0.6"),
    "tau_bar": _range("0", "3", "0.5"),
    "zeta": _range("0", "1", "0.4"),
    "c": _range("-2", "2", "-0.5"),
    "r": _range("5", "500", "100"),
    "n": _range("1000", "100000", "10000"),
    "T": _range("10", "1000", "100"),
    **dict.fromkeys(("z", "eta"), _range("0.05", "0.95")),
    **dict.fromkeys(("x", "y", "u", "v", "sigma"), _range("0.7", "2.5")),
}


def word(value: sp.Expr, words: Iterable[str]) -> str:
    if str(value) not in words:
        raise InputError(f"expected one of {', '.join(words)}, not {shorten(value)}")
    return str(value)


def _indexed(name: str, *limits: int) -> Quantity:
    def template(*indices: sp.Expr) -> sp.Expr:
        pairs = zip(indices, limits, strict=True)
        checked = [whole(index, 1, limit, f"an index of {name}") for index, limit in pairs]
        if name.startswith("sigma"):
            checked.sort()
        if name == "sigma_all" and checked[0] < 4:
            raise InputError("sigma_all is defined for the functions 4, 5 and 6 of a maximum")
        return placeholder(name, *checked)

    return Quantity(template, "i" * len(limits))


def _of_estimator(quantity: str, estimator: sp.Expr, *indices: sp.Expr) -> sp.Expr:
    formula = assemble(quantity, ESTIMATORS[word(estimator, ESTIMATORS)])
    row, column = (whole(index, 1, 2, "an index") - 1 for index in (*indices, sp.S.One)[:2])
    return formula[row, column]


def _rank(value: sp.Expr) -> int:
    return whole(value, 1, 2, "a rank")


def _moment(rank: sp.Expr, power: sp.Expr, logs: sp.Expr) -> sp.Expr:
    return placeholder("moment", _rank(rank), power, whole(logs, 0, 6, "a power of the logarithm"))


def _moment_needs(rank: sp.Expr, power: sp.Expr, _: sp.Expr) -> list[Need]:
    """Under independence the second largest value has moments down to the power −2."""
    lowest = sp.Piecewise((-2, symbols.rho0 >= 1), (-1, True)) if rank == 2 else -1
    return [] if (power + 1).is_positive else [("positive", power - lowest)]


def _upsilon(point: sp.Expr, order: sp.Expr = sp.S.Zero) -> sp.Expr:
    return (-1) ** order * _moment(sp.Integer(2), point, order).xreplace({alpha: sp.S.One})


def _sliding_part(i: sp.Expr, j: sp.Expr, part: sp.Expr) -> sp.Expr:
    indices = sorted(whole(index, 1, 6, "an index") for index in (i, j))
    return placeholder("sliding_part", *indices, whole(part, 0, 3, "a part"))


def _window(*levels: sp.Expr) -> sp.Expr:
    finite = [(k, level) for k, level in enumerate(levels) if level != sp.oo]
    if [k // 2 for k, _ in finite] != [0, 1]:
        raise InputError("K takes one finite level for each block, and oo for the other two")
    ranks, exceedances = zip(*((k % 2 + 1, level**-alpha) for k, level in finite), strict=True)
    return placeholder("window", *ranks, *exceedances)


def _rho(point: sp.Expr, order: sp.Expr = sp.S.Zero) -> sp.Expr:
    return symbols.rho(point, whole(order, 0, 3, "the order of a derivative"))


def _in_unit_interval(value: sp.Expr) -> list[Need]:
    return [("nonnegative", value), ("nonnegative", 1 - value)]


def _in_levels(formula: sp.Expr, *levels: sp.Expr) -> sp.Expr:
    return formula.xreplace(dict(zip((x, y), levels, strict=False)))


def _of_gev(name: str, blocks: str, indices: int, *parameters: sp.Symbol) -> Quantity:
    """Its arguments are the entry's indices, then m, ξ and any other parameters."""

    def template(*arguments: sp.Expr) -> sp.Expr:
        place = tuple(whole(argument, 1, 3, "an index") - 1 for argument in arguments[:indices])
        top = whole(arguments[indices], 1, MAX_TOP, "m")
        formula = assemble(name, Variant(blocks=blocks, family="gev", top=top))
        values = zip((symbols.xi, *parameters), arguments[indices + 1 :], strict=True)
        return (formula[place] if place else formula).xreplace(dict(values))

    def needs(*arguments: sp.Expr) -> Iterable[Need]:
        top, shape, *periods = arguments[indices:]
        yield from (
            ("positive", value)
            for value in (shape + sp.S.Half, *(argument - 1 for argument in periods))
        )
        if top > 2:
            yield "positive", sp.Piecewise((1, symbols.rho0 >= 1), (-1, True))

    return Quantity(template, "i" * (indices + 1) + "r" + "p" * len(parameters), needs=needs)


def _of_clusters(name: str, kinds: str, read: Callable[..., tuple]) -> Quantity:
    """`read` checks the first arguments. Then come π(1), π(2), …, which is 0 after its end."""
    own = len(kinds)

    def needs(*arguments: sp.Expr) -> Iterable[Need]:
        yield from (
            ("nonnegative", argument)
            for argument in (*arguments[own:], 1 - sp.Add(*arguments[own:]))
        )
        if name == "rank_moment":
            yield "positive", arguments[1] + 1

    def template(*arguments: sp.Expr) -> sp.Expr:
        return with_sizes(name, read(*arguments[:own]), arguments[own:])

    return Quantity(template, kinds + "r" * (MAX_TOP - 1), own + 1, needs)


def _top(value: sp.Expr, most: int = MAX_TOP) -> int:
    return whole(value, 1, most, "a number of values")


def _gev_bias(top: sp.Expr, i: sp.Expr, j: sp.Expr, *tail: sp.Expr) -> sp.Expr:
    place = whole(i, 1, 3, "a row"), whole(j, 1, 2, "a column")
    return placeholder("gev_bias", _top(top), *place, *tail)


def _gev_bias_needs(*arguments: sp.Expr) -> Iterable[Need]:
    shape, decay = arguments[3:]
    return ("positive", shape + sp.S.Half), ("nonzero", shape), ("nonzero", shape - decay)


NUMBERS = {
    "varpi": Quantity(lambda: symbols.varpi),
    "rho1": Quantity(lambda: symbols.rho1),
    "s1": Quantity(lambda: placeholder("s1")),
    "varpi_slope": Quantity(lambda: placeholder("varpi_slope")),
}
"""The quantities that are written without brackets."""

QUANTITIES = {
    "rho": Quantity(_rho, "ri", 1, lambda point, *_: _in_unit_interval(point)),
    "H": Quantity(partial(_in_levels, laws.distribution_function()), "pp"),
    **{
        f"H{rank}": Quantity(
            partial(_in_levels, laws.survival(rank, laws.exceedance_level(x))), "p"
        )
        for rank in (1, 2)
    },
    "K": Quantity(_window, "pppp"),
    "loglik": Quantity(lambda *levels: _in_levels(log_likelihood(len(levels)), *levels), "pp", 1),
    "iid_cdf": Quantity(
        lambda rank, cdf: laws.iid_survival(_rank(rank), -symbols.block_size * sp.log(cdf)),
        "ip",
        needs=lambda _, cdf: _in_unit_interval(cdf),
    ),
    "mori_cdf": Quantity(
        lambda rank, level: placeholder("mori_law", _rank(rank), level**-alpha),
        "ip",
        needs=lambda _, level: [("nonnegative", level - 1)],
    ),
    "f": Quantity(lambda i, t: MOMENT_FUNCTIONS[whole(i, 1, 6, "an index of f")].of(t), "ip"),
    "moment": Quantity(_moment, "iri", needs=_moment_needs),
    "Upsilon": Quantity(_upsilon, "ri", 1, lambda point, *_: _moment_needs(2, point, 0)),
    "Pi": Quantity(partial(placeholder, "Pi"), "p"),
    "M": _indexed("M", 2, 4),
    "M_bc": _indexed("M_bc", 2, 4),
    "M_max": _indexed("M_max", 2, 3),
    **{f"sigma_{blocks}": _indexed(f"sigma_{blocks}", 6, 6) for blocks in BLOCKS},
    "sliding_part": Quantity(_sliding_part, "iii"),
    **{name: _indexed(name, 6) for name in ("Lambda1", "Lambda2", "Lambda3", "mori_bias")},
    "covariance": Quantity(partial(_of_estimator, "covariance"), "iii"),
    **{
        name.replace("-", "_"): Quantity(partial(_of_estimator, name), "ii")
        for name in ("abias-iid", "abias-mori", "amse-iid", "amse-mori")
    },
    # The rest is not in the paper. An argument of the kind f is a function of X and Y.
    **{name: Quantity(formula, "f" * count) for name, (formula, count) in CALLS.items()},
    "cluster_weight": _of_clusters("cluster_weight", "ii", lambda m, j: (_top(m), _top(j, m))),
    "rank_moment": _of_clusters(
        "rank_moment",
        "iri",
        lambda j, p, n: (_top(j), p, whole(n, 0, 2, "a power of the logarithm")),
    ),
    "pair_share": _of_clusters("pair_share", "i", lambda n: (_top(n, MAX_TOP - 1),)),
    "unweighted_ratio": _of_clusters("unweighted_ratio", "i", lambda m: (_top(m),)),
    "unweighted_scale": _of_clusters("unweighted_scale", "i", lambda m: (_top(m),)),
    "gev_bias": Quantity(_gev_bias, "iiirp", needs=_gev_bias_needs),
    "gev_information": _of_gev("information", "disjoint", 2),
    **{
        f"gev_{name}_{blocks}": _of_gev(quantity, blocks, *arguments)
        for blocks in ("disjoint", "sliding")
        for name, quantity, *arguments in (
            ("sigma", "sigma", 2),
            ("covariance", "covariance", 2),
            ("level_variance", "return-level-variance", 0, symbols.period),
        )
    },
}
