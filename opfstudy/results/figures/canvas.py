"""The style that all figures share, and their SVG and PDF files."""

import io
import logging
import re
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from itertools import combinations
from math import ceil
from textwrap import fill
from typing import Any, NamedTuple

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import Collection
from matplotlib.figure import Figure as Drawing
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import FuncFormatter, MaxNLocator

from opfstudy.results.currency import Currency
from opfstudy.results.figure import USUAL_WIDTH, Figure

COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#f0e442", "#000000"]
"""Okabe and Ito's palette, which colour-blind readers can tell apart."""
MARKERS = "os^Dv<>P"
LABEL_SIZE = 7  # points
AXES_SHARE = 0.7  # of a figure's width and height: the least that its axes get

_STYLE: Any = {
    "font.size": 9,
    "legend.fontsize": 8,
    "legend.frameon": False,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-5, 8),
    "grid.color": "#e6e6e6",
    "lines.linewidth": 1.2,
    "lines.markersize": 4,
    "text.parse_math": False,  # a user's $ is a dollar sign
    "pdf.fonttype": 42,  # journals refuse Type 3 fonts
    "svg.hashsalt": "opfstudy",
}
_NARROW = {"font.size": 8, "legend.fontsize": 7, "lines.linewidth": 1.0, "lines.markersize": 3}


class Page(NamedTuple):
    """What the study says of the page that its figures are for."""

    width: float = USUAL_WIDTH  # inches
    currency: Currency = Currency()

    def fitting(self, usual: int) -> int:
        """How many fit side by side, of things of which so many fit into the usual width."""
        return max(round(usual * self.width / USUAL_WIDTH), 1)


_page: ContextVar[Page | None] = ContextVar("page", default=None)


def page() -> Page:
    return _page.get() or Page()


@contextmanager
def for_page(own: Page) -> Iterator[None]:
    token = _page.set(own)
    try:
        yield
    finally:
        _page.reset(token)


@contextmanager
def drawing(figure: Figure, x_label: str, y_label: str) -> Iterator[Axes]:
    with panels(figure, 1, x_label, y_label) as (axes,):
        yield axes


@contextmanager
def panels(figure: Figure, count: int, x_label: str, y_label: str, row_height: float = 1.7) -> Iterator[list[Axes]]:
    """Axes to draw on. Afterwards the figure holds them as SVG and PDF, with a legend of what has a label."""
    logging.getLogger("matplotlib").setLevel(logging.ERROR)
    (width, currency), columns = page(), min(count, page().fitting(3))
    rows, style = ceil(count / columns), _STYLE | (_NARROW if width < 5 else {})
    x_label, y_label = currency.heading(x_label), currency.heading(y_label)
    with matplotlib.rc_context(style), warnings.catch_warnings(action="ignore", category=UserWarning):
        sheet = Drawing(
            figsize=(width, max(1.6 + 1.8 * width / USUAL_WIDTH, row_height * rows + 0.5)), layout="constrained"
        )
        all_axes = [sheet.add_subplot(rows, columns, n + 1) for n in range(count)]
        for n, axes in enumerate(all_axes):
            at_bottom = n >= count - columns
            at_left = n % columns == 0
            axes.set(xlabel=x_label if at_bottom else "", ylabel=y_label if at_left else "")
        yield all_axes
        _add_legend(sheet, all_axes)
        for suffix, date_key in (("svg", "Date"), ("pdf", "CreationDate")):
            file = io.BytesIO()
            sheet.savefig(file, format=suffix, metadata={date_key: None})
            sheet.set_layout_engine("none")  # once is enough, and it is the slow part
            figure.files[suffix] = file.getvalue()


_DRAWN = (Line2D, Patch, Collection)
_UNLABELLED = re.compile(r"_(child|container|line|collection)\d+|_nolegend_")  # Matplotlib's own names


def _add_legend(sheet: Drawing, all_axes: list[Axes]) -> None:
    """One legend for all panels, with each label once. A single label needs none."""
    handle_of: dict[str, Any] = {}
    for axes in all_axes:
        for artist in (*(each for each in axes.get_children() if isinstance(each, _DRAWN)), *axes.containers):
            if (label := str(artist.get_label() or "")) and not _UNLABELLED.fullmatch(label):
                handle_of[label] = artist
    if len(handle_of) > 1:
        blanks = ["label"] * len(handle_of)  # Matplotlib would leave out a user's name that begins with an underscore
        labels = [fill(label, page().fitting(85)) for label in handle_of]
        longest = min(max(map(len, labels)), page().fitting(85))
        across = min(len(handle_of), page().fitting(4), max(page().fitting(110) // (longest + 8), 1))
        legend = sheet.legend(handle_of.values(), blanks, loc="outside upper center", ncols=across)
        for text, label in zip(legend.get_texts(), labels, strict=True):
            text.set_text(label)


def name_positions(axes: Axes, names: list[object]) -> None:
    """Label the x positions 0, 1, ... with these names, as many as fit."""
    longest = max(len(str(name)) for name in names)
    axes.xaxis.set_major_locator(
        MaxNLocator(nbins=max(page().fitting(64) // (longest + 2), 2), integer=True, min_n_ticks=1)
    )
    axes.xaxis.set_major_formatter(FuncFormatter(lambda x, _: str(names[int(x)]) if 0 <= x < len(names) else ""))
    axes.set_xlim(-0.7, len(names) - 0.3)


def label_points(
    axes: Axes, x: Iterable[float], y: Iterable[float], labels: Iterable[str], colour: str = "black"
) -> None:
    """Write each label above and to the right of its point. Points whose labels would overprint share one label."""
    axes.margins(0.08)
    axes.autoscale_view()
    to_fractions = axes.transScale + axes.transLimits  # of the width and the height
    inches = AXES_SHARE * np.array(axes.figure.bbox.size) / axes.figure.dpi
    placed = [(point, [label]) for point, label in zip(zip(x, y, strict=True), labels, strict=True) if label]

    def text(names: list[str]) -> str:
        return ", ".join(names) if len(names) < 4 else f"{names[0]} to {names[-1]}"

    def overprint(pair: tuple[int, int]) -> bool:
        (one, names), (other, other_names) = (placed[n] for n in pair)
        right, up = (to_fractions.transform(other) - to_fractions.transform(one)) * inches * 72
        on_the_left = text(names if right > 0 else other_names)
        return bool(abs(up) < 1.2 * LABEL_SIZE and abs(right) < (0.65 * len(on_the_left) + 1) * LABEL_SIZE)

    while pair := next(filter(overprint, combinations(range(len(placed)), 2)), None):
        placed[pair[0]][1].extend(placed.pop(pair[1])[1])
    for point, names in placed:
        axes.annotate(text(names), point, xytext=(4, 3), textcoords="offset points", fontsize=LABEL_SIZE, color=colour)
