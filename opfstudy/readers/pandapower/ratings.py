"""The limits of a pandapower net's lines and transformers, as its results measure their loading."""

from dataclasses import replace
from math import inf, sqrt
from typing import Any

from opfstudy.grid.elements import Branch, Ratings
from opfstudy.readers.pandapower.cells import cell


def rated(
    branch: Branch, kind: str, row: Any, *, winding: str, bus_kv: tuple[float, float], base_mva: float, by_power: bool
) -> Branch:
    """The branch with the limits of its element. `by_power` is pandapower's `trafo_loading='power'`."""
    if kind not in ("line", "trafo", "trafo3w"):
        return replace(branch, unused_rating=kind == "impedance" or cell(row, "in_ka", 0.0) > 0)
    circuits = int(cell(row, "parallel", 1)) if kind != "trafo3w" else 1
    factor = circuits * cell(row, "df", 1.0) / base_mva
    if kind == "line":
        at_from, at_to = (sqrt(3) * kv * cell(row, "max_i_ka", inf) * factor for kv in bus_kv)
        nominal = Ratings(current=(at_from, at_to))
    else:
        mva, winding_kv = _nameplate(row, winding)
        branch = replace(branch, rated_voltage=(winding_kv[0] / bus_kv[0], winding_kv[1] / bus_kv[1]))
        at_from, at_to = (mva * factor / voltage for voltage in branch.rated_voltage)
        # A three-winding transformer is loaded at its terminals, and not at its star point.
        if winding == "hv":
            at_to = inf
        elif winding in ("mv", "lv"):
            at_from = inf
        nominal = Ratings(apparent=mva * factor) if by_power else Ratings(current=(at_from, at_to))

    def ratings_from(column: str) -> Ratings | None:
        percent = cell(row, column, 0.0)
        return nominal.times(percent / 100) if percent > 0 and nominal.tightest > 0 else None

    normal = ratings_from("max_loading_percent")
    # pandapower reads both spellings.
    emergency = ratings_from("max_loading_percent_nminus1") or ratings_from("max_loading_nminus1_percent")
    unused = normal is None and 0 < nominal.tightest < inf
    return replace(branch.with_ratings(normal or Ratings(), emergency), circuits=circuits, unused_rating=unused)


def _nameplate(row: Any, winding: str) -> tuple[float, tuple[float, float]]:
    """The rated power, and the rated voltages at the from and to ends."""
    if not winding:
        return float(row.sn_mva), (float(row.vn_hv_kv), float(row.vn_lv_kv))
    kv = float(getattr(row, f"vn_{winding}_kv"))
    return float(getattr(row, f"sn_{winding}_mva")), (kv, kv)
