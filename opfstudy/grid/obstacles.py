"""The limits that a point breaks or touches, in the user's ids and units."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from opfstudy.grid.check import TOLERANCE, excesses
from opfstudy.grid.flows import branch_flows, mismatch
from opfstudy.grid.problem import Problem
from opfstudy.grid.quantities import cap_limits, magnitude
from opfstudy.grid.solution import Point

BINDING = 1e-5
_NETWORK_LIMITS = ("MVA limit", "MW limit", "current limit", "loss limit", "angle limit", "emission limit", "reserve")


class Obstacle(NamedTuple):
    period: int
    limit: str
    element: str
    amount: float
    unit: str
    text: str
    size: float  # in per unit, to rank by


def obstacles(problem: Problem, point: Point) -> list[Obstacle]:
    """The worst first. Of a branch's two ends, the worse counts."""
    found: dict[tuple[int, str, str], Obstacle] = {}
    for limit, elements, excess in excesses(problem, point):
        for t, i in np.argwhere(excess > TOLERANCE).tolist():
            name, size = str(elements[i]), float(excess[t, i])
            amount, unit, text = _described(problem, point, limit, elements[i], name, (t, i), size)
            text += f" in period {t + 1}" * (len(excess) > 1)
            if (t, limit, name) not in found or size > found[t, limit, name].size:
                found[t, limit, name] = Obstacle(t + 1, limit, name, amount, unit, text, size)
    return sorted(found.values(), key=lambda each: -round(each.size, 6))


def binding(problem: Problem, point: Point) -> list[str]:
    """The limits of branches, regions and voltages that the point lies on."""

    def touched(limits: tuple[str, ...]) -> Iterator[str]:
        for limit, elements, excess in every:
            for i in np.flatnonzero(excess.max(axis=0) > -BINDING).tolist() if limit in limits else ():
                if limit != "voltage limit" or np.ptp(problem.limits["vm"][:, i]):
                    yield f"{limit} of {elements[i]}"

    every = excesses(problem, point)
    return list(dict.fromkeys([*touched(_NETWORK_LIMITS), *touched(("voltage limit",))]))


def _described(
    problem: Problem, point: Point, limit: str, element: Any, name: str, at: tuple[int, int], size: float
) -> tuple[float, str, str]:
    network, i = problem.network, at[1]
    base, mw = network.base_mva, size * network.base_mva
    match limit:
        case "MVA limit" | "MW limit" | "loss limit":
            most = {"MVA limit": element.max_apparent, "MW limit": element.max_active, "loss limit": element.max_loss}
            unit, kind = "MVA" if limit == "MVA limit" else "MW", " of losses" * (limit == "loss limit")
            return mw, unit, f"{name} needs {_short(mw)} {unit}{kind} more than its {most[limit] * base:g}"
        case "current limit":
            currents = abs(branch_flows(network, point)[1][:, at[0], i])
            percent = 100 * (max(currents / element.max_current) - 1)
            return percent, "%", f"{name} needs {_short(percent)} % more current than its rating"
        case "angle limit":
            return np.degrees(size), "deg", f"{name} needs {_short(np.degrees(size))} degrees more than its angle limit"
        case "voltage limit":
            value, band = point.vm[at], network.limits["vm"][:, i]
            side = f"below its {band[0]:g}" if value < band[0] else f"above its {band[1]:g}"
            return size, "pu", f"{name} needs a voltage of {value:.4f} pu, {_short(size)} {side}"
        case "active limit" | "reactive limit":
            part, unit = ("p", "MW") if limit == "active limit" else ("q", "Mvar")
            low, high = network.limits[part][:, i] * base
            side = (
                f"less than its least of {low:g}"
                if getattr(point, part)[at] * base < low
                else f"more than its {high:g}"
            )
            return mw, unit, f"{name} needs {_short(mw)} {unit} {side}"
        case "ramp limit":
            rate = mw / network.period_hours
            return rate, "MW/h", f"{name} needs a ramp of {_short(rate)} MW/h more than it has"
        case "capability curve":
            return mw, "MVA", f"{name} needs {_short(mw)} MVA beyond its capability curve"
        case "reserve":
            return mw, "MW", f"the reserve '{name}' is {_short(mw)} MW more than can be held"
        case "emission limit":
            amount, unit = (
                size * magnitude(cap_limits(network))[at],
                f"{network.emission_unit}/h".removeprefix("/h") or "per hour",
            )
            return (
                amount,
                unit,
                f"the {element.quantity} limit '{name}' is {_short(amount)} {unit} below the least possible",
            )
        case "budget":
            amount = size * float(magnitude(problem.budgets[element].size))
            return amount, "", f"the budget of {name} is {_short(amount)} below the least possible"
        case "active power balance" | "reactive power balance":
            surplus = mismatch(network, point)[at]
            short, unit = (surplus.real < 0, "MW") if limit == "active power balance" else (surplus.imag < 0, "Mvar")
            return (
                mw,
                unit,
                f"{name} lacks {_short(mw)} {unit}" if short else f"{name} has {_short(mw)} {unit} too much",
            )
    return size, "pu", f"{name} misses its {limit} by {_short(size)} pu"


def _short(value: float) -> str:
    return np.format_float_positional(value, precision=3 + (value >= 100), fractional=False, trim="-")
