"""Optimal power flow studies. The names in `__all__` are the whole public interface."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from opfstudy.errors import InputError
from opfstudy.version import __version__

if TYPE_CHECKING:
    from opfstudy.batch.control_problem import control_problem
    from opfstudy.batch.own_model import build_model, solve_model
    from opfstudy.batch.runner import run_study
    from opfstudy.results.records import Result, Run
    from opfstudy.study.load import Study, load_study

__all__ = [
    "InputError",
    "Result",
    "Run",
    "Study",
    "__version__",
    "build_model",
    "control_problem",
    "load_study",
    "run_study",
    "solve_model",
]

# Imported on first use, so that `opfstudy --help` does not wait for Pyomo.
_HOMES = {
    "Result": "results.records",
    "Run": "results.records",
    "Study": "study.load",
    "build_model": "batch.own_model",
    "control_problem": "batch.control_problem",
    "load_study": "study.load",
    "run_study": "batch.runner",
    "solve_model": "batch.own_model",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'opfstudy' has no attribute '{name}'")
    return getattr(import_module(f"opfstudy.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
