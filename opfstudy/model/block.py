"""The Pyomo block of one period, with the attributes through which the network and the features share terms."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from pyomo.core import ConstraintList, Var, VarList
from pyomo.core.base.block import BlockData, declare_custom_block

from opfstudy.solvers.repeated.periods import Share

Value = Any
"""A number, a Pyomo variable or an expression."""


class Injection(NamedTuple):
    bus: int  # its position
    p: Value
    q: Value


class Priced(NamedTuple):
    """A constraint that has a shadow price, and the parameter that it was scaled by."""

    row: Any
    scale: Any


class RatingRow(NamedTuple):
    """A constraint that a branch's rating eases, by `factor` times the square of `voltage` for each per unit."""

    branch: int
    row: Any
    factor: float = 1.0
    voltage: Any = None


class SoftBound(NamedTuple):
    """A variable whose bounds are limits, which a diagnosis may soften."""

    variable: Var
    weight: float | str
    floor: float | None = None  # what holds even then


class Surface(NamedTuple):
    """A unit's output that is a curved function of other variables. A master has planes in its place."""

    unit: int
    inputs: tuple[tuple[str, int], ...]  # each a variable of a point, and a position in it
    plane_above: Callable[[Any], tuple[float, Sequence[float]]]  # at given inputs: its constant and its slopes


@declare_custom_block("PeriodBlocks")
class PeriodBlock(BlockData):
    """Units, buses and branches go by their positions. A feature adds components of its own beside these."""

    # The variables, each by position. A formulation has only those that it needs.
    p: Var
    q: Var
    vm: Var
    va: Var
    ratio: Var
    shift: Var
    susceptance: Var

    # What the network's equations give.
    flows: list[Any]  # by branch: in DC the active power, and in AC the P and Q that enter each end
    losses: Value
    balances: list[tuple[Any, Any]]  # by bus: the constraints on P and on Q, whose duals are the nodal prices (LMPs)
    flow_limits: ConstraintList
    angle_limits: ConstraintList

    # What `rates` writes the curves with.
    is_master: bool
    segments: Any  # gives a rate that depends on a unit's segment; see `rates.EpigraphRates`
    offers: VarList
    offer_lines: ConstraintList

    def __init__(self, component: Any) -> None:
        super().__init__(component)
        self.injections: list[Injection] = []
        self.added_loads: dict[int, tuple[Value, Value]] = {}  # by bus: the P and Q that join its load, at 1 pu
        self.link_flows: list[tuple[Value, Value]] = []  # the active power that enters each end of each link
        self.link_losses: list[Value] = []  # what is lost outside the branches
        self.closed: dict[int, Value] = {}  # for a branch that may be open: 1 while it is closed, and otherwise 0
        self.reactances: dict[int, Value] = {}  # in AC, for a branch whose series reactance can change
        self.free_flows: dict[int, Value] = {}  # in DC, for a branch whose flow a feature couples to the angles
        self.cancelled_flows: dict[int, Value] = {}  # in DC, what is taken off a branch's flow while it is out
        self.angle_ranges: dict[int, tuple[Value, Value]] = {}  # for a branch whose angle limits can change
        self.rating_shares: dict[int, Value] = {}  # for a branch that is derated at times
        self.unbuilt: dict[tuple[str, int], Value] = {}  # what a unit lacks of its largest size: up, down or energy
        self.priced_outputs: dict[int, Value] = {}  # for a unit whose cost is not on its net output
        self.overloads: dict[int, Value] = {}  # for a branch that may pass its ratings
        self.running: dict[int, Value] = {}  # for a unit that may be off: 1 while it is on, and otherwise 0
        self.max_available_output: dict[int, Value] = {}  # for those units, the most within reach in the period
        self.added_rates: list[Callable[[str], Mapping[int, Value]]] = []  # for a quantity, by unit: beside its curve
        self.penalties: list[Value] = []  # money per hour that is no unit's cost
        self.rates: dict[str, list[Value]] = {}  # by quantity; a feature may enter one of its own
        self.costs: list[Value] = []  # the terms of the objective
        self.helpers: list[Var] = []  # auxiliary variables, which no point holds
        self.defined: list[tuple[Var, Any]] = []  # a variable that follows from the others, and an equation for it
        self.implied: dict[
            tuple[str, int], list[Any]
        ] = {}  # by a point's variable: the helpers that its history settles
        self.branch_limits: dict[int, list[Any]] = {}  # once they are written
        self.rating_rows: list[RatingRow] = []
        self.priced: dict[tuple[str, str], Priced] = {}  # by kind of limit and by name
        self.shares: list[Share] = []  # this period's terms of sums over all
        self.surfaces: list[Surface] = []  # only in a master
        self.soft_bounds: list[SoftBound] = []

    def add_load(self, bus: int, p: Value, q: Value) -> None:
        """This joins the bus's own load, and follows the voltage as that does."""
        before_p, before_q = self.added_loads.get(bus, (0, 0))
        self.added_loads[bus] = before_p + p, before_q + q
        self.injections.append(Injection(bus, -p, -q))


PeriodBlocks: Any
"""The indexed component of all periods. `declare_custom_block` defines it."""
