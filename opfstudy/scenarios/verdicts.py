"""The verdict on the power flow of a given control vector."""

import numpy as np

from opfstudy.errors import counted
from opfstudy.grid.check import Inspection
from opfstudy.grid.point import Point
from opfstudy.grid.problem import Problem
from opfstudy.grid.solution import Solution
from opfstudy.results.answer import Answer

NO_FLOW = (
    "No power flow was found for these controls, as in a voltage collapse. That does not prove that there is none."
)


def judged(problem: Problem, point: Point, tolerance: float) -> Solution:
    if np.isnan(point.vm).any():
        return Solution(problem, "infeasible", NO_FLOW)
    inspection = Inspection(problem, point)
    broken, size = inspection.obstacles_beyond(tolerance), inspection.violation.size
    if not broken:
        message = f"It breaks no limit by more than {tolerance:g} pu."
        return Solution(problem, "feasible", message, point=point, violation=size)
    message = f"It breaks {counted(len(broken), 'limit')}: {broken[0].text}."
    return Solution(problem, "infeasible", message, point=point, violation=size, obstacles=broken)


def finding(label: str, solution: Solution, **summary_fields: object) -> Answer:
    broken_limits = len(solution.obstacles) if solution.point else None
    return Answer(label, solution, {"broken_limits": broken_limits} | summary_fields, role="finding", explained=True)
