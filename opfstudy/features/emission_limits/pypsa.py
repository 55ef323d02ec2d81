"""The global constraints of a PyPSA network. Those that cap primary energy, such as CO2, are modelled."""

from math import inf

from opfstudy.features.emission_limits.data import EmissionLimit, EmissionLimits
from opfstudy.grid.network import Network
from opfstudy.readers.pypsa.case import PypsaCase
from opfstudy.readers.pypsa.components import ANY
from opfstudy.readers.pypsa.units import emission_rates, pollutant


def from_pypsa(network: Network, case: PypsaCase) -> Network:
    """A cap is for the file's weighted hours, so the study's periods get their share of it."""
    table, limits = case["global_constraints"], []
    share = network.periods * network.period_hours / case.snapshots.all_emission_hours
    kinds, attributes = table.texts("type", "primary_energy"), table.texts("carrier_attribute", "co2_emissions")
    senses, constants = table.texts("sense", "=="), table.numbers("constant", 0.0, ANY).tolist()
    for n, name in enumerate(table.names):
        if kinds[n] != "primary_energy" or senses[n] != "<=":
            network = network.warned(
                f"Not modelled, and left out: the global constraint {name} ({kinds[n]} {senses[n]})."
            )
            continue
        if constants[n] == -inf:
            raise table.error(n, "its constant should be a number, not -inf")
        for kind, cyclic in (("storage_units", "cyclic_state_of_charge"), ("stores", "e_cyclic")):
            emits = (emission_rates(case, case[kind], attributes[n]) != 0) & ~case[kind].flags(cyclic)
            case[kind].refuse(emits, f"what it uses up counts towards '{name}', and a store's emission is not modelled")
        if (quantity := pollutant(attributes[n])) not in network.pollutants:
            network = network.noted(f"No generator has {attributes[n]}, so the global constraint {name} is left out.")
            continue
        limits.append(EmissionLimit(name, None, (inf,), quantity, most_in_total=share * constants[n]))
        if abs(share - 1) > 1e-9:
            hours = f"{case.snapshots.all_emission_hours:g} h, so the study's periods get {100 * share:.4g}% of it"
            remark = network.noted if case.snapshots.is_whole else network.warned
            network = remark(f"The cap {name} is for {hours}. Its 'max_total' under 'limits.emissions' sets another.")
    return network.with_feature(EmissionLimits(tuple(limits))) if limits else network
