"""The statement of a problem."""

from pyomo.common.gc_manager import PauseGC
from pyomo.core import Block, ConcreteModel, Suffix

from opfstudy.grid.network import Network
from opfstudy.grid.problem import Problem
from opfstudy.model.ac import add_ac_network
from opfstudy.model.capability import limit_capability
from opfstudy.model.caps import cap_emissions, keep_budgets
from opfstudy.model.objective import minimise
from opfstudy.model.ramps import limit_ramps
from opfstudy.model.rates import add_rates
from opfstudy.model.tuning import tune, variable


def build(problem: Problem) -> ConcreteModel:
    """State the problem: one network block per period, and what couples them."""
    model = ConcreteModel()
    model.updates = []
    model.dual = Suffix(direction=Suffix.IMPORT)
    with PauseGC():
        add_periods(model, problem.network)
        limit_ramps(model, problem.network)
        cap_emissions(model, problem.network)
        keep_budgets(model, problem)
        minimise(model, problem)
    tune(model, problem)
    return model


def add_periods(model: ConcreteModel, network: Network) -> None:
    model.period = Block(range(network.periods))
    for period, block in model.period.items():
        add_units(block, network)
        add_ac_network(block, network, period)
        limit_capability(block, network)
        add_rates(block)


def add_units(block: Block, network: Network) -> None:
    units = range(len(network.generators))
    block.p = variable(block, units, lambda problem: problem.network.limits["p"])
    block.q = variable(block, units, lambda problem: problem.network.limits["q"])
