"""A stepped control is its lowest value plus an integer number of steps."""

from pyomo.core import Constraint, Integers, Var

from opfstudy.features.stepped_controls.data import SteppedControls
from opfstudy.grid.network import Network
from opfstudy.model.block import PeriodBlock


def add_constraints(controls: SteppedControls, block: PeriodBlock, network: Network) -> None:
    """Integer step variables. Interval branching needs none, since it narrows the control's own bounds."""
    if not (controls.as_integers or block.is_master):
        return
    steps = controls.steps(network)
    block.steps = Var(list(steps), domain=Integers, bounds={key: (0, own.last) for key, own in steps.items()})
    block.on_step = Constraint(list(steps))
    for (name, i), own in steps.items():
        block.on_step[name, i] = block.component(name)[i] == own.value(block.steps[name, i])
