"""HiGHS always chooses who is on. The study's own solver dispatches them in the study's own formulation."""

from collections.abc import Callable

from opfstudy.grid.problem import Problem
from opfstudy.grid.solution import Solution
from opfstudy.methods.base import Method, Settings
from opfstudy.methods.commitment.search import CommitmentSearch
from opfstudy.methods.commitment.with_losses import committed_with_losses
from opfstudy.methods.mixed.dispatch import Dispatch


def commit(problem: Problem, settings: Settings, method_for: Callable[[Settings], Method]) -> Solution:
    dispatch = Dispatch(settings, method_for)
    if problem.formulation == "ac" or problem.network.loss_formula:
        return committed_with_losses(problem, settings, dispatch)
    return CommitmentSearch(problem, settings, dispatch.by_own_solver).solve()
