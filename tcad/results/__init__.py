"""Results in memory and on disk."""

from tcad.results.files import ResultsError
from tcad.results.model import AnalysisResult, DeviceSummary, Results
from tcad.results.store import open_results

__all__ = ["AnalysisResult", "DeviceSummary", "Results", "ResultsError", "open_results"]
