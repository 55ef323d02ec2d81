"""The contingency ranking: outages by their severity, and each limit's worst outage."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import groupby, zip_longest
from operator import itemgetter

from opfstudy.errors import counted, enumerated
from opfstudy.grid.check import TOLERANCE
from opfstudy.grid.network import Network
from opfstudy.grid.outages import at_emergency_limits
from opfstudy.results.layouts import point, usual
from opfstudy.results.layouts.listing import Column, digits, heading, listing
from opfstudy.results.layouts.totals import bounds, is_schedule, power_columns, summary_row, totals_listing
from opfstudy.results.records import Result, Row, Run
from opfstudy.results.table import Table, spelled
from opfstudy.scenarios.contingency.keys import SECURE, Contingency, Thresholds

_RATINGS = ("MVA limit", "MW limit", "current limit")
_OBSTACLE_FIELDS = ("element", "limit", "amount", "unit")
Reporting = Callable[[str, str, float, str], bool]


def tables(scenario: Contingency, network: Network, result: Result) -> Iterator[Table]:
    is_reported = _reporting(scenario, network, result.runs[0]) if scenario.report_above else None
    ranked = ranking(result.runs, by_flow=scenario.mode != "redispatch", is_reported=is_reported)
    yield from [ranked] * (scenario.mode == "screen")
    yield from usual.overview(result)
    yield from (security(run) for run in result.answers if run.label == SECURE)
    yield from [ranked] * (scenario.mode != "screen")
    yield worst_by_element(result.runs, is_reported)
    yield from (point.units(run) for run in result.answers[-1:] if run.periods == 1)


def _reporting(scenario: Contingency, network: Network, base: Run) -> Reporting:
    """Whether a violation has grown by more than `report_above`."""
    above, before = scenario.report_above or Thresholds(), _violations_before(base)
    rated = at_emergency_limits(network) if scenario.emergency(network) else network
    ratings = {str(branch): branch.rating * network.base_mva for branch in rated.branches}

    def is_reported(element: str, limit: str, amount: float, unit: str) -> bool:
        added = amount - before.get((element, limit), 0.0)
        if limit in _RATINGS:
            return added * (1 if unit == "%" else 100 / ratings.get(element, 1.0)) > above.percent
        return added / (network.base_mva if unit.startswith("M") else 1.0) > above.pu

    return is_reported


def _violations_before(base: Run) -> dict[tuple[str, str], float]:
    return {(row["element"], row["limit"]): row["amount"] for row in sorted(base.obstacles, key=itemgetter("amount"))}


def _violations(run: Run) -> Iterator[tuple[str, str, float, str]]:
    return zip(*map(run.columns("obstacles").flat, _OBSTACLE_FIELDS), strict=True)


def sweep_tables(scenario: Contingency, network: Network, result: Result) -> Iterator[Table]:
    yield worst_of_each_point(result.runs, by_flow=scenario.mode != "redispatch")


def ranked_outages(runs: list[Run], by_flow: bool, most: int | None = None) -> list[Row]:
    """A row for each outage, the worst first. `by_flow` says that the runs are power flows, with no redispatch."""
    binding_before, lost_before = set(runs[0].details.get("binding", ())), runs[0].details.get("lost_load_mw", 0.0)
    outages = [(run, _outage_row(run, lost_before)) for run in runs if run.is_side_case]
    outages.sort(key=lambda pair: _severity(pair[1], by_flow), reverse=True)
    return [
        row | _limit_counts(run) | {"remark": _remark(run, by_flow, binding_before), "rank": rank}
        for rank, (run, row) in enumerate(outages[:most], start=1)
    ]


def _outage_row(run: Run, lost_before: float) -> Row:
    summary = summary_row(run)
    return summary | {
        "name": run.label.removeprefix("without "),
        "has_point": run.periods > 0,
        "unserved": summary["lost_load_mw"] + summary.get("shed_mw", 0.0),
        "cuts_off_load": summary["lost_load_mw"] > lost_before + TOLERANCE,
    }


def _limit_counts(run: Run) -> Row:
    limits = run.columns("obstacles").flat("limit")
    overloads = sum(map(limits.count, _RATINGS)) if run.periods else None
    return {"overloads": overloads, "passes_a_units_range": "active limit" in limits}


def _remark(run: Run, by_flow: bool, binding_before: set[str]) -> str:
    """What went wrong, or else the binding limits. Those that did not bind before the outage come first."""
    if len(run.columns("obstacles")) and run.details.get("added_violation_pu", 1) > TOLERANCE:
        return run.columns("obstacles").flat("text")[0]
    if not run.solved and run.message:
        return run.message
    if by_flow:
        return ""
    binding = sorted(run.details.get("binding", ()), key=lambda limit: limit in binding_before)
    return enumerated(binding, most=2)


def _severity(row: Row, by_flow: bool) -> tuple[float, ...]:
    """The key that outages are sorted by. Having no operating point is worst, and losing load comes next."""
    no_point = not row["has_point"]
    unserved = round(row["unserved"], 3)
    if not by_flow:
        added_objective = float(f"{row.get('added_objective', 0):.6g}")
        return no_point, unserved, added_objective
    overload = round(row.get("added_overload_percent", 0), 3)
    voltage, any_limit = (round(row.get(key, 0), 6) for key in ("added_voltage_pu", "added_violation_pu"))
    return no_point, unserved, overload, voltage, any_limit, round(row.get("max_loading_percent") or 0, 3)


def ranking(runs: list[Run], by_flow: bool, is_reported: Reporting | None = None) -> Table:
    rows = every = ranked_outages(runs, by_flow)
    if is_reported:
        violating = {run.label for run in runs if any(is_reported(*each) for each in _violations(run))}
        rows = [row for row in every if row["label"] in violating or row["cuts_off_load"] or not row["has_point"]]
    columns: list[Column] = [("rank", "Rank", None), ("name", "Outage", None), ("status", "Status", None)]
    columns += [("lost_load_mw", "Cut off (MW)", 2), ("shed_mw", "Shed (MW)", 2)]
    if by_flow:
        columns += [
            ("max_loading_percent", "Most loaded (%)", 1),
            ("overloads", "Overloads", None),
            ("min_vm_pu", "Lowest V (pu)", 4),
            ("max_vm_pu", "Highest V (pu)", 4),
            ("remark", "Worst violation", None),
            ("added_overload_percent", "Added overload (%)", 1),
            ("new_limits", "Newly broken", None),
            *([("worsened_limits", "Worsened", None)] if runs[0].details.get("broken_limits") else []),
            ("taken_up_by", "Taken up by", None),
        ]
    else:
        decimals = max(digits(rows, "cost", 6), 2)
        columns += [("cost", "Cost", decimals), ("added_cost", "Added cost", decimals), *bounds(rows)]
        columns += [("emission", heading("emission", runs[0].details["emission_unit"]), digits(rows, "emission", 5))]
        columns += [*power_columns("losses", 2, is_schedule(runs)), ("remark", "In the way, or binding", None)]
    if any(row["outage"] != row["name"] for row in rows):
        columns.append(("outage", "What is lost", None))
    table = totals_listing("ranking", "Outages, the worst first", runs=runs, rows=rows, columns=columns)
    notes = list(_tally(every)) if any("new_limits" in row for row in every) else []
    if len(rows) < len(every):
        notes.append(f"Left out, as they add no more than 'report_above': {counted(len(every) - len(rows), 'outage')}.")
    if every and not rows:
        table = replace(table, columns=["Outage"], rows=[["none"]])
    return replace(table, notes=notes)


def _tally(rows: list[Row]) -> Iterator[str]:
    kinds = Counter(map(_kind, rows))
    yield f"Of {counted(len(rows), 'outage')}: " + ", ".join(f"{n} {kind}" for kind, n in kinds.most_common()) + "."
    alone = sum(row["passes_a_units_range"] and row.get("taken_up_by", "").startswith("unit ") for row in rows)
    if alone > len(rows) / 10:
        yield f"After {alone}, one unit takes it all up, and an output leaves its range. 'cover: capacity' shares it."


def _kind(row: Row) -> str:
    if not row["has_point"]:
        return "with no operating point"
    if row["cuts_off_load"]:
        return "cutting off load" + (" and breaking a limit that held before" if row["new_limits"] else "")
    if row["new_limits"]:
        return "breaking a limit that held before"
    return "only worsening broken limits" if row["worsened_limits"] else "adding no violation"


def worst_of_each_point(runs: list[Run], by_flow: bool) -> Table:
    """The worst outage at each point of a sweep."""
    rows = []
    for _, group in groupby(runs, key=lambda run: run.details["point"]):
        own = list(group)
        if ranked := ranked_outages([run.changed(label=run.details["run"]) for run in own], by_flow):
            point = ", ".join(f"{key} = {spelled(value)}" for key, value in own[0].details["sweep"].items())
            failing = sum(row["status"] == "infeasible" for row in ranked)
            adding = sum(not row["has_point"] or row.get("new_limits", 0) > 0 for row in ranked) if by_flow else None
            rows.append(ranked[0] | {"swept": point, "failing": failing, "adding": adding})
    columns: list[Column] = [
        ("swept", "Point", None),
        ("failing", "Infeasible", None),
        ("adding", "Breaking more", None),
        ("name", "Worst outage", None),
        ("unserved", "Not served (MW)", 2),
        ("max_loading_percent", "Most loaded (%)", 1),
        ("min_vm_pu", "Lowest V (pu)", 4),
        ("remark", "In the way", None),
    ]
    return listing("worst_by_point", "Each point's worst outage", rows, columns)


def worst_by_element(runs: list[Run], is_reported: Reporting | None = None) -> Table:
    """For each limit that some outage's power flow breaks: the outage that breaks it most, and how many do."""
    before = _violations_before(runs[0])
    worst: dict[tuple[str, str], Row] = {}
    counts = Counter[tuple[str, str]]()
    for run in (run for run in runs if "new_limits" in run.details):
        broken = set()
        for element, limit, amount, unit in _violations(run):
            key = element, limit
            if amount > before.get(key, 0) * (1 + TOLERANCE) and (not is_reported or is_reported(*key, amount, unit)):
                broken.add(key)
                if key not in worst or amount > worst[key]["amount"]:
                    worst[key] = {"element": element, "limit": limit, "amount": amount, "unit": unit, "run": run.label}
        counts.update(broken)
    rows: list[Row] = [
        row | {"outage": row["run"].removeprefix("without "), "before": before.get(key), "count": counts[key]}
        for key, row in worst.items()
    ]
    rows.sort(key=lambda row: (row["limit"] not in _RATINGS, row["limit"], (row["before"] or 0) - row["amount"]))
    by_kind = [list(own) for _, own in groupby(rows, key=itemgetter("limit"))]
    rows = [row for turn in zip_longest(*by_kind) for row in turn if row]  # so the first rows show every kind
    columns: list[Column] = [
        ("element", "Where", None),
        ("limit", "Limit", None),
        ("before", "Missed before", 4),
        ("amount", "Missed by", 4),
        ("unit", "Unit", None),
        ("outage", "Worst outage", None),
        ("count", "Outages", None),
    ]
    return listing("worst_outages", "Each element's worst outage", rows, columns)


def security(run: Run) -> Table:
    row = run.summary() | {key: len(run.details[key]) for key in ("unsurvivable", "conflicting")}
    columns: list[Column] = [
        ("price_of_security", "Price of security", max(digits([row], "objective", 7), 2)),
        ("outages_in_model", "Outages in the model", None),
        ("unsurvivable", "Survived by no dispatch", None),
        ("conflicting", "In conflict with others", None),
    ]
    return listing("security", "Security", [row], columns)
