"""The sizes that an earlier run chose. They are taken before all else, since the other features' limits follow them."""

from opfstudy.errors import enumerated
from opfstudy.features.earlier import Earlier
from opfstudy.features.sizes.data import Size, Sizes
from opfstudy.features.sizes.resizing import as_it_stands, reasons_against, resized
from opfstudy.grid.network import Network


def as_built_earlier(sizes: Sizes, network: Network, earlier: Earlier) -> Network:
    """A scenario that chooses the sizes takes none."""
    if sizes.hours or not earlier.sizes:
        return network
    built = {
        (of, str(row["id"])): row[column] / network.base_mva
        for row in earlier.sizes
        for of, column in (("unit" if row["element"] == "store" else row["element"], "mw"), ("energy of", "mwh"))
        if row[column] is not None
    }
    taken = [size for size in sizes.sizes if _key(size) in built]
    sized = {str(size.element) for size in taken}
    if lacking := [row["id"] for row in earlier.sizes if str(row["id"]) not in sized and (row["mw"] or row["mwh"])]:
        network = network.warned(
            f"The earlier run built what has no 'build' here, so it is not: {enumerated(lacking)}."
        )
    if not taken:
        return network
    for reason in reasons_against(network.with_feature(Sizes(tuple(taken)))):
        raise earlier.error(f"the sizes cannot be taken, since {reason}")
    network = network.with_feature(Sizes(tuple(as_it_stands(size, network) for size in taken)))
    network = resized(network, (built[_key(size)] for size in taken))
    others = tuple(size for size in sizes.sizes if _key(size) not in built)
    note = f"As the earlier run built them, and with no investment in the cost: {enumerated(taken)}."
    return network.replacing(Sizes, Sizes(others) if others else None).noted(note)


def _key(size: Size) -> tuple[str, str]:
    return size.of, str(size.element)
