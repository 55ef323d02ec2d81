"""The key `limits.emissions`."""

from math import inf
from typing import Annotated

from pydantic import Field

from opfstudy.errors import suggest
from opfstudy.features.emission_limits.data import EmissionLimit, EmissionLimits
from opfstudy.features.fuel_types.keys import pollutants_of_fuels
from opfstudy.grid.network import Network
from opfstudy.schema.by_period import fitted
from opfstudy.schema.feature_keys import SectionKeys
from opfstudy.schema.regions import Region
from opfstudy.schema.section import Limit, NonNegative, OneOrMore, Rows, Section, Text


class EmissionRow(Region):
    """It replaces a limit of the case beneath that has the same name, or the same buses and pollutant."""

    pollutant: Text | None = Field(None, description="By default the sum of all pollutants.")
    max: OneOrMore[Annotated[Limit, Field(ge=0)]] = Field(
        [inf],
        description="The most emission per hour in every period, or a list with one per period; `.inf` only reports.",
    )
    max_total: NonNegative | None = Field(None, description="The most emission over the horizon.")

    def examine(self) -> None:
        super().examine()
        if not self.given("max", "max_total"):
            raise self.error(None, "needs the key 'max', or 'max_total'")

    def limit(self, network: Network) -> EmissionLimit:
        of_fuels = pollutants_of_fuels(network)
        emitted = [{*curves.pollutants, *of_fuels.get(g, ())} for g, curves in enumerate(network.unit_curves)]
        if not (pollutants := sorted(set[str]().union(*emitted))):
            raise self.error(None, "the case has no emission data; give its units 'emissions' under 'generators'")
        quantity = self.pollutant or "emission"
        if quantity not in ("emission", *pollutants):
            raise self.error("pollutant", f"no unit emits '{quantity}'{suggest(quantity, pollutants)}")
        usual_name = self.described if quantity == "emission" else f"{self.described} {quantity}"
        buses, amounts = self.members(network), fitted(self.max, network)
        if not any(emitted[g] and quantity in ("emission", *emitted[g]) for g in network.units_in(buses)):
            raise self.error("buses", f"no unit there has a curve for {quantity}, so the limit could not act")
        if amounts is None:
            raise self.error("max", f"has {len(self.max)} values, but the demand has {network.periods} periods")
        return EmissionLimit(
            self.name or usual_name, buses, amounts, quantity, inf if self.max_total is None else self.max_total
        )


class EmissionKeys(SectionKeys):
    within = "limits"

    emissions: Rows[EmissionRow] = Field([], description="Limits on the emission of regions and of the system.")

    def applied(self, network: Network) -> Network:
        own: list[EmissionLimit] = []
        for row in self.emissions:
            limit = row.limit(network)
            if any(_clash(limit, earlier) for earlier in own):
                raise row.error(None, "repeats the name, or the buses and pollutant, of an earlier limit")
            own.append(limit)
        kept = []
        for old in EmissionLimits.of(network).limits:
            new = next((limit for limit in own if _clash(old, limit)), None)
            if new is None:
                kept.append(old)
            elif (new.name, new.buses, new.quantity) != (old.name, old.buses, old.quantity):
                network = network.noted(f"The emission limit '{new}' replaces the case's '{old}' on {old.quantity}.")
        return network.with_feature(EmissionLimits((*kept, *own))) if own else network


def _clash(one: EmissionLimit, other: EmissionLimit) -> bool:
    return one.name == other.name or (one.buses, one.quantity) == (other.buses, other.quantity)


def completed(network: Network, file: Section) -> Network:
    for limit in EmissionLimits.of(network).limits:
        if len(limit.amounts) not in (1, network.periods):
            cause = f"has {network.periods} periods, but the limit '{limit}' has {len(limit.amounts)}"
            raise file.error("demand", cause)
    return network
