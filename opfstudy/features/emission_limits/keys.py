"""The key `limits.emissions`."""

from typing import Annotated

from pydantic import Field

from opfstudy.errors import suggest
from opfstudy.features.emission_limits.data import EmissionLimit, EmissionLimits
from opfstudy.grid.network import Network
from opfstudy.schema.by_period import fitted
from opfstudy.schema.feature_keys import SectionKeys
from opfstudy.schema.regions import Region
from opfstudy.schema.section import Limit, OneOrMore, Rows, Section, Text


class EmissionRow(Region):
    """It replaces a limit of the case beneath that has the same name, or the same buses and pollutant."""

    pollutant: Text | None = Field(None, description="By default the sum of all pollutants.")
    max: OneOrMore[Annotated[Limit, Field(ge=0)]] = Field(
        description="The most emission per hour in every period, or a list with one per period; `.inf` only reports."
    )

    def limit(self, network: Network) -> EmissionLimit:
        if not network.pollutants:
            raise self.error(None, "the case has no emission data; give its units 'emissions' under 'generators'")
        quantity = self.pollutant or "emission"
        if quantity not in ("emission", *network.pollutants):
            raise self.error("pollutant", f"no unit emits '{quantity}'{suggest(quantity, network.pollutants)}")
        usual_name = self.described if quantity == "emission" else f"{self.described} {quantity}"
        amounts = fitted(self.max, network)
        limit = EmissionLimit(self.name or usual_name, self.members(network), amounts or (), quantity)
        if not limit.emitters(network):
            raise self.error("buses", f"no unit there has a curve for {quantity}, so the limit could not act")
        if amounts is None:
            raise self.error("max", f"has {len(self.max)} values, but the demand has {network.periods} periods")
        return limit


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
