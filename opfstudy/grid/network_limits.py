"""The balances and the limits of buses, units and branches, as the check tests them."""

from collections.abc import Iterator
from functools import partial
from math import degrees

import numpy as np
from numpy.typing import NDArray

from opfstudy.grid.curves import Array
from opfstudy.grid.flows import mismatch, pair_flows
from opfstudy.grid.loading import limited_angles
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
    limits = {name: while_running(network.limits[name][:, None], network, point) for name in ("p", "q")}

    def words(name: str, unit: str, period: int, g: int, size: float) -> Violation:
        own, row = limits[name], period % limits[name].shape[1]
        low, high = base * own.item(0, row, g), base * own.item(1, row, g)
        is_below = point[name].item(period, g) * base < low
        side = f"less than its least of {low:g}" if is_below else f"more than its {high:g}"
        return Violation(size * base, unit, f"{generators[g]} needs {short(size * base)} {unit} {side}")

    yield Residuals("active limit", generators, outside(point.p, limits["p"]), partial(words, "p", "MW"))
    yield Residuals("reactive limit", generators, outside(point.q, limits["q"]), partial(words, "q", "Mvar"))
    q_per_p = problem.network.unit_table.column("q_per_p")  # None is NaN there
    for g in np.flatnonzero(~np.isnan(q_per_p)).tolist():
        yield Residuals("power factor", [generators[g]], abs(point.q[:, [g]] - q_per_p[g] * point.p[:, [g]]))


def simultaneous_flows(problem: Problem, point: Point) -> Iterator[Residuals]:
    network, pairs = problem.network, problem.network.exclusive_pairs

    def words(period: int, n: int, size: float) -> Violation:
        mw = size * network.base_mva
        return Violation(mw, "MW", f"{pairs[n].element} {pairs[n].doing_both}, by {short(mw)} MW")

    if pairs and not any(feature.allows_simultaneous_flows for feature in network.features):
        yield Residuals("one-way rule", [pair.element for pair in pairs], pair_flows(network, point).min(axis=0), words)


def buses(problem: Problem, point: Point) -> Iterator[Residuals]:
    """The residuals of the buses' limits.

    A fixed voltage has no slack on either side, so it never counts as binding.
    """
    table, limits = problem.network.bus_table, problem.limits

    def voltage_limits(is_chosen: NDArray[np.bool_], can_bind: bool) -> Residuals:
        chosen = np.flatnonzero(is_chosen)

        def words(period: int, column: int, size: float) -> Violation:
            i = chosen[column]
            voltage, (low, high) = point.vm.item(period, i), limits["vm"][:, period, i].tolist()
            side = f"below its {low:g}" if voltage < low else f"above its {high:g}"
            return Violation(size, "pu", f"{table[i]} needs a voltage of {voltage:.4f} pu, {short(size)} {side}")

        return Residuals("voltage limit", table.only(is_chosen), residuals[:, chosen], words, can_bind=can_bind)

    def shunt_words(period: int, i: int, size: float) -> Violation:
        return Violation(
            size, "pu", f"{table[i]} misses its shunt range by {short(size * problem.network.base_mva)} Mvar"
        )

    residuals = outside(point.vm, limits["vm"])
    is_held = np.equal(*limits["vm"]).all(axis=0)
    yield voltage_limits(~is_held, can_bind=True)
    yield voltage_limits(is_held, can_bind=False)
    yield Residuals("shunt range", table, outside(point.susceptance, limits["susceptance"]), shunt_words)
    held = problem.network.reference_angles
    yield Residuals("reference angle", [table[i] for i in held], abs(point.va[:, list(held)] - list(held.values())))


def branches(problem: Problem, point: Point, flows: Flows) -> Iterator[Residuals]:
    network, table = problem.network, problem.network.branch_table
    (power, current), schedule = flows, network.branch_schedule

    def power_limits(limit: str, flow: Array, ratings: Array, unit: str, of: str = "") -> Residuals:
        def words(period: int, k: int, size: float) -> Violation:
            amount, rating = size * network.base_mva, np.broadcast_to(ratings, flow.shape)[period, k] * network.base_mva
            return Violation(amount, unit, f"{table[k]} needs {short(amount)} {unit}{of} more than its {rating:g}")

        return Residuals(limit, table, flow - ratings, words, can_bind=True)

    def current_words(period: int, k: int, size: float) -> Violation:
        percent = 100 * (max(abs(current[:, period, k]) / max_current[:, period % max_current.shape[1], k]) - 1)
        return Violation(percent, "%", f"{table[k]} needs {short(percent)} % more current than its rating")

    def angle_words(period: int, k: int, size: float) -> Violation:
        return Violation(
            degrees(size), "deg", f"{table[k]} needs {short(degrees(size))} degrees more than its angle limit"
        )

    shares = np.inf if schedule.may_overload else schedule.shares
    if np.isfinite(ratings := table.column("max_apparent") * shares).any():
        yield power_limits("MVA limit", abs(power).max(axis=0), ratings, "MVA")
    if np.isfinite(ratings := table.column("max_active") * shares).any():
        yield power_limits("MW limit", abs(power.real).max(axis=0), ratings, "MW")
    if np.isfinite(max_current := table.ends("max_current")[:, None] * shares).any():
        yield Residuals("current limit", table, (abs(current) - max_current).max(axis=0), current_words, can_bind=True)
    if np.isfinite(ratings := table.column("max_loss")).any():
        yield power_limits("loss limit", power.real.sum(axis=0), ratings, "MW", of=" of losses")
    if np.isfinite(ranges := table.ends("angle")).any():
        yield Residuals(
            "angle limit", table, outside(limited_angles(network, point), ranges), angle_words, can_bind=True
        )
    yield Residuals("tap range", table, outside(point.ratio, problem.limits["ratio"]))
    yield Residuals("phase shift range", table, outside(point.shift, problem.limits["shift"]))
