"""Impedances that depend on the tap, as pandapower 2 saved them: a curve object for each.

Only the curve's points are read, and the impedance is set to its value at the tap's position.
"""

import json
from typing import Any

import numpy as np
import pandas as pd
from scipy.interpolate import PchipInterpolator, interp1d

CURVES = ("Characteristic", "SplineCharacteristic")


def fix_impedances_at_taps(net: Any, curves: pd.DataFrame | None) -> None:
    for kind in ("trafo", "trafo3w"):
        table = net[kind]
        if "tap_dependent_impedance" not in table:
            continue
        columns = [name for name in table if str(name).startswith("vk") and name.endswith("_characteristic")]
        for index in table.index[table.tap_dependent_impedance.eq(True)]:
            numbers = table.loc[index, columns].dropna()
            if numbers.empty:
                raise ValueError(f"{kind} {index} has a tap_dependent_impedance, and names no characteristic")
            for column, number in numbers.items():
                try:
                    curve = None if curves is None else curves.object[int(number)]
                    value = _value(curve, tap=table.tap_pos[index])
                except (AttributeError, KeyError, TypeError, ValueError):
                    cause = f"its tap_dependent_impedance needs characteristic {int(number)} as a curve through points"
                    raise ValueError(f"{kind} {index}: {cause}; use a tap_dependency_table") from None
                table.loc[index, column.removesuffix("_characteristic")] = value
        table["tap_dependent_impedance"] = False


def curve_data(kind: str, saved: Any) -> dict[str, Any]:
    """The attributes of a saved curve, with its class under `class`."""
    attributes = json.loads(saved) if isinstance(saved, str) else saved
    return {**attributes, "class": kind}


def _value(curve: Any, tap: float) -> float:
    x, y = np.array(curve["x_vals"], dtype=float), np.array(curve["y_vals"], dtype=float)
    if curve["class"] == "Characteristic":
        value = np.interp(tap, x, y)
    elif curve.get("interpolator_kind") == "Pchip":
        value = PchipInterpolator(x, y)(tap)
    else:
        options = {"kind": "quadratic", "fill_value": "extrapolate"} | curve | (curve.get("kwargs") or {})
        fill_value = tuple(options["fill_value"]) if isinstance(options["fill_value"], list) else options["fill_value"]
        value = interp1d(x, y, kind=options["kind"], bounds_error=False, fill_value=fill_value)(tap)
    if not np.isfinite(value):
        raise ValueError("the curve has no value at this tap")
    return float(value)
