"""Problems of a front that are solved in a row, each from the answer before, in this process or on a worker."""

from opfstudy.grid.point import Point
from opfstudy.grid.problem import Problem
from opfstudy.grid.solution import Solution
from opfstudy.methods.base import Method, Settings
from opfstudy.methods.plan import method_for
from opfstudy.scenarios.cache import Latest

LONGEST_CHAIN = 25  # it does not depend on the workers, so neither does the front

Chain = tuple[list[Problem], Point | None]
"""The problems, and where the first starts."""

_method_of_this_worker = Latest[Method]()


def solve_chain(method: Method, chain: Chain) -> list[Solution]:
    (problems, start), solutions = chain, []
    for problem in problems:
        solutions.append(method.solve(problem, start))
        start = solutions[-1].point or start
    return solutions


def solve_chain_on_a_worker(settings: Settings, chain: Chain) -> list[Solution]:
    """The worker keeps what it has compiled."""
    return solve_chain(_method_of_this_worker.get(settings, lambda: method_for(settings)), chain)
