"""The statement of a problem."""

from pyomo.common.gc_manager import PauseGC
from pyomo.core import Block, ConcreteModel, Suffix

from opfstudy.grid.network import Network
from opfstudy.grid.problem import Problem
from opfstudy.model.ac import add_ac_network
from opfstudy.model.balance import add_balance
from opfstudy.model.capability import limit_capability
from opfstudy.model.caps import cap_emissions, keep_budgets
from opfstudy.model.dc import add_dc_network
from opfstudy.model.growth import allow_shortage, vary_loads
from opfstudy.model.objective import minimise
from opfstudy.model.pieces import Binaries, Relaxed
from opfstudy.model.ramps import limit_ramps
from opfstudy.model.rates import add_rates
from opfstudy.model.reserves import keep_reserves
from opfstudy.model.switches import add_switches
from opfstudy.model.tuning import part, tune

_NETWORKS = {"ac": add_ac_network, "dc": add_dc_network, "balance": add_balance}
"""Each joins a block's `injections` to the demand, and gives it `losses` and each bus's two `balances`."""


def build(problem: Problem, pieces: type[Relaxed | Binaries] = Relaxed) -> ConcreteModel:
    """State the problem: one network block per period, and what couples them."""
    model = ConcreteModel()
    model.updates = []
    model.dual = Suffix(direction=Suffix.IMPORT)
    with PauseGC():
        add_switches(model, problem)
        add_periods(model, problem, pieces)
        limit_ramps(model, problem.network)
        keep_reserves(model, problem.network)
        cap_emissions(model, problem.network)
        keep_budgets(model, problem)
        minimise(model, problem)
    tune(model, problem)
    return model


def add_periods(model: ConcreteModel, problem: Problem, pieces: type[Relaxed | Binaries]) -> None:
    network = problem.network
    model.period = Block(range(network.periods))
    for period, block in model.period.items():
        add_units(block, network)
        vary_loads(block, problem, period)
        allow_shortage(block, problem)
        _NETWORKS[network.formulation](block, network, period)
        limit_capability(block, network)
        block.pieces = pieces(block, network)
        add_rates(block)


def add_units(block: Block, network: Network) -> None:
    units = range(len(network.generators))
    block.p, block.q = part(block, "p", units), part(block, "q", units)
    block.injections = [(i, block.p[g], block.q[g]) for g, i in enumerate(network.unit_buses.tolist())]
