"""`build_model` and `solve_model`, for users who add constraints of their own."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from pyomo.core import ConcreteModel, value

from opfstudy.batch.expectations import expected
from opfstudy.errors import InputError, enumerated, quoted
from opfstudy.methods.abilities import Ask, ProgramClass
from opfstudy.methods.own.model import UserModel
from opfstudy.methods.own.solve import UserModelSolver
from opfstudy.report.files import drawn_figures, result_files
from opfstudy.report.folder import publish, require_writable
from opfstudy.report.row_files.choice import row_files
from opfstudy.results.answer import Answer
from opfstudy.results.recording import record
from opfstudy.results.records import Result
from opfstudy.scenarios.catalogue import kinds_that_ask
from opfstudy.solvers.compiler.degrees import objective_of
from opfstudy.study.load import Study, load_study
from opfstudy.study.memory import require_memory_for_model


@dataclass(frozen=True)
class _BuiltFrom:
    study: Study
    own: UserModel


def build_model(study: Study | str | Path | Mapping[str, Any]) -> ConcreteModel:
    """The study's whole Pyomo model, with names such as `p_mw[unit, period]`. docs/python.md lists them."""
    study = study if isinstance(study, Study) else load_study(study)
    file, scenario = study.file, study.file.scenario
    if study.sweep:
        raise InputError(f"{study.path}: sweep: has a model for each point; set its keys with `changes`")
    if scenario.ask is not Ask.OPTIMUM:
        kinds = f"{quoted(kinds_that_ask(Ask.OPTIMUM))} are"
        raise file.error("scenario", f"'{scenario.kind}' is not one model; {kinds}")
    problem = study.only_problem()
    if file.horizon.window:
        raise file.horizon.error("window", "takes a model for each window")
    require_memory_for_model(study.network, file)
    own = UserModel(problem)
    own.model.origin = _BuiltFrom(study, own)
    return own.model


def solve_model(model: ConcreteModel, out: str | Path | None = None, figures: bool = True) -> Result:
    """Solve a model from `build_model` as it stands now, and check its point against the study and your constraints.

    The model's variables then hold that point. `out` and `figures` are those of `run_study`.
    """
    origin = getattr(model, "origin", None)
    if not isinstance(origin, _BuiltFrom):
        raise InputError("solve_model takes a model that build_model has made")
    study, own = origin.study, origin.own
    for fault in own.faults(compiles=study.settings.program is not ProgramClass.ANY):
        raise InputError(f"{study.path}: {fault}")
    if out is not None:
        require_writable(Path(out) / study.name, study.path)
    result = _result(study, own)
    if out is None:
        return result
    drawn = drawn_figures(study, result) if figures else []
    files = {**result_files(study, result, drawn), **row_files(study, result.runs)}
    return replace(result, folder=publish(Path(out) / study.name, files, result.solved, study.path))


def _result(study: Study, own: UserModel) -> Result:
    solve = UserModelSolver(own)
    settings = study.file.solver.for_own_model(study.settings, solve.fitting_solver, own.has_integers)
    solution, notes = solve.solve(settings), list(study.network.notes)
    if added := enumerated(each.name for each in own.added):
        notes.append(f"The model has constraints of its user's own: {added}.")
        if solution.status == "infeasible":
            advice = f"Your constraints are {added}; run_study tells whether there is a solution without them."
            solution = replace(solution, message=f"{solution.message} {advice}")
    summary_fields = {}
    if own.has_own_objective:
        notes.append("The model has an objective of its user's own, so there are no prices.")
        summary_fields = {"objective": value(objective_of(own.model))} if solution.point else {}
    run = record(Answer(study.labels[0], solution, summary_fields))
    result = Result(study.name, [run], notes, expectations=[], warnings=list(study.network.warnings))
    result.expectations.extend(expected(study, result))
    return result
