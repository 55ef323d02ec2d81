"""A stepped control is its lowest value plus a whole number of steps."""

from pyomo.core import Constraint, Integers, Var

from opfstudy.features.stepped_controls.data import SteppedControls
from opfstudy.grid.network import Network
from opfstudy.model.block import PeriodBlock


def add_constraints(controls: SteppedControls, block: PeriodBlock, network: Network) -> None:
    """Interval branching needs no statement, since it narrows the control's own bounds."""
    if not (controls.as_integers or block.is_master):
        return
    steps = controls.steps(network)
    block.steps = Var(list(steps), domain=Integers, bounds={key: (0, own.last) for key, own in steps.items()})
    block.on_step = Constraint(list(steps))
    for (part, i), own in steps.items():
        block.on_step[part, i] = block.component(part)[i] == own.value(block.steps[part, i])
