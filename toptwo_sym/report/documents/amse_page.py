"""The AMSE curves as one HTML file with sliders, which needs no network."""

from importlib.resources import files
from pathlib import Path

from jinja2 import Environment, PackageLoader, StrictUndefined

from ... import __version__
from ...files import replacing
from ...theory import AmseCurves, GevCurves
from .amse_sliders import frechet_content, gev_content

_SCOPE = (
    "AMSE = bias² + variance, for a series of n values in blocks of r. The variance is that of "
    "the limit law, so it is a rough guide where the blocks are few."
)
_KNOWN_RHO0 = "The top-two curves take ρ₀ as known; estimating it adds error that is not shown."


def write_amse_page(
    curves: AmseCurves | GevCurves, path: str | Path, *, title: str | None = None
) -> None:
    """Write a page that draws the AMSE over r, and opens on the settings of `curves`.

    Args:
        curves: a result of `amse_curves` or `gev_amse_curves`.
        path: the HTML file.
        title: a title, as plain text.
    """
    if isinstance(curves, GevCurves):
        content, notes = gev_content(curves), [_SCOPE]
    else:
        content, notes = frechet_content(curves), [_SCOPE, _KNOWN_RHO0]
    environment = Environment(
        loader=PackageLoader(__package__), undefined=StrictUndefined, autoescape=True
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    text = environment.get_template("amse.html").render(
        title=title or "Asymptotic mean squared error",
        content=content,
        notes=notes,
        plotly=files("plotly").joinpath("package_data/plotly.min.js").read_text("utf-8"),
        version=__version__,
    )
    with replacing(path) as scratch:
        scratch.write_text(text, "utf-8", errors="replace", newline="")
