import numpy as np
import pytest

from toptwo_sym import analyse
from toptwo_sym.report.station import plot_gev_quantiles, plot_levels_by_top, plot_station

pytestmark = pytest.mark.filterwarnings("ignore::toptwo_sym.analysis.RecordWarning")

UNIFORM = np.random.default_rng(5).random(6000)


def titles(result):
    return [ax.get_title() for ax in plot_station(result).axes]


def test_frechet_panels_appear_only_where_the_model_stands():
    heavy = analyse(UNIFORM ** (-1 / 3), 100, draws=0)
    light = analyse(1 - UNIFORM**0.3, 100, draws=0)
    assert not heavy.frechet_test.rejected and light.frechet_test.rejected
    leading = ["Q-Q plot of the observed maxima", "100-block level against m"]
    assert titles(light)[:-1] == ["Top two of 60 blocks of 100 values", *leading]
    assert len(titles(heavy)) == 9 and titles(heavy)[-3:-1] == leading


def test_the_checks_show_the_leading_fit_in_the_sign_of_minima():
    series = np.log(UNIFORM)
    result = analyse(series, 100, minima=True)
    fitted, observed = plot_gev_quantiles(result).lines[1].get_data()
    assert list(observed) == sorted(series.reshape(60, 100).min(axis=1), reverse=True)
    assert fitted[-1] == pytest.approx(result.gev.return_level(61))
    levels = dict(zip(*plot_levels_by_top(result).lines[0].get_data(), strict=True))
    assert levels[3] == pytest.approx(analyse(series, 100, minima=True, top=3).gev.return_level())


@pytest.mark.parametrize(
    ("series", "scale"),
    [(UNIFORM**-0.2, "linear"), (1 / UNIFORM, "log"), (1 / UNIFORM - 300, "symlog")],
)
def test_a_very_heavy_tail_gets_a_logarithmic_axis(series, scale):
    result = analyse(series, 100, draws=2)
    ax = plot_station(result).axes[-1]
    (bottom, top), (low, high) = ax.get_ylim(), result.gev.conf_int()
    assert ax.get_yscale() == scale and bottom < low < high < top
