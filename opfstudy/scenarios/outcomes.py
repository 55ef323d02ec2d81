"""One objective, for one future or for the outcomes of an uncertain one."""

from opfstudy.grid.problem import Problem
from opfstudy.methods.copies.uncertainty import decided_under
from opfstudy.results.answer import Answer
from opfstudy.scenarios.base import Work


def answer_to(problem: Problem, label: str, work: Work, **summary_fields: object) -> Answer:
    if work.uncertainty is None:
        return Answer(label, work.method.solve(problem), summary_fields)
    from opfstudy.methods.copies.dispatch import TwoStageDispatch  # HiGHS is imported only when it is needed

    solution = decided_under(work.uncertainty, TwoStageDispatch(problem.objective), work.method.settings)
    return Answer(label, solution, summary_fields, explained=True)
