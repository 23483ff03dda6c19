"""DC, AC, transient and breakdown analyses, each on a mesh that is refined until its error is small enough."""

from tcad.analyses.runner import run

__all__ = ["run"]
