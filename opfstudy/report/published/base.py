"""What the tables and figures of a publication are made from."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from opfstudy.grid.network import Network
from opfstudy.results.figure import Figure
from opfstudy.results.records import Result, Run
from opfstudy.results.table import Table
from opfstudy.study.publication import Verdict


class Exhibit(NamedTuple):
    """A run that a table or a figure shows. Its label is its heading there, and `details["row"]` its row."""

    run: Run
    result: Result  # of its whole study, with the front
    network: Network  # the study's


Layout = Callable[[list[Run]], Table]
Plot = Callable[[list[Exhibit], Mapping[str, Any]], Figure]
"""Takes the figure's `options`. The caption says how to read the drawing; the number and the title are added to it."""


class Score(NamedTuple):
    """A line of the scorecard."""

    source: str
    table: str
    row: str
    quantity: str
    printed: float | str
    computed: float | str | None
    verdict: Verdict
    reference: float | str | None  # what the computed figure was compared with
    tolerance: float | None  # and how closely
    basis: str  # where the reference is from: printed, recomputed or power flow
