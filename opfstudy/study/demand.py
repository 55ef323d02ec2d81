"""The key `demand`."""

from dataclasses import replace

from pydantic import Field

from opfstudy.grid.network import Network
from opfstudy.study.section import NonNegative, Section


class Demand(Section):
    scale: NonNegative = Field(1.0, description="Multiplies every load, active and reactive.")
    scale_p: NonNegative = Field(1.0, description="Multiplies the active loads, on top of `scale`.")
    scale_q: NonNegative = Field(1.0, description="Multiplies the reactive loads, on top of `scale`.")

    def applied(self, network: Network) -> Network:
        if not self.given("scale", "scale_p", "scale_q"):
            return network
        return replace(network, buses=tuple(replace(bus, load=self._scaled(bus.load)) for bus in network.buses))

    def _scaled(self, load: complex) -> complex:
        return self.scale * complex(self.scale_p * load.real, self.scale_q * load.imag)
