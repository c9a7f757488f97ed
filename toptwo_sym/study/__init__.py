"""Monte Carlo: measurements that check the theory, and the paper's simulation study."""

from .crosscheck import CrossCheck, cross_checks
from .design import ESTIMATORS, Experiment, Setting
from .estimates import Estimates
from .experiments import EXPERIMENTS, paper_experiments
from .grid import find_experiments, read_grid
from .measurement import Measurement
from .observables import MEASURED_ALPHA
from .quantities import MEASURED, measure
from .results import Results, load_study
from .run import replicate, run_study
from .table import Row
from .windows import window_probability

__all__ = [
    "ESTIMATORS",
    "EXPERIMENTS",
    "MEASURED",
    "MEASURED_ALPHA",
    "CrossCheck",
    "Estimates",
    "Experiment",
    "Measurement",
    "Results",
    "Row",
    "Setting",
    "cross_checks",
    "find_experiments",
    "load_study",
    "measure",
    "paper_experiments",
    "read_grid",
    "replicate",
    "run_study",
    "window_probability",
]
