"""Economic dispatch: one power balance in place of the network, with Kron's loss formula if there is one."""

from pyomo.core import Constraint, Var, quicksum

from opfstudy.grid.network import Network
from opfstudy.model.block import PeriodBlock
from opfstudy.model.parameters import parameter


def add_balance(block: PeriodBlock, network: Network) -> None:
    """Σ P = demand + P'BP + B0·P + B00 (AlRashidi 2007, equations 5.5 and 5.6)."""
    block.losses = 0.0
    if network.unit_losses and block.is_master:
        block.open_losses = Var([0])
        block.losses = block.open_losses[0]
    elif formula := network.unit_losses:
        p = block.p
        pairs = ((i, j, b) for i, row in enumerate(formula.b) for j, b in enumerate(row[: i + 1]) if b)
        quadratic = quicksum(b * p[i] ** 2 if i == j else 2 * b * (p[i] * p[j]) for i, j, b in pairs)
        block.losses = quadratic + quicksum(b * p[i] for i, b in enumerate(formula.b0) if b) + formula.b00
    pd = parameter(block, "pd", [0], lambda problem: problem.network.total_demand[:, None])
    block.balance = Constraint(expr=(quicksum(p for _, p, _ in block.injections) - block.losses, pd[0]))
    block.balances = [(block.balance, None)] * len(network.buses)
