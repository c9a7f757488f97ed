"""The names that a claim's formulas may use, beyond the standard functions."""

from functools import partial

import sympy as sp

from ..errors import InputError
from ..formula.functions import Function, substitute, whole
from ..formula.parser import Names
from ..model import laws, symbols
from ..model.likelihood import MOMENT_FUNCTIONS, log_likelihood
from ..model.rho import FAMILIES
from ..model.symbols import alpha, x, y
from ..theory.assembly import Variant
from ..theory.primitives import BLOCKS, FAMILY, placeholder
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


def _word(value: sp.Expr, words: tuple[str, ...]) -> str:
    if str(value) not in words:
        raise InputError(f"expected one of {', '.join(words)}, not {value}")
    return str(value)


def _indexed(name: str, *limits: int) -> Function:
    def build(*indices: sp.Expr) -> sp.Expr:
        pairs = zip(indices, limits, strict=True)
        checked = [whole(index, 1, limit, f"an index of {name}") for index, limit in pairs]
        if name.startswith("sigma"):
            checked.sort()
        if name == "sigma_all" and checked[0] < 4:
            raise InputError("sigma_all is defined for the functions 4, 5 and 6 of a maximum")
        return placeholder(name, *checked)

    return Function(build, len(limits))


def _of_estimator(quantity: str, estimator: sp.Expr, *indices: sp.Expr) -> sp.Expr:
    formula = assemble(quantity, ESTIMATORS[_word(estimator, tuple(ESTIMATORS))])
    row, column = (whole(index, 1, 2, "an index") - 1 for index in (*indices, sp.S.One)[:2])
    return formula[row, column]


def _rank(value: sp.Expr) -> int:
    return whole(value, 1, 2, "a rank")


def _moment(rank: sp.Expr, power: sp.Expr, logs: sp.Expr) -> sp.Expr:
    return placeholder("moment", _rank(rank), power, whole(logs, 0, 6, "a power of the logarithm"))


def _upsilon(point: sp.Expr, order: sp.Expr = sp.S.Zero) -> sp.Expr:
    return (-1) ** order * _moment(sp.Integer(2), point, order).func(
        2, point, order, 1, symbols.rho0
    )


def _sliding_part(i: sp.Expr, j: sp.Expr, part: sp.Expr) -> sp.Expr:
    indices = sorted(whole(index, 1, 6, "an index") for index in (i, j))
    return placeholder("sliding_part", *indices, whole(part, 0, 3, "a part"))


def _window(*levels: sp.Expr) -> sp.Expr:
    finite = [(k, level) for k, level in enumerate(levels) if level != sp.oo]
    if [k // 2 for k, _ in finite] != [0, 1]:
        raise InputError("K takes one finite level for each block, and oo for the other two")
    ranks, exceedances = zip(*((k % 2 + 1, level**-alpha) for k, level in finite), strict=True)
    return placeholder("window", *ranks, *exceedances)


def _for_family(formula: sp.Expr, family: sp.Expr) -> sp.Expr:
    return formula.xreplace({FAMILY: sp.Integer(1 + FAMILIES.index(_word(family, FAMILIES)))})


def _rho(point: sp.Expr, order: sp.Expr = sp.S.Zero) -> sp.Expr:
    return symbols.rho(point, whole(order, 0, 3, "the order of a derivative"))


def _in_levels(formula: sp.Expr, *levels: sp.Expr) -> sp.Expr:
    return substitute(formula, dict(zip((x, y), levels, strict=False)))


NAMES: Names = {
    **SYMBOLS,
    **{word: sp.Symbol(word) for word in (*ESTIMATORS, *FAMILIES)},
    "rho": Function(_rho, 1, 2),
    "H": Function(partial(_in_levels, laws.distribution_function()), 2),
    **{
        f"H{rank}": Function(partial(_in_levels, laws.survival(rank, laws.exceedance_level(x))))
        for rank in (1, 2)
    },
    "K": Function(_window, 4),
    "loglik": Function(lambda *levels: _in_levels(log_likelihood(len(levels)), *levels), 1, 2),
    "iid_cdf": Function(
        lambda rank, cdf: laws.iid_survival(_rank(rank), -symbols.block_size * sp.log(cdf)), 2
    ),
    "mori_cdf": Function(
        lambda rank, level: placeholder("mori_law", _rank(rank), level**-alpha), 2
    ),
    "f": Function(lambda i, t: MOMENT_FUNCTIONS[whole(i, 1, 6, "an index of f")].of(t), 2),
    "moment": Function(_moment, 3),
    "Upsilon": Function(_upsilon, 1, 2),
    "Pi": Function(partial(placeholder, "Pi")),
    "s1": placeholder("s1"),
    "varpi_slope": placeholder("varpi_slope"),
    "M": _indexed("M", 2, 4),
    "M_bc": _indexed("M_bc", 2, 4),
    "M_max": _indexed("M_max", 2, 3),
    **{f"sigma_{blocks}": _indexed(f"sigma_{blocks}", 6, 6) for blocks in BLOCKS},
    "sliding_part": Function(_sliding_part, 3),
    **{name: _indexed(name, 6) for name in ("Lambda1", "Lambda2", "Lambda3", "mori_bias")},
    "covariance": Function(partial(_of_estimator, "covariance"), 3),
    **{
        name.replace("-", "_"): Function(partial(_of_estimator, name), 2)
        for name in ("abias-iid", "abias-mori", "amse-iid", "amse-mori")
    },
    "for_family": Function(_for_family, 2),
}
