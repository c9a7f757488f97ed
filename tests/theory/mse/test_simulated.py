import numpy as np
import pytest

from toptwo_sym import study, theory
from toptwo_sym.errors import InputError
from toptwo_sym.montecarlo.measurement import mean_and_error
from toptwo_sym.study.asymptotics import asymptotic_bias

AR = theory.ArModel(0.5)


@pytest.mark.slow
@pytest.mark.parametrize(("name", "size"), [("ar:0.5", 9), ("ar-xtremes:0.5", 25)])
def test_the_simulated_bias_is_that_of_the_estimators(name, size):
    """Other series and the estimators' own code, between the simulated sizes."""
    model = theory.parse_model(name, alpha=2)
    estimates = study.replicate(study.Setting(name, size, 200_000, alpha=2), 30, 1, workers=1)
    for kind, fit in (("max", "max-sliding"), ("top-two", "top-two-sliding-oracle")):
        for column, target in enumerate(("shape", "scale")):
            seen, error = mean_and_error(estimates.errors(fit, target))
            bias = asymptotic_bias(estimates, fit, target)
            assert abs(seen - bias) < 4 * np.hypot(error, model.bias_se(size, kind)[column])


def test_the_error_reaches_the_curve_and_its_rows():
    curves = theory.amse_curves(AR, n=10_000)
    curve = curves.curves["max-sliding"]
    low, high = curve.band
    assert (curve.variance <= low).all() and (low <= curve.amse).all() and (curve.amse < high).all()
    assert {"bias_se", "amse_low", "amse_high"} <= curves.rows()[0].keys()
    assert curve.optimum == (curve.least.at, curve.least.amse)
    assert not curves.warnings
    assert "uncertain" in theory.amse_curves(AR, n=1e8).warnings[0]
    assert theory.amse_curves(theory.ArmaxModel(0.5), r=9).curves["max-sliding"].band is None


def test_the_limits_of_the_simulation():
    with pytest.raises(InputError, match="10,000"):
        theory.amse_curves(AR, n=1e6, r=20_000)
    with pytest.raises(InputError, match=r"at most 0\.99"):
        theory.amse_curves(theory.ArModel(0.999), n=1000)
    with pytest.raises(InputError, match="Mori's model only"):
        theory.computed_curves(theory.amse_curves(AR, n=1000, r=20))
    estimates = study.replicate(study.Setting("ar:0.999", 20, 1000), 2, workers=1)
    assert np.isnan(asymptotic_bias(estimates, "max-sliding", "shape"))
