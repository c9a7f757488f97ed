"""The panels that come from a stored study."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from ....montecarlo.measurement import mean_and_error
from ....study import Results, Row
from ....study.estimates import Target
from .derived import BLOCKWISE, TARGETS, UNIT, limit_variance, mori_bias
from .panels import Curve, CurvePanel, Grid, HeatMap

RIVALS = (*BLOCKWISE, "all-block-maxima")
_STATISTICS = {"bias": "bias", "variance": "variance", "mse": "MSE", "relative_mse": "relative MSE"}
_DECOMPOSITION = ("bias", "variance", "mse")


class Simulated:
    """One experiment of a study, as a source of panels."""

    def __init__(self, study: Results, name: str) -> None:
        self.study, self.name = study, name
        self.settings = study.experiments[name].settings
        self.models = list(dict.fromkeys(setting.model for setting in self.settings))

    @cached_property
    def _rows(self) -> list[Row]:
        return self.study.rows(self.name)

    def rows(self, estimator: str, target: Target, **where: Any) -> list[Row]:
        where |= {"estimator": estimator, "target" if target in TARGETS else "period": target}
        return [row for row in self._rows if all(getattr(row, k) == v for k, v in where.items())]

    def panel(
        self,
        statistic: str,
        model: str,
        target: Target = "shape",
        r: int | None = 100,
        estimators: Sequence[str] = (),
        theory: bool = False,
    ) -> CurvePanel:
        """A statistic along k at the block size `r`, or along r where that is None."""
        where = {"model": model} | ({"block_size": r} if r else {})
        curves = []
        for name in estimators or (RIVALS if target in TARGETS else (*RIVALS, "botw")):
            rows = self.rows(name, target, **where)
            x = np.array([row.blocks if r else row.block_size for row in rows])
            y, error = _column(rows, statistic), _column(rows, f"{statistic}_se")
            curves.append(Curve(name, x, y, "simulated", error))
            if theory:
                curves.append(Curve(name, x, _column(rows, f"asymptotic_{statistic}")))
        panel = CurvePanel(
            f"{_STATISTICS[statistic]} of {_spell(target)}",
            "k" if r else "r",
            curves,
            {"model": model} | ({"r": r} if r else {"n": self.settings[0].length}),
            log_x=True,
            log_y=statistic in ("variance", "mse"),
        )
        return _set_aside(panel) if statistic in ("mse", "relative_mse") and r else panel


def _set_aside(panel: CurvePanel) -> CurvePanel:
    """Take all block maxima off the scale where it would flatten the other curves."""
    others = [curve for curve in panel.curves if curve.name != "all-block-maxima"]
    own = [curve for curve in panel.curves if curve not in others]
    ceiling = (10 if panel.log_y else 2) * max(curve.y.max() for curve in others)
    if any(curve.y.max() > ceiling for curve in own):
        return replace(panel, curves=others, off_scale=own)
    return panel


def _column(rows: Iterable[Row], name: str) -> np.ndarray:
    return np.array([getattr(row, name) for row in rows], dtype=float)


def _spell(target: Target) -> str:
    return f"the {target}" if isinstance(target, str) else f"RL({target:g}, 100)"


def _mse_above_relative(data: Simulated, columns: list[tuple[str, Target, int]]) -> Grid:
    return [[data.panel(name, *column) for column in columns] for name in ("mse", "relative_mse")]


def shape_and_return_level(data: Simulated) -> Grid:
    """Figure 6.1."""
    targets: tuple[Target, ...] = ("shape", 100)
    return _mse_above_relative(data, [(model, it, 100) for it in targets for model in data.models])


def further_block_sizes(data: Simulated) -> Grid:
    """Figures G.9 and G.10."""
    return _mse_above_relative(data, [(data.models[0], "shape", r) for r in (50, 100, 200)])


def further_periods(data: Simulated) -> Grid:
    """Figure G.13."""
    return _mse_above_relative(data, [(data.models[0], period, 100) for period in (50, 100, 200)])


def further_models(data: Simulated, target: Target) -> Grid:
    """Figures G.11 and G.12."""
    panels = [data.panel("relative_mse", model, target) for model in data.models]
    return [panels[:3], panels[3:]]


def fixed_length(data: Simulated) -> Grid:
    """Figure 6.2."""
    return [[data.panel("mse", model, r=None) for model in data.models]]


def decomposition(data: Simulated, r: int | None, theory: bool) -> Grid:
    """Figures G.1, G.2 and G.14."""
    return [
        [data.panel(statistic, model, r=r, theory=theory) for statistic in _DECOMPOSITION]
        for model in data.models
    ]


def oracle_correction(data: Simulated) -> Grid:
    """Figure G.7."""
    names = [name + end for name in BLOCKWISE if "top-two" in name for end in ("", "-oracle")]
    return [
        [data.panel("relative_mse", model, r=r, estimators=names) for model in data.models]
        for r in (50, 100)
    ]


def scale_variance(data: Simulated) -> Grid:
    """Figure G.8. The factor k pulls apart curves that all fall like 1/k."""

    def times_k(curve: Curve) -> Curve:
        return replace(curve, y=curve.x * curve.y, standard_error=curve.x * curve.standard_error)

    panels = [
        replace(it, quantity=f"k × {it.quantity}", curves=[*map(times_k, it.curves)], log_y=False)
        for it in (data.panel("variance", model, "scale") for model in data.models)
    ]
    return [[*map(_set_aside, row)] for row in (panels[:2], panels[2:])]


def mori_against_theory(data: Simulated, statistic: str) -> Grid:
    """Figures G.5 and G.6. For the bias, a second row leaves out the printed curves."""
    panels = [_mori_panel(data, statistic, target) for target in TARGETS]
    if statistic == "variance":
        return [panels]
    return [panels, [panel.without_printed() for panel in panels]]


def _mori_panel(data: Simulated, statistic: str, target: Any) -> CurvePanel:
    r, k = data.settings[0].block_size, data.settings[0].blocks
    rho0 = np.array([float(setting.process.rho0) for setting in data.settings])
    factor, spelt = (k, "k") if statistic == "variance" else (k**0.5, "√k")
    curves = []
    for name in ("max-disjoint", "top-two-disjoint", "top-two-disjoint-oracle"):
        rows = data.rows(name, target)
        y, error = (factor * _column(rows, statistic + end) for end in ("", "_se"))
        curves.append(Curve(name, rho0, y, "simulated", error))
    for name in ("max-disjoint", "top-two-disjoint"):
        if statistic == "variance":
            curves.append(Curve(name, UNIT, limit_variance(name, target, UNIT)))
        else:
            biases = mori_bias(name, target, UNIT).items()
            curves += [Curve(name, UNIT, factor / r * bias, source) for source, bias in biases]
    return CurvePanel(f"{spelt} × {statistic} of the {target}", "rho0", curves, {"r": r, "k": k})


def bootstrap(data: Simulated) -> Grid:
    """Figure 6.3."""
    return [[_error_panel(data, "top-two-sliding", "shape"), _error_panel(data, "botw", 100)]]


def _error_panel(data: Simulated, estimator: str, target: Target) -> CurvePanel:
    [estimates] = data.study.estimates(data.name)
    [resampled] = data.study.bootstrap_errors(data.name, estimator, target)
    errors = estimates.errors(estimator, target)
    low, high = np.quantile([np.quantile(it, [0.001, 0.999]) for it in (errors, resampled)], [0, 1])
    edges, x = np.linspace(low, high, 36), np.linspace(low, high, 141)
    bandwidth = errors.std(ddof=1) * len(errors) ** -0.2  # Scott's rule, the same for both
    curves = []
    for name, runs in ((estimator, errors[:, None]), ("bootstrap", resampled)):
        heights = np.histogram(runs, edges)[0] / (runs.size * np.diff(edges))
        density, error = _kernel_density(runs, x, bandwidth)
        curves += [
            Curve(name, (edges[:-1] + edges[1:]) / 2, heights, "histogram"),
            Curve(name, x, density, "simulated", error),
        ]
    setting = estimates.setting
    fixed = {"model": setting.model, "alpha": setting.alpha, "r": setting.block_size}
    quantity = f"error density of {_spell(target)}"
    remark = f"bootstrap: {len(resampled):,} runs of {resampled.shape[1]:,} draws"
    return CurvePanel(quantity, "error", curves, fixed | {"k": setting.blocks}, remark=remark)


def _kernel_density(runs: np.ndarray, x: np.ndarray, bandwidth: float) -> tuple[Any, Any]:
    """A Gaussian kernel estimate. Only the runs, a row each, are independent."""
    kernels = [np.exp(-(((runs - at) / bandwidth) ** 2) / 2).mean(axis=1) for at in x]
    by_run = np.transpose(kernels) / (bandwidth * np.sqrt(2 * np.pi))
    return mean_and_error(by_run) if len(runs) > 1 else (by_run[0], None)


def heat_maps(data: Simulated) -> Grid:
    """Figures G.15 and G.16: each pair of estimators once."""
    cells = {
        (it.setting.block_size, it.setting.blocks): it for it in data.study.estimates(data.name)
    }
    sizes, blocks = (sorted(set(axis)) for axis in zip(*cells, strict=True))

    def heat_map(name: str, against: str) -> HeatMap:
        ratios = [[cells[r, k].relative_mse(name, against=against) for k in blocks] for r in sizes]
        return HeatMap(name, against, sizes, blocks, *np.moveaxis(np.array(ratios), -1, 0))

    return [[heat_map(RIVALS[i], other) for other in RIVALS[:i]] for i in range(1, len(RIVALS))]
