"""The verdict on each printed figure. Every verdict but `unscored` rests on a number that is not our own."""

from typing import NamedTuple

from opfstudy.report.published.base import Score
from opfstudy.study.publication import PrintedFigure, Verdict

Key = tuple[str, str, str]
Value = float | str | None


class Evidence(NamedTuple):
    computed: Value
    checked: bool  # whether its run's point passed the check
    by_power_flow: Value = None


def scores(source: str, figures: list[PrintedFigure], evidence: dict[Key, Evidence]) -> list[Score]:
    by_key = {figure.key: figure for figure in figures}
    found = []
    for figure in figures:
        leader = by_key[figure.leader] if figure.follows else figure
        is_supported = _supports_claim(leader, evidence[leader.key], figure=figure)
        found.append(_score(source, figure, evidence[figure.key], is_supported=is_supported))
    return found


def _score(source: str, figure: PrintedFigure, evidence: Evidence, is_supported: bool) -> Score:
    computed = evidence.computed
    basis, reference = _reference(figure, evidence)
    tolerance = 0.0 if isinstance(figure.printed, str) else figure.tolerance
    verdict: Verdict = figure.claim
    if figure.claim == "unscored":
        verdict = "mismatch" if computed is None else "unscored"
        basis, reference, tolerance = "", None, None
    elif figure.claim in ("better", "erratum") and _near(figure, computed, figure.printed):
        verdict = "match"
        basis, reference = "printed", figure.printed
    elif not (is_supported and _near(figure, computed, reference)):
        verdict = "mismatch"
    table, row, quantity = figure.key
    return Score(
        source=source,
        table=table,
        row=row,
        quantity=quantity,
        printed=figure.printed,
        computed=computed,
        verdict=verdict,
        reference=reference,
        tolerance=tolerance,
        basis=basis,
    )


def _reference(figure: PrintedFigure, evidence: Evidence) -> tuple[str, Value]:
    if figure.power_flow:
        return "power flow", evidence.by_power_flow
    if figure.independent is not None:
        return "recomputed", figure.independent
    return "printed", figure.printed


def _near(figure: PrintedFigure, computed: Value, reference: Value) -> bool:
    if computed is None or reference is None:
        return False
    if isinstance(computed, str) or isinstance(reference, str):
        return computed == reference
    return abs(computed - reference) <= (figure.tolerance or 0.0)


def _supports_claim(leader: PrintedFigure, evidence: Evidence, figure: PrintedFigure) -> bool:
    """Whether the figure that leads a point, usually its objective, bears out what is claimed for this one."""
    computed, printed = evidence.computed, leader.printed
    _, reference = _reference(leader, evidence)
    if not (_near(leader, computed, reference) or _near(leader, computed, printed)):
        return False
    if figure.claim != "better":
        return True
    if not evidence.checked or computed is None or isinstance(computed, str) or isinstance(printed, str):
        return False
    return computed > printed if leader.higher else computed < printed
