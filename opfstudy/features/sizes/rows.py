"""The rows of built.csv, and what a plan invests in them."""

from collections.abc import Iterator

from opfstudy.features.sizes.data import Sizes
from opfstudy.features.tables import Row
from opfstudy.grid.network import Network

TABLE, COLUMNS = "built", ("mw", "mwh", "investment")
NOTHING = 1e-7  # per unit: an interior-point solver leaves as much of what it does not build


def labels(sizes: Sizes, network: Network) -> list[Row]:
    return [{"id": element} for element in dict.fromkeys(size.element for size in sizes.sizes)]


def built_rows(network: Network) -> list[Row]:
    """Of the network as built, with one row for a store's power and energy."""
    rows: dict[object, Row] = {}
    for size in Sizes.of(network).sizes:
        g = network.unit_position.get(size.element) if size.of in ("unit", "energy of") else None
        what = size.of if g is None else "store" if network.generators[g].stores else "unit"
        blank = {"id": size.element, "mw": None, "mwh": None, "investment": 0.0, "element": what}
        row = rows.setdefault((what, size.element), blank | {"bus": None if g is None else network.generators[g].bus})
        amount = size.added * network.base_mva if size.added > NOTHING else 0.0
        row["investment"] += size.investment * size.added if amount else 0.0
        row |= {"mwh" if size.of == "energy of" else "mw": amount} | (
            {"mwh": size.hours * amount} if size.hours else {}
        )
    return list(rows.values())


def assumptions(sizes: Sizes, network: Network) -> Iterator[tuple[str, str]]:
    yield "Investment", f"weighs against {sizes.hours:,.6g} h of operation"
