"""The balances and the limits of buses, units and branches, as the check tests them."""

from collections.abc import Iterator
from functools import partial
from math import degrees

import numpy as np
from numpy.typing import NDArray

from opfstudy.grid.curves import Array
from opfstudy.grid.flows import angles_across, mismatch, pair_flows
from opfstudy.grid.point import Flows, Point
from opfstudy.grid.problem import Problem
from opfstudy.grid.residuals import Residuals, Violation, outside, short
from opfstudy.grid.running import while_running


def balances(problem: Problem, point: Point, flows: Flows) -> Iterator[Residuals]:
    network = problem.network
    nodes = ["the system"] if network.formulation == "balance" else network.buses

    def words(surplus: Array, unit: str, period: int, i: int, size: float) -> Violation:
        amount = size * network.base_mva
        if surplus[period, i] < 0:
            return Violation(amount, unit, f"{nodes[i]} lacks {short(amount)} {unit}")
        return Violation(amount, unit, f"{nodes[i]} has {short(amount)} {unit} too much")

    surplus = mismatch(network, point, flows)
    yield Residuals("active power balance", nodes, abs(surplus.real), partial(words, surplus.real, "MW"))
    yield Residuals("reactive power balance", nodes, abs(surplus.imag), partial(words, surplus.imag, "Mvar"))


def units(problem: Problem, point: Point) -> Iterator[Residuals]:
    network = problem.network
    generators, base = network.generators, network.base_mva
    limits = {part: while_running(network.limits[part][:, None], network, point) for part in ("p", "q")}

    def words(part: str, unit: str, period: int, g: int, size: float) -> Violation:
        low, high = (base * end for end in limits[part][:, period % limits[part].shape[1], g].tolist())
        is_below = point[part][period, g] * base < low
        side = f"less than its least of {low:g}" if is_below else f"more than its {high:g}"
        return Violation(size * base, unit, f"{generators[g]} needs {short(size * base)} {unit} {side}")

    yield Residuals("active limit", generators, outside(point.p, limits["p"]), partial(words, "p", "MW"))
    yield Residuals("reactive limit", generators, outside(point.q, limits["q"]), partial(words, "q", "Mvar"))
    q_per_p = problem.network.unit_table.column("q_per_p")  # None is NaN there
    for g in np.flatnonzero(~np.isnan(q_per_p)).tolist():
        yield Residuals("power factor", [generators[g]], abs(point.q[:, [g]] - q_per_p[g] * point.p[:, [g]]))


def one_way(problem: Problem, point: Point) -> Iterator[Residuals]:
    network, pairs = problem.network, problem.network.exclusive_pairs

    def words(period: int, n: int, size: float) -> Violation:
        mw = size * network.base_mva
        return Violation(mw, "MW", f"{pairs[n].element} {pairs[n].doing_both}, by {short(mw)} MW")

    if pairs and not any(feature.allows_simultaneous_flows for feature in network.features):
        yield Residuals("one-way rule", [pair.element for pair in pairs], pair_flows(network, point).min(axis=0), words)


def buses(problem: Problem, point: Point) -> Iterator[Residuals]:
    """A voltage that is held has no room on either side, so only the others count as binding."""
    every, limits = problem.network.bus_table, problem.limits

    def voltage_limits(is_chosen: NDArray[np.bool_], can_bind: bool) -> Residuals:
        chosen = np.flatnonzero(is_chosen)

        def words(period: int, place: int, size: float) -> Violation:
            i = chosen[place]
            voltage, (low, high) = point.vm.item(period, i), limits["vm"][:, period, i].tolist()
            side = f"below its {low:g}" if voltage < low else f"above its {high:g}"
            return Violation(size, "pu", f"{every[i]} needs a voltage of {voltage:.4f} pu, {short(size)} {side}")

        return Residuals("voltage limit", every.only(is_chosen), sizes[:, chosen], words, can_bind=can_bind)

    sizes = outside(point.vm, limits["vm"])
    is_held = np.equal(*limits["vm"]).all(axis=0)
    yield voltage_limits(~is_held, can_bind=True)
    yield voltage_limits(is_held, can_bind=False)
    yield Residuals("shunt range", every, outside(point.susceptance, limits["susceptance"]))
    held = problem.network.held_angles
    yield Residuals("reference angle", [every[i] for i in held], abs(point.va[:, list(held)] - list(held.values())))


def branches(problem: Problem, point: Point, flows: Flows) -> Iterator[Residuals]:
    network, every = problem.network, problem.network.branch_table
    power, current = flows
    most_current = every.ends("max_current")

    def power_limits(limit: str, carried: Array, most: Array, unit: str, of: str = "") -> Residuals:
        def words(period: int, k: int, size: float) -> Violation:
            amount, rating = size * network.base_mva, most[k] * network.base_mva
            return Violation(amount, unit, f"{every[k]} needs {short(amount)} {unit}{of} more than its {rating:g}")

        return Residuals(limit, every, carried - most, words, can_bind=True)

    def current_words(period: int, k: int, size: float) -> Violation:
        percent = 100 * (max(abs(current[:, period, k]) / most_current[:, k]) - 1)
        return Violation(percent, "%", f"{every[k]} needs {short(percent)} % more current than its rating")

    def angle_words(period: int, k: int, size: float) -> Violation:
        return Violation(
            degrees(size), "deg", f"{every[k]} needs {short(degrees(size))} degrees more than its angle limit"
        )

    yield power_limits("MVA limit", abs(power).max(axis=0), every.column("max_apparent"), "MVA")
    yield power_limits("MW limit", abs(power.real).max(axis=0), every.column("max_active"), "MW")
    over_current = (abs(current) - most_current[:, None]).max(axis=0)
    yield Residuals("current limit", every, over_current, current_words, can_bind=True)
    yield power_limits("loss limit", power.real.sum(axis=0), every.column("max_loss"), "MW", of=" of losses")
    across = angles_across(network, point)
    over_angle = outside(across, every.ends("angle"))
    yield Residuals("angle limit", every, over_angle, angle_words, can_bind=True)
    yield Residuals("tap range", every, outside(point.ratio, problem.limits["ratio"]))
    yield Residuals("phase shift range", every, outside(point.shift, problem.limits["shift"]))
