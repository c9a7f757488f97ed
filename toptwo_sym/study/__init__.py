"""Simulation studies and their store, and the Monte Carlo check of every derived formula."""

from ..montecarlo import MEASURED, MEASURED_ALPHA, Measurement, measure, window_probability
from .crosscheck import CrossCheck, cross_checks
from .design import ESTIMATORS, Experiment, GevSetting, Setting
from .estimated_rho0 import Rho0Noise, noisy_amse, rho0_noise
from .estimates import Estimates
from .experiments import EXPERIMENTS, paper_experiments
from .gev import GevEstimates, GevRow
from .grid import find_experiments, read_grid
from .mixing import Mix, compare_mixes
from .results import Results, load_study
from .run import replicate, run_study
from .table import Row

__all__ = [
    "ESTIMATORS",
    "EXPERIMENTS",
    "MEASURED",
    "MEASURED_ALPHA",
    "CrossCheck",
    "Estimates",
    "Experiment",
    "GevEstimates",
    "GevRow",
    "GevSetting",
    "Measurement",
    "Mix",
    "Results",
    "Rho0Noise",
    "Row",
    "Setting",
    "compare_mixes",
    "cross_checks",
    "find_experiments",
    "load_study",
    "measure",
    "noisy_amse",
    "paper_experiments",
    "read_grid",
    "replicate",
    "rho0_noise",
    "run_study",
    "window_probability",
]
__dir__ = __all__.copy
