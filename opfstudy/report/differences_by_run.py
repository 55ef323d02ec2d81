"""Studies of several runs each, such as compromises, compared run by run."""

from collections.abc import Iterator
from itertools import takewhile

from opfstudy.results.layouts.listing import Column, digits, heading, listing
from opfstudy.results.records import Row, Run
from opfstudy.results.table import Table

RunsByStudy = dict[str, list[Run]]
"""By the name of a variant or of a result folder. The first is the reference."""


def by_sweep_point(runs: list[Run]) -> RunsByStudy:
    """The runs of each point of a sweep, with the point's name taken out of their labels."""
    points: dict[object, list[Run]] = {}
    for run in runs:
        points.setdefault(run.details.get("point"), []).append(run)
    found = {}
    for point, own in points.items():
        parts = zip(*(run.label.split(": ") for run in own), strict=False)
        name = (
            "" if point is None else ": ".join(each[0] for each in takewhile(lambda each: len(set(each)) == 1, parts))
        )
        found[name] = [run.changed(label=run.label.removeprefix(f"{name}: ")) for run in own]
    return found


def differences_by_run(studies: RunsByStudy) -> Iterator[Table]:
    """Each run against the reference's run of the same label."""
    if all(len(runs) == 1 for runs in studies.values()):
        return
    (reference, references), *others = studies.items()
    rows: dict[str, Row] = {
        run.label: {"label": run.label, "cost": run.cost, "emission": run.emission} for run in references
    }
    titles = {"cost": "Cost", "emission": heading("emission", references[0].details.get("emission_unit", ""))}
    columns: list[Column] = [("label", "Run", None)]
    for key, title in titles.items():
        columns.append((key, f"{title}, {reference}", digits(rows.values(), key, 6)))
        for name, runs in others:
            columns.append((f"{key} of {name}", f"{title.partition(' (')[0]} change (%), {name}", 2))
            for run in (run for run in runs if run.label in rows and rows[run.label][key]):
                base, own = rows[run.label][key], getattr(run, key)
                rows[run.label][f"{key} of {name}"] = None if own is None else 100 * (own - base) / abs(base)
    yield listing("differences_by_run", f"Each run against that of {reference}", list(rows.values()), columns)


def last_run_notes(studies: RunsByStudy) -> list[str]:
    """What to say beneath the tables that take one run of each study."""
    last = {name: runs[-1].label for name, runs in studies.items() if len(runs) > 1}
    if not last:
        return []
    if len(set(last.values())) == 1 and len(last) == len(studies):
        return [f"This and the tables of changes take the last run of each study, '{next(iter(last.values()))}'."]
    each = "; ".join(f"'{label}' of {name}" for name, label in last.items())
    return [f"This and the tables of changes take the last runs, which may minimise different objectives: {each}."]
