"""The statement of a problem."""

from pyomo.common.gc_manager import PauseGC
from pyomo.core import Block, ConcreteModel, Suffix

from opfstudy.grid.network import Network
from opfstudy.grid.problem import Problem
from opfstudy.model.ac import add_ac_network
from opfstudy.model.objective import minimise
from opfstudy.model.tuning import tune
from opfstudy.model.units import add_units


def build(problem: Problem) -> ConcreteModel:
    """State the problem: one network block per period, and what couples them."""
    model = ConcreteModel()
    model.updates = []
    model.dual = Suffix(direction=Suffix.IMPORT)
    with PauseGC():
        add_periods(model, problem.network)
        minimise(model, problem)
    tune(model, problem)
    return model


def add_periods(model: ConcreteModel, network: Network) -> None:
    model.period = Block(range(network.periods))
    for period, block in model.period.items():
        add_units(block, network)
        add_ac_network(block, network, period)
