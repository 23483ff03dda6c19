"""Results in memory and on disk."""

from tcad.results.files import ResultsError
from tcad.results.model import AnalysisResult, DeviceSummary
from tcad.results.run import Results, open_results

__all__ = ["AnalysisResult", "DeviceSummary", "Results", "ResultsError", "open_results"]
