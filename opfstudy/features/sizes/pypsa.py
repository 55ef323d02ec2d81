"""The extendable components of a PyPSA network. Each size is chosen anew, and all of it is paid for."""

from collections.abc import Iterator
from math import inf, nan

import numpy as np

from opfstudy.features.sizes.data import HOURS_OF_A_YEAR, Size, Sized, Sizes
from opfstudy.grid.curves import Array
from opfstudy.grid.elements import Mask
from opfstudy.grid.network import Network
from opfstudy.grid.ranges import Range
from opfstudy.readers.pypsa.capacities import NOMINAL, capacities_of
from opfstudy.readers.pypsa.case import BASE_MVA, PypsaCase
from opfstudy.readers.pypsa.components import AMOUNT, LIMIT, POSITIVE, Components, varies
from opfstudy.readers.pypsa.units import mvar_shares

_SIZED: dict[str, Sized] = {
    "generators": "unit",
    "storage_units": "unit",
    "stores": "energy of",
    "lines": "branch",
    "transformers": "branch",
    "links": "DC line",
}


def from_pypsa(network: Network, case: PypsaCase) -> Network:
    sizes = tuple(size for kind in _SIZED for size in _sizes(case, kind))
    return network.with_feature(Sizes(sizes)) if sizes else network


def _sizes(case: PypsaCase, kind: str) -> Iterator[Size]:
    name, of = NOMINAL[kind], _SIZED[kind]
    table = case[kind].only(case[kind].flags(f"{name}_extendable"))
    low, high = table.numbers(f"{name}_min", 0.0, AMOUNT), table.numbers(f"{name}_max", inf, LIMIT)
    held, steps = table.numbers(f"{name}_set", nan, AMOUNT), table.numbers(f"{name}_mod", 0.0, AMOUNT)
    table.refuse(low > high, f"{name}_min is above {name}_max")
    table.refuse((held < low) | (held > high), f"{name}_set is outside {name}_min and {name}_max")
    low, high = np.fmax(low, held), np.fmin(high, held)
    step = np.where(steps > 0, steps, 1.0)
    has_no_step = (steps > 0) & (np.ceil(low / step - 1e-9) > np.floor(high / step + 1e-9))
    table.refuse(has_no_step, f"no multiple of {name}_mod lies between its limits")
    capacities, prices = capacities_of(table), _prices(table, case.snapshots.all_cost_hours / HOURS_OF_A_YEAR)
    hours = table.numbers("max_hours", 1.0, AMOUNT) * (kind == "storage_units")
    mvar = mvar_shares(case, table) if of == "unit" else np.zeros(len(table))
    obstacles = _obstacles(table)
    for n, own_name in enumerate(table.names):
        yield Size(
            of,
            case.ids[kind][case[kind].position[own_name]],
            float(prices[n]) * BASE_MVA,
            Range(float(low[n]), float(high[n])).times(1 / BASE_MVA),
            step=float(steps[n]) / BASE_MVA,
            hours=float(hours[n]),
            low_share=0.0 if of == "branch" else float(capacities.low_share[n]),
            high_share=float(capacities.high_share[n]),
            mvar_share=float(mvar[n]),
            is_whole=True,
            obstacle=next((words for words, found in obstacles.items() if found[n]), ""),
        )


def _prices(table: Components, years: float) -> Array:
    """For each MW or MWh. An overnight cost is paid off as an annuity, in place of the capital cost."""
    prices, overnight = table.numbers("capital_cost"), table.numbers("overnight_cost", nan)
    has_overnight = ~np.isnan(overnight)
    paying = table.only(has_overnight)
    rates, lives = paying.numbers("discount_rate", nan, AMOUNT), paying.numbers("lifetime", inf, POSITIVE)
    paying.refuse(np.isnan(rates), "an overnight_cost needs a discount_rate")
    repaid = -np.expm1(-lives * np.log1p(np.where(rates > 0, rates, 1.0)))
    prices[has_overnight] = overnight[has_overnight] * years * np.where(rates > 0, rates / repaid, 1 / lives)
    return prices + table.numbers("fom_cost")


def _obstacles(table: Components) -> dict[str, Mask]:
    """What PyPSA scales with the size, and this feature does not. Each completes "It ..."."""
    capacities, letter = capacities_of(table), NOMINAL[table.kind][0]
    found = {f"has no {letter}_max_pu above zero": capacities.high_share <= 0}
    if letter != "s":
        found[f"has a {letter}_min_pu that changes with time"] = varies(capacities.least)
    if letter == "p":
        found["has a p_set"] = table.differs("p_set", nan)
    if letter == "e":
        found["has an e_max_pu that changes with time"] = varies(capacities.most)
    if table.kind == "generators":
        found["is committable"] = table.flags("committable")
        found["has ramp limits"] = table.differs("ramp_limit_up", nan) | table.differs("ramp_limit_down", nan)
    return found
