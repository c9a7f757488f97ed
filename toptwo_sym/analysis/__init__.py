"""Fits, intervals and diagnostics of a station record."""

from ..records import read_station
from .answer import Analysis
from .gev_levels import GevLevels
from .station import RecordWarning, analyse
from .trend import TrendLevels

__all__ = ["Analysis", "GevLevels", "RecordWarning", "TrendLevels", "analyse", "read_station"]
__dir__ = __all__.copy
