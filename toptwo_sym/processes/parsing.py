"""Processes by name."""

from ..errors import InputError, choose, shorten
from .autoregressive import Armax, CauchyAr, XtremesAr
from .independent import Frechet, Pareto
from .mori import Mori
from .process import Process

_WITH_BETA = {model.family: model for model in (Armax, CauchyAr, XtremesAr)}


def parse_process(name: str, alpha: float = 1) -> Process:
    """The process `pareto`, `frechet`, `armax:BETA`, `ar:BETA`, `ar-xtremes:BETA` or `mori:RHO`.

    Args:
        name: one of these, such as `armax:0.5`.
        alpha: the Fréchet shape α.

    >>> process = parse_process("armax:0.5", alpha=2)
    >>> process.extremal_index, process.sample(1000, seed=1).shape
    (0.5, (1000,))
    """
    if not isinstance(name, str):
        raise InputError(f"a model is text such as 'ar:0.5', not {shorten(name)}")
    family, colon, parameter = (part.strip() for part in name.partition(":"))
    family = choose("model", family.lower(), ("pareto", "frechet", *_WITH_BETA, "mori"))
    if family in ("pareto", "frechet"):
        if colon:
            raise InputError(f"model {family} takes no parameter; set the tail index with alpha")
        return Pareto(alpha) if family == "pareto" else Frechet(alpha)
    if family == "mori":
        if not parameter:
            raise InputError("model mori needs a rho, as in 'mori:linear:0.5'")
        return Mori(parameter, alpha)
    try:
        beta = float(parameter)
    except ValueError:
        raise InputError(
            f"model {shorten(name)} needs a decimal beta, as in '{family}:0.5'"
        ) from None
    return _WITH_BETA[family](beta, alpha)
