"""The key `zip`: loads that follow the voltage, as shares of constant impedance, current and power."""

from dataclasses import replace
from typing import Any

from pydantic import Field

from opfstudy.grid.elements import ZIP_REMEDY, Bus, Zip
from opfstudy.grid.network import Network
from opfstudy.schema.document import Keys, Place
from opfstudy.schema.section import Number, Section, shown

_SHARES = ("impedance", "current", "power")
ROUNDING = 1e-6


class Shares(Section):
    impedance: Number = Field(0.0, description="The share of the load at 1 pu that follows V².")
    current: Number = Field(0.0, description="The share that follows V.")
    power: Number | None = Field(None, description="The share that is constant; by default the rest.")

    def examine(self) -> None:
        if self.power is not None and abs((total := self.impedance + self.current + self.power) - 1) > ROUNDING:
            raise self.error(None, f"the shares add up to {total:g}, and not to 1")
        for key in ("impedance", "current"):
            if abs(getattr(self, key)) > 10:
                raise self.error(key, "is a share, so 0.4 is 40 %")


class ZipKeys(Shares):
    """The shares hold for P and for Q, unless those have their own. `zip: case` is `from_case`."""

    p: Shares | None = Field(None, description="The shares of the active load.")
    q: Shares | None = Field(None, description="The shares of the reactive load.")
    from_case: bool = Field(False, description="Take the shares that a pandapower or PSS/E case has.")

    @classmethod
    def spelled_out(cls, value: Any, place: Place) -> Keys:
        if value != "case":
            raise place.error(f"should be shares, like {{impedance: 0.4, current: 0.3}}, or 'case', not {shown(value)}")
        keys = Keys(place)
        keys["from_case"] = True
        return keys

    def examine(self) -> None:
        super().examine()
        if self.from_case and (keys := self.given(*_SHARES, "p", "q")):
            raise self.error(keys[0], "give either shares or 'from_case', not both")
        if self.p and self.q and (keys := self.given(*_SHARES)):
            raise self.error(keys[0], "has no effect beside both 'p' and 'q'")

    def of_bus(self, bus: Bus) -> Bus:
        if self.from_case:
            return self._as_saved(bus)
        p, q = self.p or self, self.q or self
        return replace(bus, zip=Zip(complex(p.impedance, q.impedance), complex(p.current, q.current)))

    def _as_saved(self, bus: Bus) -> Bus:
        """A reader has taken such a load as constant power, or as a shunt."""
        if not (saved := bus.saved_zip):
            return replace(bus, zip=Zip())
        if (saved.added_load or saved.admittance) and (bus.load != saved.load_as_read or bus.schedule):
            raise self.error(None, f"the load of {bus} has changed since it was read; ask where the case is named")
        return replace(
            bus,
            zip=saved.shares,
            saved_zip=saved._replace(added_load=0j, admittance=0j),
            load=bus.load + saved.added_load,
            shunt=bus.shunt - saved.admittance,
            shunt_load=bus.shunt_load - saved.admittance.real,
        )

    def applied(self, network: Network) -> Network:
        if self.from_case and not any(bus.saved_zip for bus in network.buses):
            network = network.warned("'zip: case' changes nothing: no load of the case follows the voltage.")
        if self.from_case or not any(bus.saved_zip and bus.saved_zip.added_load for bus in network.buses):
            notes, warnings = (
                [each for each in own if ZIP_REMEDY not in each] for own in (network.notes, network.warnings)
            )
            network = replace(network, notes=tuple(notes), warnings=tuple(warnings))
        return replace(network, buses=tuple(map(self.of_bus, network.buses)))
