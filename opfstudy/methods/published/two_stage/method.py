"""Stage I finds voltages and station outputs by linear programs, and stage II shares those among the units."""

import time
from dataclasses import asdict, replace

import numpy as np

from opfstudy.grid.check import check
from opfstudy.grid.curves import Array
from opfstudy.grid.flows import mismatch
from opfstudy.grid.network import Network
from opfstudy.grid.point import Point
from opfstudy.grid.powerflow import PowerFlow
from opfstudy.grid.problem import Problem
from opfstudy.grid.ranges import closed, ends
from opfstudy.grid.solution import Solution, Status
from opfstudy.grid.totals import has_concave_curves, total
from opfstudy.methods.base import Settings, unbounded
from opfstudy.methods.continuous.starts import flat_start
from opfstudy.methods.published.two_stage.blocks import variable_blocks
from opfstudy.methods.published.two_stage.sharing import Station, share
from opfstudy.methods.published.two_stage.stations import blocks, merged, priced_exactly, shared_reactive, stations
from opfstudy.model.build import build
from opfstudy.model.magnitudes import limit_magnitudes
from opfstudy.model.points import read_point, read_prices, write_point
from opfstudy.solvers.base import Solver
from opfstudy.solvers.slp.decomposition import DantzigWolfe
from opfstudy.solvers.slp.successive import SingleLp, SuccessiveLp
from opfstudy.solvers.slp.tangent import Blocks


