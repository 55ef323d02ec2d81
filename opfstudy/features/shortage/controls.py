"""`unserved_mw[BUS]` in a control vector."""

from opfstudy.features.shortage.data import Shortage
from opfstudy.grid.control_variables import ControlGroup
from opfstudy.grid.feature import UNSERVED
from opfstudy.grid.network import Network


def control_groups(shortage: Shortage, network: Network) -> list[ControlGroup]:
    buses = shortage.loaded_buses(network)
    ids = [network.buses[i].id for i in buses]
    return [ControlGroup("unserved_mw", "Unserved, bus {} (MW)", UNSERVED, buses, ids, network.base_mva)] * bool(buses)
