"""The hypervolume of a front, and how it compares with another method's."""

from typing import Any

import moocore
import numpy as np

from opfstudy.grid.curves import Array

MARGIN = 0.1  # of each objective's range: how far the reference point lies beyond the worst


def indicators(names: list[str], ours: Array, theirs: Array | None) -> dict[str, Any]:
    """Both fronts have a row for each point. Distances are in shares of each objective's range over both."""
    both = ours if theirs is None else np.vstack([ours, theirs])
    least, span, size = both.min(axis=0), np.ptp(both, axis=0), abs(both).max(axis=0)
    ranges = np.where(span > 1e-6 * size, span, np.where(size > 0, size, 1.0))
    reference = both.max(axis=0) + MARGIN * ranges

    def volumes(front: Array) -> dict[str, float]:
        share = moocore.hypervolume((front - least) / (reference - least), ref=np.ones(len(names)))
        return {"hypervolume": float(share * (reference - least).prod()), "hypervolume_share": float(share)}

    found: dict[str, Any] = volumes(ours) | {"reference_point": dict(zip(names, reference.tolist(), strict=True))}
    found["front_points"] = len(ours)
    if theirs is not None:
        found["against"] = volumes(theirs) | {
            "points": len(theirs),
            "igd": float(moocore.igd(theirs / ranges, ref=ours / ranges)),
            "igd_of_ours": float(moocore.igd(ours / ranges, ref=theirs / ranges)),
            "dominated_by_ours": _dominated(theirs, by=ours, size=size),
            "ours_dominated": _dominated(ours, by=theirs, size=size),
        }
    return found


def _dominated(front: Array, *, by: Array, size: Array) -> int:
    """A gain within the digits of a CSV file is none."""
    noise = 1e-9 * size
    return sum(bool(((by <= point + noise).all(axis=1) & (by < point - noise).any(axis=1)).any()) for point in front)
