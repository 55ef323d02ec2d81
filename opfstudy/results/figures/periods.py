"""A schedule over its periods: the dispatch, the prices, and what the features plot."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from math import ceil

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap

from opfstudy.features.catalogue import declared
from opfstudy.features.tables import Plot
from opfstudy.grid.curves import Array
from opfstudy.results.columns import Columns
from opfstudy.results.figure import Figure
from opfstudy.results.figures.canvas import COLOURS, drawing, name_positions, page
from opfstudy.results.layouts.schedule import unit_names
from opfstudy.results.records import Run

MOST_LAYERS = 7
MOST_KINDS = 10
MOST_STEPS = 400  # across a figure; a longer schedule is drawn in means
MOST_TICKS = 8
MOST_NAMED_ROWS = 30
TICK_HOURS = (1, 2, 3, 6, 12, 24, 48, 7 * 24, 14 * 24, 28 * 24, 56 * 24)
IDLE = 1e-4  # MW or MWh
_LAYER_COLOURS = [*COLOURS[:MOST_LAYERS], "#8c6d31", "#6a3d9a", "#444444"]
_OTHERS = "#bbbbbb"

Layers = dict[str, Array]


class _Staircase:
    """The time axis of a step plot. A long schedule is averaged over blocks of periods, so that the steps fit."""

    def __init__(self, run: Run) -> None:
        self._run, self._hours = run, run.details["period_h"]
        least, day = ceil(run.periods / MOST_STEPS), max(round(24 / self._hours), 1)
        # A day or a whole number of days if that is needed, and otherwise a whole part of a day.
        self.length = next((step for step in range(least, day + 1) if day % step == 0), day * ceil(least / day))
        self.starts = np.arange(0, run.periods, self.length)
        self.edges = np.append(self.starts, run.periods) - 0.5

    def caption(self, title: str) -> str:
        how = "by period" if self.length == 1 else f"in means of {self.length} periods"
        return f"{title} {how}: {self._run.label}."

    def means(self, values: Array) -> Array:
        """The mean of each block. The last is repeated, for the right edge of its step."""
        means = np.add.reduceat(values, self.starts) / np.diff(self.edges)
        return np.append(means, means[-1])

    def line(self, axes: Axes, values: Array, colour: str, label: str) -> None:
        width = 1.2 if len(self.starts) < 100 else 0.7
        axes.step(self.edges, self.means(values), where="post", color=colour, linewidth=width, label=label)

    def stack(self, axes: Axes, layers: Layers, colours: dict[str, str]) -> None:
        """Draw a stacked area plot, with generation above zero and consumption below."""
        above, below = np.zeros((2, len(self.edges)))
        for name, values in layers.items():
            positive, negative = self.means(values.clip(min=0)), self.means(values.clip(max=0))
            colour = colours.get(name, _OTHERS)
            axes.fill_between(self.edges, above, above + positive, step="post", color=colour, linewidth=0, label=name)
            if negative.min() < -IDLE:
                axes.fill_between(self.edges, below, below + negative, step="post", color=colour, linewidth=0)
            above, below = above + positive, below + negative

    @contextmanager
    def drawing(self, figure: Figure, y_label: str) -> Iterator[Axes]:
        times = self._run.columns("system").cells.get("time")
        x_label = "Hour" if self._hours == 1 else "Period"
        with drawing(figure, x_label if times is None else f"Time, from {times[0][0]}", y_label) as axes:
            yield axes
            if times is None:
                name_positions(axes, list(range(1, self._run.periods + 1)))
            else:
                self._mark_times(axes, [datetime.fromisoformat(time) for (time,) in times])

    def _mark_times(self, axes: Axes, times: list[datetime]) -> None:
        """Label the x axis with times. Each tick stands where its period begins."""
        least = len(times) * self._hours / page().fitting(MOST_TICKS)
        hours = next((each for each in TICK_HOURS if each >= least), 24 * ceil(least / 24))
        marked = [n for n, time in enumerate(times) if not time.minute and time.hour % min(hours, 24) == 0]
        marked = marked[:: max(round(hours / max(self._hours, 24)), 1)] or [0, len(times) // 2]
        labels = [format(times[n], "%H:%M" if times[n].hour or times[n].minute else "%d %b") for n in marked]
        axes.set_xticks([n - 0.5 for n in marked], labels)
        axes.set_xlim(self.edges[0], self.edges[-1])


def schedule_figures(run: Run) -> Iterator[Figure]:
    steps = _Staircase(run)
    yield _dispatch(run, steps)
    for plot in declared("rows", "PLOTS"):
        if (abs(run.columns(plot.table).numbers(plot.column)) > IDLE).any():
            yield _flags(plot, run, steps) if plot.is_flag else _plotted(plot, run, steps)
    if np.isfinite(run.columns("buses").numbers("price")).all():
        yield _prices(run, steps)


def unit_groups(run: Run) -> dict[str, list[int]]:
    """The units of each layer of the stack, by kind. If no kinds are known, each of the largest units is a layer."""
    units = run.columns("generators")
    kinds = [kind or "" for kind in units.labels("kind")]
    own_names = [name[:1].upper() + name[1:] for name in unit_names(run).values()]
    is_by_kind = len(set(kinds) - {"", "storage"}) > 0
    members: dict[str, list[int]] = {}
    for g, (kind, own_name) in enumerate(zip(kinds, own_names, strict=True)):
        name = kind[:1].upper() + kind[1:] or ("Other units" if is_by_kind and kinds.count("") > 3 else own_name)
        members.setdefault(name, []).append(g)
    sizes = abs(units.numbers("p_mw")).sum(axis=0)
    largest = sorted(members, key=lambda name: (not kinds[members[name][0]], -sizes[members[name]].sum()))
    most = MOST_KINDS if is_by_kind else MOST_LAYERS
    if len(largest) > most:
        others = [g for name in largest[most - 1 :] for g in members.pop(name)]
        members[f"{len(others)} other units"] = others
    return _in_merit_order(members, units)


def _in_merit_order(members: dict[str, list[int]], units: Columns) -> dict[str, list[int]]:
    """The cheapest energy lies at the bottom, and stores on top."""
    outputs, costs = units.numbers("p_mw"), np.nan_to_num(units.numbers("cost")).sum(axis=0)

    def merit(name: str) -> tuple[bool, float, float]:
        own = outputs[:, members[name]]
        energy = float(own.clip(min=0).sum())
        return bool(own.min() < -IDLE), round(float(costs[members[name]].sum()) / (energy + IDLE), 6), -energy

    return {name: members[name] for name in sorted(members, key=merit)}


def _layers(run: Run, column: str) -> tuple[Layers, dict[str, str]]:
    """A column's sum for each layer that is not always zero, and the colours, which all figures of a run share."""
    groups, values = unit_groups(run), run.columns("generators").numbers(column)
    named = [name for name in groups if not name.lower().endswith("other units")]
    layers = {name: values[:, units].sum(axis=1) for name, units in groups.items()}
    shown = {name: layer for name, layer in layers.items() if abs(layer).max() > IDLE}
    return shown, dict(zip(named, _LAYER_COLOURS, strict=False))


