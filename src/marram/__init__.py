"""Marram: the best plan of inspections, overhauls and spares for a ship's systems.

The names in `__all__` are the public API. Every submodule is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from marram.version import __version__ as __version__

# Loaded on first use, so that `marram --help` needs no numerical library.
_HOMES = {
    "AnalysisResult": "marram.exact.results",
    "DueResult": "marram.planning.due.results",
    "Estimate": "marram.results",
    "FitResult": "marram.lifedata.results",
    "IntervalsResult": "marram.intervals.results",
    "LifeFit": "marram.lifedata.result_types",
    "MarramError": "marram.errors",
    "OptimizeResult": "marram.planning.results",
    "ReviewResult": "marram.pms.results",
    "RunResult": "marram.simulation.results",
    "Study": "marram.model",
    "TraceEvent": "marram.simulation.results",
    "analyze": "marram.api.analyze",
    "best_intervals": "marram.api.intervals",
    "due": "marram.api.due",
    "fit": "marram.api.fit",
    "fit_life": "marram.lifedata.parametric.point_estimate",
    "load": "marram.api.load",
    "optimize": "marram.api.optimize",
    "review": "marram.api.review",
    "simulate": "marram.api.run",
    "trace": "marram.api.run",
    "write_calendar": "marram.api.due",
    "write_library": "marram.api.fit",
    "write_open_psa": "marram.api.analyze",
    "write_report": "marram.api.output",
    "write_study": "marram.api.review",
    "write_workbook": "marram.api.output",
}

__all__ = sorted(_HOMES)

if TYPE_CHECKING:
    from marram.api.analyze import analyze as analyze
    from marram.api.analyze import write_open_psa as write_open_psa
    from marram.api.due import due as due
    from marram.api.due import write_calendar as write_calendar
    from marram.api.fit import fit as fit
    from marram.api.fit import write_library as write_library
    from marram.api.intervals import best_intervals as best_intervals
    from marram.api.load import load as load
    from marram.api.optimize import optimize as optimize
    from marram.api.output import write_report as write_report
    from marram.api.output import write_workbook as write_workbook
    from marram.api.review import review as review
    from marram.api.review import write_study as write_study
    from marram.api.run import simulate as simulate
    from marram.api.run import trace as trace
    from marram.errors import MarramError as MarramError
    from marram.exact.results import AnalysisResult as AnalysisResult
    from marram.intervals.results import IntervalsResult as IntervalsResult
    from marram.lifedata.parametric.point_estimate import fit_life as fit_life
    from marram.lifedata.result_types import LifeFit as LifeFit
    from marram.lifedata.results import FitResult as FitResult
    from marram.model import Study as Study
    from marram.planning.due.results import DueResult as DueResult
    from marram.planning.results import OptimizeResult as OptimizeResult
    from marram.pms.results import ReviewResult as ReviewResult
    from marram.results import Estimate as Estimate
    from marram.simulation.results import RunResult as RunResult
    from marram.simulation.results import TraceEvent as TraceEvent


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'marram' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
