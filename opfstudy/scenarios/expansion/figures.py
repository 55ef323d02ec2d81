"""The plan: what is invested in each element."""

from collections.abc import Iterator

from opfstudy.grid.network import Network
from opfstudy.results.columns import Row
from opfstudy.results.figure import Figure
from opfstudy.results.figures.canvas import COLOURS, panels
from opfstudy.results.records import Result
from opfstudy.scenarios.expansion.keys import Expansion

MOST_BARS = 20
_COLOURS = dict(zip(("unit", "store", "branch", "DC line", "circuit"), COLOURS, strict=False))


def figures(scenario: Expansion, network: Network, result: Result) -> Iterator[Figure]:
    rows = [row for row in result.answers[-1].columns("built").rows if row["mw"] or row["mwh"] or row["investment"]]
    if not rows:
        return
    shown = sorted(rows, key=lambda row: -row["investment"])[:MOST_BARS][::-1]
    left_out = f" These are the dearest {MOST_BARS} of {len(rows)}." * (len(rows) > MOST_BARS)
    figure = Figure("plan", f"What the plan builds.{left_out}")
    with panels(figure, 1, "Investment", "", row_height=0.22 * len(shown)) as (axes,):
        colours = [_COLOURS.get(row["element"], COLOURS[1]) for row in shown]
        bars = axes.barh(range(len(shown)), [row["investment"] for row in shown], height=0.6, color=colours)
        axes.bar_label(bars, list(map(_size, shown)), padding=3, fontsize=7)
        axes.set_yticks(range(len(shown)), [f"{row['element']} {row['id']}" for row in shown])
        axes.margins(x=0.3)
        axes.locator_params(axis="x", nbins=4)
        axes.xaxis.set_major_formatter("{x:,.12g}")
        axes.grid(False, axis="y")
    yield figure


def _size(row: Row) -> str:
    return ", ".join(
        f"{row[key]:,.{0 if row[key] > 100 else 1}f} {unit}" for key, unit in (("mw", "MW"), ("mwh", "MWh")) if row[key]
    )