def _dispatch(run: Run, steps: _Staircase) -> Figure:
    figure = Figure("dispatch", steps.caption("Dispatch"))
    with steps.drawing(figure, "Active power (MW)") as axes:
        steps.stack(axes, *_layers(run, "p_mw"))
        steps.line(axes, run.columns("buses").sums("load_mw"), "black", "Load")
    return figure


def _plotted(plot: Plot, run: Run, steps: _Staircase) -> Figure:
    figure = Figure(plot.name, steps.caption(plot.title))
    with steps.drawing(figure, f"{plot.title} ({plot.unit})" if plot.unit else plot.title) as axes:
        if plot.is_stacked:
            layers, colours = _layers(run, plot.column)
            steps.stack(axes, layers, colours)
            lines = layers
        else:
            lines = _largest_lines(run.columns(plot.table), plot, unit_names(run))
            for (name, values), colour in zip(lines.items(), COLOURS, strict=False):
                if plot.is_level and steps.length == 1:
                    axes.plot(steps.edges[1:], values, color=colour, label=name)
                else:
                    steps.line(axes, values, colour, name)
        if len(lines) == 1:  # a single label gets no legend
            axes.set_title(next(iter(lines)), loc="left")
    if not plot.is_stacked and run.columns(plot.table).elements > len(lines):
        figure.caption += f" These are the largest {len(lines)} of {run.columns(plot.table).elements}."
    return figure


