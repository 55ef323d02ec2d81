"""Whether a case has the data for a quantity."""

from opfstudy.errors import suggest
from opfstudy.grid.network import Network
from opfstudy.grid.quantities import OBJECTIVES, QUANTITIES
from opfstudy.schema.section import Section


def _how_to_add_costs(network: Network) -> str:
    unit = network.generators[0]
    advice = (
        f"the case has no costs; add them to the study, as in 'generators: [{{id: {unit.id}, cost: {{linear: 50}}}}]'"
    )
    if unit.local_id:
        advice += ", or as a table, 'generators: costs.csv', with the columns bus, id (the machine id) and cost.linear"
    if network.names_slacks:
        advice += ", or, if the case is a pandapower net, with create_poly_cost"
    return f"{advice}. Least losses need no costs: 'scenario: losses', or 'objective: losses' in a contingency study"


def require_data(network: Network, quantity: str, section: Section, key: str) -> None:
    """Refuse a quantity that this network cannot measure."""
    if quantity == "cost":
        if not network.priced:
            raise section.error(key, _how_to_add_costs(network))
        for unit in network.generators:
            if unit.reactive_cost and unit.reactive_cost.kinked:
                raise section.error(key, f"the piecewise-linear reactive cost of {unit} is not convex")
    elif quantity in QUANTITIES:
        if cause := QUANTITIES[quantity].missing(network):
            raise section.error(key, cause)
    elif not network.pollutants and not suggest(quantity, QUANTITIES).endswith("?"):
        raise section.error(key, "the case has no emission data; give its units 'emissions' under 'generators'")
    else:
        require_known(network, quantity, section, key)


def require_known(network: Network, quantity: str, section: Section, key: str) -> None:
    if quantity in (*OBJECTIVES, *network.pollutants):
        return
    if (hint := suggest(quantity, OBJECTIVES)).endswith("?") or not network.pollutants:
        raise section.error(key, f"'{quantity}' is no objective{hint}")
    raise section.error(key, f"no unit emits '{quantity}'{suggest(quantity, network.pollutants)}")