class TwoStage:
    def __init__(self, settings: Settings) -> None:
        self.settings, self._own = settings, settings.two_stage

    def solve(self, problem: Problem, start: Point | None = None, starts: int = 1) -> Solution:
        began, own, single = time.perf_counter(), self._own, self._own.max_lps == 1
        groups = stations(problem.network)
        average = own.station_price == "average"
        first = replace(problem, network=merged(problem.network, groups, average=average, straight=single))
        model = build(first)
        if single:
            limit_magnitudes(model, first.network, both_ends=own.rated_ends == "both", zero_floor=own.zero_floor)
        options, decomposition = self.settings.options, None
        if own.stage_one == "dantzig-wolfe":
            decomposition = Blocks(DantzigWolfe(options), variable_blocks(model, first.network, own.blocks))
        solver: Solver = (
            SingleLp(model, options, decomposition)
            if single
            else SuccessiveLp(model, options, own.max_lps, decomposition)
        )
        built = time.perf_counter()
        start, origin = self._load_flow(first)
        write_point(model, start)
        result = solver.solve(self.settings.time_limit)
        at = read_point(model, start)
        true, at = _evaluated(first.network, at) if single else (at, at)
        point = self._shared(problem.network, groups, at.within(first.limits))
        size, where = violation = check(first, true) if single else check(problem, point)

        said, violation_text = f"From {origin}, stage I {result.detail}", f"misses {where} by {size:.3g} pu"
        exact = "cost" not in problem.objective or priced_exactly(problem.network, groups, average)
        status: Status
        if result.termination == "unbounded" and not single:
            return unbounded(problem, said)
        if result.termination == "optimal" and single:
            status, message = "approximate", f"{said}. At its voltages the AC network {violation_text}."
            message += " The slack station's output includes all that the other buses miss."
        elif violation.passes and result.objective is not None and result.termination not in ("unbounded", "error"):
            status, message = "feasible", f"{said}, and the point passes the AC check."
            if not exact:
                better = "'station_price: merit-order'" if average else "the solver 'ipopt'"
                message += f" It rests on approximate station prices; {better} may find a cheaper one."
            elif has_concave_curves(problem):
                message += " With concave costs, linear programs do not show that it is a minimum."
            elif result.termination == "optimal":
                status = "optimal"
        else:
            status = "infeasible" if result.termination == "infeasible" and not single else "failed"
            message = f"{said}, which is a finding about its linear programs and no proof. The point {violation_text}."
        solved = status not in ("infeasible", "failed")
        stats: dict[str, float] = {"lps": result.iterations}
        if decomposition:
            counts = decomposition.solver.stats
            stats |= asdict(counts)
            message += f" Dantzig-Wolfe took {counts.master_rounds} rounds and {counts.master_columns} columns."
        if solved and problem.network.priced:
            stats["station_cost"] = total(first.network, at, "cost")
        prices = read_prices(model) if result.termination == "optimal" else None
        return Solution(
            problem,
            status,
            message,
            point=point if solved else None,
            violation=size if size < np.inf else None,
            prices=prices,
            build_seconds=built - began,
            solve_seconds=time.perf_counter() - built,
            stats=stats,
        )

    def _load_flow(self, problem: Problem) -> tuple[Point, str]:
        """The thesis's start has the given outputs, or shares of capacity (2.75-2.76), and only the slack's voltage."""
        network, flat = problem.network, flat_start(problem)
        demand = network.net_demand.sum(axis=1, keepdims=True)
        p, q = (closed(network.limits[variable][1], network.base_mva).clip(0) for variable in "pq")
        outputs = demand.real * p / (p.sum() or 1) + 1j * demand.imag * q / (q.sum() or 1)
        for variable, bus, output in self._own.start:
            here = network.unit_buses == bus
            (outputs.real if variable == "p" else outputs.imag)[:, here] = output / here.sum()
        flow, guess = PowerFlow(network), replace(flat, p=outputs.real.copy())
        fixed = np.array([outputs.imag, outputs.imag])
        fixed[:, :, flow.slack] = np.array([-np.inf, np.inf])[:, None, None]
        free = np.broadcast_to(np.array([-np.inf, np.inf])[:, None, None], fixed.shape)
        for limits, origin in ((fixed, "a load flow"), (free, "a load flow with the stations' voltages held")):
            solved = flow.solve(guess, limits)
            if abs(solved.vm - 1).max() < 0.2:
                return solved, origin
        return flat, "a flat start, as no load flow converged"

    def _shared(self, network: Network, groups: list[list[int]], at: Point) -> Point:
        """Stage II. Among units of one price, the first is loaded first."""
        units = network.generators
        p, q = np.zeros((2, network.periods, len(units)))
        tasks: list[tuple[int, list[int], Station]] = []
        for s, group in enumerate(groups):
            if len(group) == 1:
                p[:, group], q[:, group] = at.p[:, [s]], at.q[:, [s]]
                continue
            p[:, group] = least = [units[g].p.low for g in group]
            limits = closed(ends(units[g].q for g in group), network.base_mva)
            q[:, group] = [shared_reactive(limits, output) for output in at.q[:, s]]
            if offers := [block for g in group for block in blocks(units[g], g)]:
                owners, widths, prices = map(np.array, zip(*offers, strict=True))
                prices = prices + 1e-7 * (abs(prices).max() + 1) * (owners - group[0])
                outputs = (at.p[:, s] - sum(least)).clip(0, widths.sum()).tolist()
                tasks += [(t, owners.tolist(), Station(widths, prices, output)) for t, output in enumerate(outputs)]
        for (t, those, _), taken in zip(tasks, share([task[2] for task in tasks], self._own.stage_two), strict=True):
            np.add.at(p[t], those, taken)
        return replace(at, p=p, q=q).within(network.limits)


def _evaluated(network: Network, point: Point) -> tuple[Point, Point]:
    """The outputs that the true equations give at the LP's voltages, within limits; and with the rest on the slack."""
    outputs: dict[str, Array] = {"p": point.p.copy(), "q": point.q.copy()}
    closed: dict[str, Array] = {}
    surplus, island = mismatch(network, point), network.island_of
    for name, left in (("p", surplus.real.copy()), ("q", surplus.imag.copy())):
        output, limits = outputs[name], network.limits[name]
        for g, i in enumerate(network.unit_buses):
            change = (output[:, g] - left[:, i]).clip(*limits[:, g]) - output[:, g]
            output[:, g] += change
            left[:, i] += change
        closed[name] = output.copy()
        for g in network.slack_units:
            closed[name][:, g] -= left[:, island == island[network.unit_buses[g]]].sum(axis=1)
    return replace(point, p=outputs["p"], q=outputs["q"]), replace(point, p=closed["p"], q=closed["q"])