def _flags(plot: Plot, run: Run, steps: _Staircase) -> Figure:
    """A heat map of an on/off column, such as the commitment. The elements that are most often on are at the top."""
    table, figure = run.columns(plot.table), Figure(plot.name, steps.caption(plot.title))
    names = [name or own_id for name, own_id in zip(table.labels("name"), table.labels("id"), strict=True)]
    values = table.numbers(plot.column)
    shown = np.arange(len(names))
    if len(names) > MOST_NAMED_ROWS and (changing := np.flatnonzero(np.ptp(values, axis=0))).size:
        always, never = int(values.all(axis=0).sum()), int((~values.any(axis=0)).sum())
        shown = changing
        figure.caption += f" Left out are {always} that are so in every period, and {never} that never are."
    shown = shown[np.argsort(-values[:, shown].sum(axis=0), kind="stable")]
    rows = np.array([steps.means(values[:, n])[:-1] for n in shown])
    with steps.drawing(figure, plot.element.capitalize()) as axes:
        shades = LinearSegmentedColormap.from_list("flags", ["white", COLOURS[0]])
        axes.pcolormesh(steps.edges, np.arange(len(shown) + 1) - 0.5, rows, cmap=shades, vmin=0, vmax=1)
        axes.invert_yaxis()
        axes.grid(False)
        if len(shown) <= MOST_NAMED_ROWS:
            axes.set_yticks(range(len(shown)), [str(names[n]) for n in shown], fontsize=8 if len(shown) < 15 else 5)
            axes.hlines(np.arange(len(shown)) + 0.5, *steps.edges[[0, -1]], color="white", linewidth=1.5)
    return figure


def _largest_lines(table: Columns, plot: Plot, of_units: dict[object, str]) -> Layers:
    names, values = table.labels("id" if "id" in table.cells else "name"), table.numbers(plot.column)
    largest = sorted(np.argsort(-abs(values).max(axis=0), kind="stable")[:MOST_LAYERS].tolist())
    named = {unit: name for unit, name in of_units.items() if not name.startswith(("bus ", "unit "))}
    named = {} if "from_bus" in table.cells else named
    return {named.get(names[n]) or f"{plot.element} {names[n]}".strip(): values[:, n] for n in largest}


def _prices(run: Run, steps: _Staircase) -> Figure:
    """The load-weighted mean of the locational marginal prices (LMPs), within their range over all buses."""
    buses = run.columns("buses")
    prices, weights = buses.numbers("price"), buses.numbers("load_mw").clip(min=1e-12)
    figure = Figure("prices", steps.caption("Prices"))
    with steps.drawing(figure, "Price (per MWh)") as axes:
        low, high = steps.means(prices.min(axis=1)), steps.means(prices.max(axis=1))
        if (high - low).max() > IDLE:
            axes.fill_between(
                steps.edges, low, high, step="post", color=_OTHERS, linewidth=0, label="Range over the buses"
            )
        steps.line(axes, np.average(prices, axis=1, weights=weights), COLOURS[0], "Mean, weighted by load")
    return figure
