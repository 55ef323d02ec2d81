"""The notes and warnings of a reader, each said once with the elements that it is about."""

from opfstudy.errors import enumerated
from opfstudy.grid.network import Network


class CaseRemarks:
    def __init__(self) -> None:
        self._notes: dict[tuple[str, str], dict[object, None]] = {}
        self._warnings: dict[tuple[str, str], dict[object, None]] = {}

    def note(self, remark: str, element: object, remedy: str = "") -> None:
        self._notes.setdefault((remark, remedy), {})[element] = None

    def warn(self, remark: str, element: object, remedy: str = "") -> None:
        self._warnings.setdefault((remark, remedy), {})[element] = None

    def added_to(self, network: Network) -> Network:
        for remarks, add in ((self._warnings, Network.warned), (self._notes, Network.noted)):
            for (remark, remedy), elements in remarks.items():
                network = add(network, f"{remark} {enumerated(elements)}." + (remedy and f" {remedy}."))
        return network
