"""A derivation as text, JSON and LaTeX."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import Any

import numpy as np
import sympy as sp

from ..theory.printing import latex_lines, legend, to_latex, to_text
from .derivation import Derivation
from .formulas import MEANING, Formula

_MODEL = "Mori's series with this rho, which for rho = iid is independent Pareto data"


def as_json(result: Derivation, formulas: Sequence[Formula], blocks: str) -> dict[str, Any]:
    """Numbers with digits are strings, as in `toptwo eval`. `covariance` is that of `blocks`."""
    names = list(map(str, result.estimator.parameters))
    by_blocks = {
        kind: {
            "covariance": _strings(covariance),
            "standard_error": _strings(result.standard_error.get(kind)),
            "corrected_covariance": _strings(result.corrected_covariance.get(kind)),
            "sigma": _strings(result.sigma.get(kind)),
            "least_amse": [
                best and {"r_factor": best[0], "amse_factor": best[1]}
                for best in result.least_amse(kind)
            ],
        }
        for kind, covariance in result.covariance.items()
    }
    content = {
        "parameters": dict(zip(names, map(str, result.estimator.targets), strict=True)),
        "limit": _strings(result.limit),
        "consistent": result.is_consistent,
        "correction": result.correction,
        "covariance": _strings(result.covariance.get(blocks)),
        "standard_error": _strings(result.standard_error.get(blocks)),
        "corrected_covariance": _strings(result.corrected_covariance.get(blocks)),
        "bias": _strings(result.bias),
        "statistics": list(map(to_text, result.estimator.statistics)),
        "response": _strings(result.response),
        "blocks": by_blocks,
        "checks": [
            {
                "what": check.what,
                "verdict": check.verdict,
                "derived": _finite(check.derived),
                "measured": _finite(check.measured.value),
                "standard_error": _finite(check.measured.standard_error),
                "tolerance": _finite(check.measured.tolerance),
            }
            for check in result.checks
        ],
        "notes": result.notes,
    }
    if formulas:
        content["exact"] = {_label(each): to_text(each.value) for each in formulas}
        content["where"] = _legend(formulas)
    return content


def as_text(result: Derivation, formulas: Sequence[Formula] = ()) -> str:
    """The derivation as `toptwo derive` prints it.

    Args:
        result: a result of `derive`.
        formulas: a result of `exact_formulas`.
    """
    lines = [_heading(result)]
    for label, value in _results(result):
        lines.append(f"  {label:<34}{value if isinstance(value, str) else _row_by_row(value)}")
    if formulas:
        lines += ["  formulas, for a general alpha:"]
        lines += [f"    {_label(each)} = {to_text(each.value)}" for each in formulas]
        lines += [f"    where {line}" for line in _legend(formulas)]
    return "\n".join(lines + [f"  {line}" for line in _remarks(result)])


def as_latex(result: Derivation, formulas: Sequence[Formula] = ()) -> str:
    """An `align*` of amsmath. Words, and so the user's names, stand in comments.

    Args:
        result: a result of `derive`.
        formulas: a result of `exact_formulas`.
    """
    comments, rows = [_heading(result)], []
    for label, value in _results(result):
        if isinstance(value, str):
            comments.append(f"{label}: {value}")
        elif not formulas:
            cells = (" & ".join(map(_latex_number, row)) for row in _rows(value))
            body = r" \\ ".join(cells)
            rows.append(rf"\text{{{label}}} &= \begin{{pmatrix}} {body} \end{{pmatrix}}")
    rows += [latex_lines(_latex_label(each), each.value) for each in formulas]
    comments += [*(_legend(formulas) if formulas else ()), *_remarks(result)]
    lines = [r"\begin{align*}", " \\\\\n".join(rows), r"\end{align*}"]
    return "\n".join([f"% {' '.join(comment.split())}" for comment in comments] + lines)


def _heading(result: Derivation) -> str:
    estimator, limit = result.estimator, result.theory
    aims = zip(estimator.parameters, estimator.targets, strict=True)
    named = ", ".join(f"{name} for {target}" for name, target in aims)
    return f"{estimator.name}: {named}; at rho = {limit.rho.name}, alpha = {limit.shape}, scale 1"


def _results(result: Derivation) -> Iterator[tuple[str, Any]]:
    """Each label with its words, vector or matrix."""
    yield "limit", result.limit
    yield "consistent", "yes" if result.is_consistent else "no"
    if result.correction:
        yield "correction", "; ".join(result.correction)
    for blocks, covariance in result.covariance.items():
        yield f"k times covariance, {blocks}", covariance
        if blocks in result.standard_error:
            yield "  measured, with standard error", result.standard_error[blocks]
        if result.correction:
            yield "  after the correction", result.corrected_covariance[blocks]
    if result.bias is not None:
        yield "r times bias" + (", corrected" if result.correction else ""), result.bias
    for blocks in result.covariance:
        for name, best in zip(result.estimator.parameters, result.least_amse(blocks), strict=False):
            words = "the bias has no term in 1/r, so no r is best to this order"
            if best:
                words = f"{best[1]:.4g}*n^(-2/3) at r = {best[0]:.4g}*n^(1/3)"
            yield f"least AMSE of {name}, {blocks}", words


def _remarks(result: Derivation) -> Iterator[str]:
    if result.bias is not None:
        yield f"bias and AMSE are those of {_MODEL}"
    if result.checks:
        yield "Monte Carlo check (derived; measured ± standard error; tolerance):"
    for check in result.checks:
        yield f"  {check.what}: {check.verdict}"
        measured = check.measured
        for place in np.ndindex(check.derived.shape):
            if list(place) == sorted(place):
                names = ", ".join(str(result.estimator.parameters[index]) for index in place)
                yield (
                    f"    {names:<8}{check.derived[place]:>12.6g}{measured.value[place]:>12.6g}"
                    f" ± {measured.standard_error[place]:<10.2g}{measured.tolerance[place]:.2g}"
                )
    yield from (f"note: {note}" for note in result.notes)


def _legend(formulas: Sequence[Formula]) -> list[str]:
    return [*MEANING, *legend(sp.Tuple(*(each.value for each in formulas)))]


def _label(formula: Formula) -> str:
    return f"{formula.name}{list(formula.indices)}" if formula.indices else formula.name


def _latex_label(formula: Formula) -> str:
    if not formula.indices:
        return to_latex(sp.Symbol(formula.name))
    name, _, blocks = formula.name.partition("_")
    symbol = {"Sigma": r"\Sigma", "Lambda": r"\Lambda", "Cov": r"\mathrm{Cov}"}.get(name, name)
    above = rf"^{{\mathrm{{{blocks}}}}}" if blocks else ""
    return f"{symbol}_{{{','.join(map(str, formula.indices))}}}{above}"


def _latex_number(number: Decimal) -> str:
    mantissa, _, exponent = str(number).lower().partition("e")
    return rf"{mantissa} \cdot 10^{{{int(exponent)}}}" if exponent else mantissa


def _rows(value: list) -> list[list[Decimal]]:
    return value if isinstance(value[0], list) else [value]


def _row_by_row(value: list) -> str:
    return ";  ".join("  ".join(row) for row in _strings(_rows(value)))


def _strings(value: Any) -> Any:
    if isinstance(value, list):
        return [_strings(entry) for entry in value]
    return None if value is None else str(value).lower()


def _finite(array: np.ndarray) -> Any:
    return np.where(np.isfinite(array), array.astype(object), None).tolist()  # type: ignore[call-overload]
