"""The power flow after an outage, and what it breaks."""

import time
from dataclasses import replace

from opfstudy.grid.check import check
from opfstudy.grid.obstacles import obstacles
from opfstudy.grid.outages import Outage, carried
from opfstudy.grid.problem import Problem
from opfstudy.grid.response import Cover, response
from opfstudy.grid.solution import Point, Solution
from opfstudy.methods.diagnosis import NO_UNITS


def state_after(base: Problem, outage: Outage, cover: Cover, emergency: bool) -> Problem:
    """Ramps, reserves and emission limits are rules for planned operation, and do not hold here.

    A cover by the slack is pandapower's, in which several slacks in one island all keep their angles.
    """
    network = outage.left(base.network, emergency).without_rules()
    return replace(base, network=replace(network, every_slack_holds=cover == "slack"))


def screened(
    base: Problem, before: Point, outage: Outage, cover: Cover, emergency: bool, reactive_limits: bool = False
) -> Solution:
    began = time.perf_counter()
    problem = state_after(base, outage, cover, emergency)
    if not problem.network.generators:
        return Solution(problem, "infeasible", NO_UNITS)
    point = response(problem.network, carried(before, base.network, problem.network), cover, reactive_limits)
    if point is None:
        return Solution(
            problem, "infeasible", "The power flow does not converge, as in a voltage collapse. That is no proof."
        )
    found = obstacles(problem, point)
    solution = Solution(problem, "feasible", "The power flow breaks no limit.", point, check(problem, point).size)
    if found:
        message = f"The power flow breaks {len(found)} limit{'s' * (len(found) > 1)}: {found[0].text}."
        solution = replace(solution, status="infeasible", message=message, obstacles=found)
    return replace(solution, solve_seconds=time.perf_counter() - began)
