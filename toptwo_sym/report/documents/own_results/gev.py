"""The report's section on the GEV fit to the m largest values."""

from typing import Any

from .... import theory
from ....checker.running.runner import judge_claims
from ....theory.mse.gev import BLOCKS
from ....verify import load_claims
from ....verify.paper_claims import find_claim
from ...plots.amse import plot_gev_amse
from ...plots.style import new_figure
from .section import Section

TOPS = (1, 2, 5)
CLAIMS = (
    "cluster-weights/10",
    "mean-score",
    "cluster-sizes/9",
    "unweighted-limit/varpi",
    "gev-information/33",
    "gev-covariance/disjoint",
    "gev-level/top-three",
    "gev-bias/finite-block",
)
"""One for each result, to keep the report quick."""
_XI, _YEAR, _YEARS, _BETA = 0.1, 365, 100, 0.5

_FORMULAS = [
    r"\ell = \sum_{j=1}^{m} u_{m-j} \log \lambda\left(X_j\right) - \Lambda\left(X_m\right), \quad "
    r"u_0 = 1, \quad u_n = \sum_{i=1}^{n} \pi\left(i\right) u_{n-i}",
    r"\frac{1}{w} + \frac{1}{m} \sum_{j=1}^{m} E \log T_j = \frac{E T_m^{w} \log T_m}{E T_m^{w}}, "
    r"\quad s = \left(\frac{m}{E T_m^{w}}\right)^{1/(\alpha w)}",
]


def _row(top: int) -> dict[str, str]:
    row = {"m": str(top)}
    for blocks in BLOCKS:
        setting: dict[str, Any] = {"family": "gev", "xi": _XI, "top": top, "blocks": blocks}
        row[f"ξ, {blocks}"] = f"{theory.floats('covariance', **setting)[2, 2]:.3f}"
        row[f"level, {blocks}"] = f"{theory.floats('return-level-variance', **setting):.1f}"
    ratio, scale = theory.floats("unweighted-limit", top=top, cluster_sizes=f"armax:{_BETA}")
    return row | {"unweighted w": f"{ratio:.3f}", "unweighted s": f"{scale:.3f}"}


def _figure() -> object:
    figure, axes = new_figure(1, 2, size=(5.2, 3.8))
    aims: list[dict[str, Any]] = [{}, {"target": "return-level", "year": _YEAR}]
    for ax, aim in zip(axes[0], aims, strict=True):
        plot_gev_amse(theory.gev_amse_curves(f"gpd:{_XI}", TOPS, n=_YEAR * _YEARS, **aim), ax)
    return figure


def _verdicts() -> list[dict[str, str]]:
    judged = judge_claims([find_claim(f"ours/{name}") for name in CLAIMS], simulate=False)
    return [
        {"claim": it.claim.id, "statement": it.claim.title, "verdict": it.verdict}
        for it in judged.verdicts
    ]


def section() -> Section:
    text = (
        "Let G be the GEV law of a block maximum, Λ = −log G and λ = −Λ′. For the m largest values "
        "of a block, the likelihood ℓ below is consistent in every family. Its weights u are the "
        "renewal sequence of the cluster sizes π. We solve for them from the compound Poisson law "
        "of the exceedances, and no others do if π(1) > 0.\n\n"
        "The usual r-largest fit has all weights 1. In the Fréchet family its shape and scale tend "
        "to w and s times the true ones, where Tⱼ = Λ(Xⱼ). For m = 2 these are the paper’s ϖ and "
        f"s₁. The table has them for ARMAX({_BETA}) at α = 1, where the scale suffers most.\n\n"
        "The weighted fit has the limit covariance J⁻¹ΣJ⁻¹ for ξ > −1/2, with π known. It is "
        "derived for m ≤ 2 with any ρ, and m ≤ 10 under independence. The table has k times the "
        f"variance of ξ and of the 100-block level, for independent data at ξ = {_XI} and scale 1."
        "\n\n"
        "At a fixed block size a larger m lowers the variance, and adds a bias of the order m/r. "
        f"The plots have the AMSE for {_YEARS} years of daily generalised Pareto values. It is of "
        "first order, and can be off by a factor of 2 or more for slowly converging tails in short "
        "blocks. Draw your own with: toptwo amse --family gev --distribution gpd:0.1\n\n"
        "The last table has one claim for each result, judged in this run by the symbolic route "
        f"and by quadrature. For all {len(load_claims(pattern='ours'))}, with the Monte Carlo "
        "route: toptwo verify ours"
    )
    title, table = "The GEV fit to the m largest values", list(map(_row, TOPS))
    return Section("gev", title, text, _FORMULAS, table, _figure(), _verdicts())
