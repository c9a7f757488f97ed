"""The paper's case study on a station record: files, calendar blocks, intervals, return levels."""

from .reading import read_station
from .result import Analysis
from .station import RecordWarning, analyse

__all__ = ["Analysis", "RecordWarning", "analyse", "read_station"]
