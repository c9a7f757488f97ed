"""Models by the names that the simulators take."""

from typing import Any

from ..named_models import read_process
from .models import ArmaxModel, IidModel, Model, MoriModel
from .simulated import ArModel, XtremesArModel

_WITH_BETA = {model.kind: model for model in (ArmaxModel, ArModel, XtremesArModel)}


def parse_model(name: str, alpha: Any = 1) -> Model:
    """The model `pareto`, `frechet`, `armax:BETA`, `ar:BETA`, `ar-xtremes:BETA` or `mori:RHO`.

    Args:
        name: one of these, such as `armax:0.5`.
        alpha: the Fréchet shape α.

    >>> parse_model("armax:0.5", alpha=3).description
    'ARMAX series with Pareto margins, β = 0.5, α = 3'
    """
    family, process = read_process(name)
    if family in _WITH_BETA:
        return _WITH_BETA[family](process.beta, alpha)  # type: ignore[attr-defined]
    if family == "mori":
        return MoriModel(process.rho, alpha)
    return IidModel(alpha, -0.5 if family == "pareto" else 0)
