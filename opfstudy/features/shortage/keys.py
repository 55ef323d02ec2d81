"""The key `shortage`."""

from dataclasses import replace
from math import inf

from pydantic import Field

from opfstudy.features.reserves.data import Reserves
from opfstudy.features.shortage.data import Shortage
from opfstudy.grid.network import Network
from opfstudy.schema.feature_keys import SectionKeys
from opfstudy.schema.section import Positive, Section


class ShortagePrices(Section):
    """What has no price may not give way."""

    load_price: Positive | None = Field(None, description="Per MWh that is not served: the value of lost load.")
    reserve_price: Positive | None = Field(None, description="Per MW of reserve that is not held for an hour.")
    overload_price: Positive | None = Field(None, description="Per MW or MVA beyond a branch's rating for an hour.")


class ShortageKeys(SectionKeys):
    within = ""

    shortage: ShortagePrices | None = Field(None, description="Prices at which load, reserves and ratings give way.")

    def applied(self, network: Network) -> Network:
        if not (self.shortage and self.shortage.model_fields_set):
            return network
        prices = {name: price * network.base_mva for name, price in self.shortage if price}
        return network.with_feature(replace(Shortage.of(network), **prices))


def completed(network: Network, file: Section) -> Network:
    price, reserves = Shortage.of(network).reserve_price, network.feature(Reserves)
    return network.with_feature(replace(reserves, short_price=price)) if reserves and price < inf else network
