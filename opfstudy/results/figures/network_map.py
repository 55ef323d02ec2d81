"""A map of the network, with its nodal prices and its loadings."""

from collections.abc import Iterator
from math import cos, radians

import numpy as np
from matplotlib.collections import LineCollection
from scipy.sparse import coo_array
from scipy.sparse.csgraph import shortest_path

from opfstudy.grid.curves import Array
from opfstudy.grid.elements import Indices
from opfstudy.grid.network import Network
from opfstudy.results.figure import Figure
from opfstudy.results.figures.canvas import COLOURS, page, panels
from opfstudy.results.records import Run

MOST_LAID_OUT, MOST_DRAWN, MOST_NUMBERED, MOST_NAMED = 600, 3000, 40, 4
LAYOUT_ROUNDS = 80
_CLASSES = ((0, "below 70 %", "#bbbbbb", 0.7), (70, "70 % or more", COLOURS[4], 1.3), (99.9, "full", COLOURS[1], 2.6))


def network_map(run: Run, network: Network) -> Iterator[Figure]:
    """In the period with the most rent, or else the most load. It needs prices or ratings to show."""
    buses, branches = run.columns("buses"), run.columns("branches")
    rows = {bus: n for n, bus in enumerate(buses.labels("bus"))}
    given = [network.buses[network.position[bus]].coordinates if bus in network.position else None for bus in rows]
    has_coordinates = all(given) and len(set(given)) > 1
    if not len(branches) or not 3 <= len(rows) <= (MOST_DRAWN if has_coordinates else MOST_LAID_OUT):
        return
    rents = branches.sums("rent")
    period = int((rents if rents.any() else buses.sums("load_mw")).argmax())
    prices, loadings = buses.numbers("price")[period], branches.numbers("loading_percent")[period]
    if np.isnan(prices).all() and np.isnan(loadings).all():
        return
    ends = _ends(branches.labels("from_bus"), branches.labels("to_bus"), rows)
    places = _projected(np.array(given)) if has_coordinates else _laid_out(ends, len(rows))
    time = run.columns("system").flat("time")[period]
    why = "the most rent" if rents.any() else "the most load"
    when = f" in period {period + 1}{f' ({time})' if time else ''}, which has {why}" if run.periods > 1 else ""
    figure = Figure(
        "network", f"Prices and loadings{when}: {run.label}." + " The layout is computed." * (not has_coordinates)
    )
    with panels(figure, 1, "", "", row_height=0.62 * page().width) as (axes,):
        classes = np.searchsorted([least for least, *_ in _CLASSES], np.nan_to_num(loadings), side="right") - 1
        for n, (_, label, colour, width) in enumerate(_CLASSES):
            if (classes == n).any():
                axes.add_collection(
                    LineCollection(
                        list(places[ends[classes == n]]), colors=colour, linewidths=width, label=label, zorder=1 + n
                    )
                )
        size, margin = float(np.clip(2500 / len(rows), 4, 45)), 0.01 * np.nanmax([1e-9, *abs(prices)])
        x, y = places.T
        if np.isnan(prices).all():
            axes.scatter(x, y, s=size, color="black", zorder=5)
        else:
            low, high = np.nanmin(prices), np.nanmax(prices)
            dots = axes.scatter(x, y, s=size, c=prices, vmin=low - margin, vmax=high + margin, zorder=5)
            axes.figure.colorbar(dots, ax=axes, label=page().currency.heading("Price (per MWh)"), shrink=0.8)
        built = [row for row in run.columns("built").rows if row["mw"] or row["mwh"] or row["investment"]]
        if sites := [rows[row["bus"]] for row in built if row["bus"] in rows]:
            axes.scatter(
                x[sites], y[sites], s=5 * size, facecolors="none", edgecolors=COLOURS[2], label="built", zorder=4
            )
        lines = {row["id"] for row in built if row["element"] in ("branch", "circuit")}
        if is_built := [k for k, branch in enumerate(branches.labels("id")) if branch in lines]:
            axes.add_collection(
                LineCollection(list(places[ends[is_built]]), colors=COLOURS[2], linewidths=6, alpha=0.3, label="built")
            )
        worst = np.argsort(-np.nan_to_num(branches.numbers("rent")[period]), kind="stable")
        named = {n for k in [k for k in worst if classes[k] == 2][:MOST_NAMED] for n in ends[k]}
        for bus, n in ((bus, n) for bus, n in rows.items() if len(rows) <= MOST_NUMBERED or n in named):
            axes.annotate(str(bus), places[n], xytext=(4, 3), textcoords="offset points", fontsize=7, zorder=6)
        axes.set_aspect("equal", adjustable="datalim")
        axes.set_axis_off()
    yield figure


def _ends(from_buses: list, to_buses: list, rows: dict) -> Indices:
    """By branch. An inner node, such as a star point, stands at the first bus that it is joined to."""
    places = dict(rows)
    for one, other in (*zip(from_buses, to_buses, strict=True), *zip(to_buses, from_buses, strict=True)):
        if one in rows:
            places.setdefault(other, rows[one])
    return np.array([[places.get(bus, 0) for bus in buses] for buses in (from_buses, to_buses)], dtype=np.intp).T


def _projected(coordinates: Array) -> Array:
    """Numbers that could be longitudes and latitudes of one region are taken as such."""
    are_degrees = (abs(coordinates) <= [180, 80]).all() and np.ptp(coordinates[:, 1]) < abs(coordinates[:, 1]).min()
    return coordinates * [cos(radians(coordinates[:, 1].mean())) if are_degrees else 1.0, 1.0]


def _laid_out(ends: Indices, size: int) -> Array:
    """Stress majorisation (Gansner, Koren and North 2004) of the distances in branches, from their principal axes."""
    hops = shortest_path(
        coo_array((np.ones(len(ends)), tuple(ends.T)), (size, size)).tocsr(), directed=False, unweighted=True
    )
    hops[np.isinf(hops)] = hops[np.isfinite(hops)].max() + 1
    squares = hops**2
    values, vectors = np.linalg.eigh(squares.mean(axis=0) + squares.mean(axis=1)[:, None] - squares.mean() - squares)
    places = vectors[:, :-3:-1] * (values[:-3:-1].clip(min=0) / 2) ** 0.5 + np.random.default_rng(0).normal(
        0, 0.05, (size, 2)
    )
    weights = np.divide(1.0, squares, out=np.zeros_like(squares), where=hops > 0)
    inverse = np.linalg.inv(np.diag(weights.sum(axis=1)) - weights + 1 / size)
    for _ in range(LAYOUT_ROUNDS):
        pulls = weights * hops / np.hypot(*(places[:, None] - places).transpose(2, 0, 1)).clip(min=1e-9)
        places = inverse @ (pulls.sum(axis=1)[:, None] * places - pulls @ places)
    return places
