"""What a study assumes, as a table for its report."""

from collections.abc import Iterator
from math import inf

from opfstudy.errors import counted
from opfstudy.grid.equipment import spelled_time
from opfstudy.results.table import Cell, Table, spelled
from opfstudy.study.load import Study

MOST_CHANGES = 12
_FORMULATIONS = {"ac": "AC", "dc": "DC, with no losses", "balance": "one balance, with no network"}


def assumptions(study: Study) -> Table:
    rows: list[list[Cell]] = [list(line) for line in _lines(study)]
    return Table("assumptions", "Assumptions", ["What", "As taken"], rows)


def _lines(study: Study) -> Iterator[tuple[str, str]]:
    """A feature's `rows.py` may add its own, with `assumptions(feature, network)`."""
    network, settings, base = study.network, study.settings, study.network.base_mva
    yield (
        "Network",
        f"{study.file.case or 'its own case'}, in {_FORMULATIONS[network.formulation]}".replace("in one", "as one"),
    )
    since = f", from {spelled_time(network.times[0])}" if network.times else ""
    yield "Horizon", f"{counted(network.periods, 'period')} of {network.period_hours:g} h{since}"
    load = network.demand.real.sum(axis=1) * base
    yield "Load", f"{load.sum() * network.period_hours:,.6g} MWh, and at most {load.max():,.6g} MW"
    if windows := settings.windows:
        yield "Rolling windows", f"{windows.length} periods, of which {windows.step} are kept"
    if network.has_choices and study.file.scenario.optimises:
        limit = f", or after {settings.search_seconds:g} s" if settings.search_seconds < inf else ""
        yield "The search stops", f"at a gap of {100 * settings.gap:g} %{limit}"
    if titles := [feature.title for feature in network.features]:
        yield "Modelled", "; ".join(titles)
    for feature in network.features:
        if own := feature.function("rows", "assumptions"):
            yield from own(feature, network)
    for name, changes in study.sweep.variants.items() if study.sweep else ():
        words = [f"{change.path} = {spelled(change.value)}" for change in changes[:MOST_CHANGES]]
        yield f"Variant {name}", "; ".join(words + ["and more"] * (len(changes) > MOST_CHANGES)) or "as written"
