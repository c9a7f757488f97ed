"""The setting `model`, which takes the names of the simulated series and implies their ρ."""

from typing import TYPE_CHECKING, Any

from ..errors import InputError
from ..model import Rho, parse_rho

if TYPE_CHECKING:
    from ..processes import Process


def read_process(name: str) -> tuple[str, "Process"]:
    """The family of a series such as `armax:0.5`, and the series at α = 1."""
    from ..processes import parse_process

    process = parse_process(name)
    return process.name.partition(":")[0], process


def implied_rho(name: str, rho: "str | Rho", settings: dict[str, Any]) -> "str | Rho":
    """The ρ at which a quantity is taken: that of its `model`, if it has one."""
    of_armax = name.endswith("-armax")
    if settings.get("model") is None:
        if of_armax and not _is_kink(rho):
            raise InputError(f"{name} needs a model such as armax:0.5, whose rho is kink:0.5")
        if name == "finite-bias" and (rho == "general" or parse_rho(rho).rho0 != 1):
            raise InputError("finite-bias needs a model, such as armax:0.5 or mori:kink:0.5")
        return rho
    family, process = read_process(settings["model"])
    if name != "finite-bias" and not (of_armax and family == "armax"):
        raise InputError(f"{name} does not take the model {process.name}, as finite-bias does")
    if rho == "general" or parse_rho(rho) not in (parse_rho("iid"), parse_rho(process.rho)):
        raise InputError(f"the model {process.name} itself sets rho, to {process.rho}")
    return process.rho


def _is_kink(rho: "str | Rho") -> bool:
    """A general ρ stands for any ρ₀ here."""
    if rho in ("kink", "general"):
        return True
    member = parse_rho(rho)
    return member.rho0 == 1 or (member.family == "kink" and member.rho0 > 0)
