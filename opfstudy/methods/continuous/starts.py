"""Starting points for a local solver."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import coo_array, diags_array
from scipy.sparse.linalg import splu

from opfstudy.grid.curves import Array
from opfstudy.grid.network import Network
from opfstudy.grid.point import Point
from opfstudy.grid.problem import Problem


def starting_points(problem: Problem, seed: int) -> Iterator[Point]:
    """A flat start, then the case's own dispatch, then random points without end."""
    flat = flat_start(problem)
    yield flat
    yield _saved_dispatch_start(problem.network, flat)
    generator = np.random.default_rng(seed)
    while True:
        yield _random_start(problem, flat, generator)


def flat_start(problem: Problem) -> Point:
    """The flat start: voltages of one, units sharing the demand by their ranges, and no angles but phase shifts."""
    network = problem.network
    usual: dict[str, ArrayLike] = {
        "vm": 1.0,
        "p": _shares(network),
        "ratio": [branch.ratio for branch in network.branches],
        "shift": [branch.shift for branch in network.branches],
    }
    variables = {
        name: np.clip(np.full(low.shape, usual.get(name, 0.0)), low, high)
        for name, (low, high) in problem.limits.items()
    }
    return Point.of(variables | {"va": linear_angles(network, np.zeros_like(variables["vm"]), variables["shift"])})


def perturbed(problem: Problem, point: Point, seed: int) -> Point:
    """The point with each output moved at random, by up to a hundredth of the demand."""
    generator, radius = np.random.default_rng(seed), 0.01 * abs(problem.network.net_demand).sum(axis=1).max()
    p, q = (values + generator.uniform(-radius, radius, values.shape) for values in (point.p, point.q))
    return replace(point, p=p, q=q).within(problem.limits)


def _saved_dispatch_start(network: Network, flat: Point) -> Point:
    """Voltages in the middle of their bands, and the angles of a linear flow of the saved outputs."""
    saved = np.clip([unit.set_point for unit in network.generators], *network.limits["p"])
    p = np.tile(saved, (network.periods, 1)) if saved.any() else flat.p
    injected = -network.net_demand.real
    if p.sum() > 0:
        demand, output = network.net_demand.real.sum(axis=1), p.sum(axis=1)
        scaled = p * np.divide(demand, output, out=np.zeros_like(demand), where=output != 0)[:, None]
        np.add.at(injected.T, network.unit_buses, scaled.T)
    vm = np.clip(network.limits["vm"].mean(axis=0), flat.vm - 0.05, flat.vm + 0.05)
    return replace(flat, p=p, vm=vm, va=linear_angles(network, injected, flat.shift))


def _random_start(problem: Problem, flat: Point, generator: np.random.Generator) -> Point:
    """Every value drawn evenly from its range; where that is wide or open, from near the flat start."""
    network = problem.network
    radii = dict.fromkeys(("p", "q", "susceptance"), abs(network.net_demand).sum(axis=1).max())
    radii |= {name: group.spread for name, group in network.variable_groups.items()}
    variables = flat.variables
    for name, (low, high) in problem.limits.items():
        middle, radius = flat[name], radii.get(name, 0.1)
        low = np.maximum(low, middle - radius)
        variables[name] = low + (np.minimum(high, middle + radius) - low) * generator.random(low.shape)
    return Point.of(variables)


def _shares(network: Network) -> Array:
    """Outputs that meet each period's demand, with every unit equally far along its range."""
    demand = network.net_demand.real.sum(axis=1, keepdims=True)
    radius = np.abs(network.net_demand).sum(axis=1).max()
    low, high = np.clip(network.output_limits, -radius, radius)
    room = (high - low).sum(axis=1, keepdims=True)
    return low + (high - low) * (demand - low.sum(axis=1, keepdims=True)) / np.where(room, room, 1.0)


def linear_angles(network: Network, injected: Array, shift: Array) -> Array:
    """The angles of a linear flow. They follow phase shifts, which may be as large as 150 degrees."""
    size, count = len(network.buses), len(network.branches)
    places = np.tile(np.arange(count), 2), np.concatenate([network.from_buses, network.to_buses])
    incidence = coo_array((np.repeat([1.0, -1.0], count), places), shape=(count, size)).tocsr()
    admittances = np.array([1 / abs(branch.impedance) for branch in network.branches])
    laplacian = (incidence.T @ diags_array(admittances, shape=(count, count)) @ incidence).tocsc()
    # An island with no reference, such as an area solved by itself, starts from zero at its first bus.
    island, held = network.island_of, dict(network.reference_angles)
    held |= {int(np.argmax(island == n)): 0.0 for n in set(island) - set(island[list(held)])}
    free = np.setdiff1d(np.arange(size), list(held))
    angles = np.zeros_like(injected)
    angles[:, list(held)] = list(held.values())
    if free.size:
        driving = injected.T + incidence.T @ (admittances * shift).T - laplacian @ angles.T
        angles[:, free] = splu(laplacian[free][:, free]).solve(driving[free]).T
    return angles
