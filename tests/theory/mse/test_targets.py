import numpy as np
import pytest

from toptwo_sym import processes, theory
from toptwo_sym.errors import InputError

LEVEL = {"target": "return-level", "period": 50}
MODELS = [
    theory.IidModel(2, 1.5, 0.5),
    theory.MoriModel("linear:0.5", 2),
    theory.ArmaxModel(0.5, 2),
]


@pytest.mark.parametrize("model", MODELS)
def test_a_year_of_one_block_changes_nothing(model):
    plain, yearly = (
        theory.amse_curves(model, n=10_000, r=40, year=year, **LEVEL).curves for year in (None, 40)
    )
    for name, curve in plain.items():
        assert yearly[name].bias == pytest.approx(curve.bias, rel=1e-10)
        assert yearly[name].variance == pytest.approx(curve.variance, rel=1e-10)


@pytest.mark.parametrize("name", ["pareto", "armax:0.5", "mori:kink:0.4"])
@pytest.mark.parametrize("year", [5000, 50_000])
def test_the_bias_of_a_yearly_level_is_that_of_the_limit_of_the_fit(name, year):
    size, model, process = 20_000, theory.parse_model(name, 2), processes.parse_process(name, 2)
    shape, scale = theory.finite_bias(model, size, "max")
    level = -np.log1p(-1 / 50) * size / year
    fitted = process.scale(size) * (1 + scale) * level ** (-1 / (2 + shape))
    curves = theory.amse_curves(model, n=1e7, r=size, year=year, **LEVEL).curves
    expected = np.log(fitted / process.return_level(50, year))
    assert curves["max-sliding"].bias == pytest.approx(expected, rel=0.01)


def test_levels_of_different_blocks_come_with_a_warning(toptwo):
    command = ["amse", "--n", 5000, "--rho", "kink:0.5", "--target", "return-level"]
    plain, yearly = toptwo(*command), toptwo(*command, "--year", 365)
    assert "--year" in plain.err and not yearly.err
    assert "Mori" in yearly.out and "365" in yearly.out
    assert "return-level" in toptwo("amse", "--year", 365).err


@pytest.mark.parametrize("design", [{"n": 5000}, {"r": 30}, {"k": 50}, {"n": 5000, "r": 30}])
def test_an_added_curve_is_traced_like_the_others(design):
    model = theory.ArmaxModel(0.5)
    curves = theory.amse_curves(model, year=365, **LEVEL, **design)

    def moments(at):
        return curves.aim.moments(model.bias(at["r"], "max"), model.covariance("max"), at)

    both = curves.with_curve("mine", moments).curves
    assert both["mine"].least == both["max-sliding"].least
    with pytest.raises(InputError, match="already"):
        curves.with_curve("max-sliding", moments)


@pytest.mark.parametrize(
    ("model", "words"),
    [
        (theory.IidModel.of("burr:1.5,2"), "independent Burr data, c = 1.5, k = 2"),
        (theory.parse_model("frechet", 3), "independent Fréchet data, α = 3"),
        (theory.IidModel(np.array([1, 2])), "independent Pareto data"),
        (theory.IidModel("1/2", -1), "independent data, α = 0.5, c = -1, τ̄ = 1"),
        (
            theory.parse_model("mori:kink:0.5"),
            "Mori's 1-dependent series with a kink ρ, ρ₀ = 0.5, α = 1",
        ),
    ],
)
def test_a_model_is_described_in_words(model, words):
    assert model.description == words
