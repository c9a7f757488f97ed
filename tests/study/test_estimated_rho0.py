"""What estimating ρ₀ does in simulation."""

from toptwo_sym import study
from toptwo_sym.montecarlo.measurement import Z


def test_the_noise_of_rho0_fades_with_its_block_size():
    ratios = [
        study.rho0_noise(study.Setting("pareto", 100, 10_000, rho0_block_size=size), 1000)
        for size in (5, 500)
    ]
    sharp, noisy = ((it.ratio[1] - 1, Z * it.standard_error[1]) for it in ratios)
    assert abs(sharp[0]) <= sharp[1]
    assert noisy[0] > noisy[1]
