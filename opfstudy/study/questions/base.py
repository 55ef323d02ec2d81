"""What all scenarios share."""

from typing import ClassVar

from opfstudy.errors import suggest
from opfstudy.grid.network import Network
from opfstudy.grid.problem import QUANTITIES
from opfstudy.methods.abilities import MODES
from opfstudy.schema.section import Section


class Question(Section):
    shorthand: ClassVar[str] = "kind"

    def labels(self, network: Network) -> list[str]:
        """The labels of the runs, in the order in which they are solved."""
        raise NotImplementedError

    @property
    def quantities(self) -> list[str]:
        """What its runs minimise."""
        return ["cost"]

    @property
    def optimises(self) -> bool:
        """False if it only runs power flows, at the case's own set points."""
        return True

    @property
    def principal(self) -> str | None:
        """The run that an expectation reads unless it names one; by default the last."""
        return None

    def extended(self, network: Network, emergency_scale: float | None) -> Network:
        """With what the question adds to the case, before any bus is left out for having no supply."""
        return network

    def suit(self, network: Network) -> None:
        """Refuse a network on which this question cannot be asked."""

    def require_ability(self, mode: str, network: Network, key: str) -> None:
        for refusal in MODES[mode].refusals(network):
            raise self.error(key, f"'{mode}' {refusal}")


def _how_to_add_costs(network: Network) -> str:
    unit = network.generators[0]
    advice = (
        f"the case has no costs; add them to the study, as in 'generators: [{{id: {unit.id}, cost: {{linear: 50}}}}]'"
    )
    if unit.local_id:
        advice += ", or as a table, 'generators: costs.csv', with the columns bus, id (the machine id) and cost.linear"
    if network.names_slacks:
        advice += ", or to the net with pandapower's create_poly_cost"
    return f"{advice}. Least losses need no costs: 'scenario: losses', or 'objective: losses' in a contingency study"


def require_data(network: Network, quantity: str, section: Section, key: str) -> None:
    """Refuse a quantity that this network cannot measure."""
    if quantity == "cost":
        if not network.priced:
            raise section.error(key, _how_to_add_costs(network))
        for unit in network.generators:
            if unit.reactive_cost and unit.reactive_cost.kinked:
                raise section.error(key, f"the piecewise-linear reactive cost of {unit} is not convex")
    elif quantity == "reactive" and network.formulation != "ac":
        raise section.error(key, f"the formulation '{network.formulation}' has no reactive power")
    elif quantity == "losses" and network.formulation != "ac" and not network.loss_formula:
        raise section.error(key, "there are no losses without 'formulation: ac' or a 'loss_formula'")
    elif quantity not in ("losses", "reactive") and not network.pollutants:
        raise section.error(key, "the case has no emission data; give its units 'emissions' under 'generators'")
    elif quantity not in (*QUANTITIES, *network.pollutants):
        raise section.error(key, f"no unit emits '{quantity}'{suggest(quantity, network.pollutants)}")
