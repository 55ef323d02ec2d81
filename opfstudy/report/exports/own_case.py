"""A solved point, written into the MATPOWER case that the study was read from.

Every row keeps its place and its limits, but for a range or a price that the study gives by period.
What the study added comes after the case's own rows.
"""

from copy import deepcopy
from itertools import takewhile
from typing import Any

import numpy as np

from opfstudy.case.origin import Origin
from opfstudy.features.catalogue import functions
from opfstudy.grid.curves import Array
from opfstudy.grid.elements import Id, Phasors
from opfstudy.grid.network import Network
from opfstudy.grid.point import Point
from opfstudy.readers.matpower.case import SOLVER_FIELDS
from opfstudy.readers.matpower.to_mpc import SHUNT_FIELDS
from opfstudy.report.exports.matlab import as_function
from opfstudy.report.exports.matpower import PQ, PV, REFERENCE, branch_rows, bus_rows, cost_row, gen_rows, matrix
from opfstudy.report.exports.snapshot import Snapshot, snapshot

ISOLATED = 4
INPUT_COLUMNS = {"bus": 13, "gen": 21, "branch": 13}  # the rest are results
_LABELS = {"bus": ("bus_name",), "gen": ("gen_name", "gentype", "genfuel"), "branch": ("branch_name",)}

# Columns, from 0, by MATPOWER's names.
BUS_TYPE, PD, QD, GS, BS, VM, VA = 1, 2, 3, 4, 5, 7, 8
PG, QG, VG, GEN_STATUS, PMAX, PMIN = 1, 2, 5, 7, 8, 9
BR_R, BR_X, BR_B, TAP, SHIFT, BR_STATUS = 2, 3, 4, 8, 9, 10


def own_case(origin: Origin, network: Network, point: Point, flows: Phasors, t: int, name: str) -> str:
    """The case's text. `flows` is the power that enters each branch, by end, period and branch."""
    solved = snapshot(network, point, t, only_lines=False)
    fields = _inputs(origin.content)
    dc_line_injections: dict[Id, complex] = {}
    for to_matpower in functions("matpower", "to_matpower"):
        dc_line_injections |= to_matpower(fields, network, point, t)
    _write_buses(fields, solved, dc_line_injections)
    _write_units(fields, solved)
    _write_branches(fields, solved, flows[:, t] * network.base_mva)
    comments = ["% A solved point, written by opfstudy into the case that it read.", *_opening_comment(origin.script)]
    return as_function(name, comments, fields)


def _inputs(saved: dict[str, Any]) -> dict[str, Any]:
    """The case's input fields, without the results of an earlier solve. Branch conductances move into bus shunts."""
    is_first_version = str(saved.get("version")).strip("[.]") == "1"
    fields = {name: deepcopy(value) for name, value in saved.items() if name not in (*SOLVER_FIELDS, *SHUNT_FIELDS)}
    for table, width in INPUT_COLUMNS.items():
        own = fields[table][:, : {"gen": 10, "branch": 11}.get(table, width) if is_first_version else width]
        fields[table] = np.pad(own, ((0, 0), (0, width - own.shape[1])))
    return fields | {"version": "2"}


def _opening_comment(script: str) -> list[str]:
    """The comment at the top of a case file. It often says where the data is from, and on which terms."""
    lines = (line.strip() for line in script.splitlines() if not line.lstrip().startswith("function"))
    comment = takewhile(lambda line: line.startswith("%") or not line, lines)
    return [line for line in comment if line and line not in ("%{", "%}")]


def _write_buses(fields: dict[str, Any], solved: Snapshot, dc_line_injections: dict[Id, complex]) -> None:
    table, base = fields["bus"], solved.network.base_mva
    row_of_bus = {number: n for n, number in enumerate(table[:, 0].tolist())}
    kinds, added = table[:, BUS_TYPE].copy(), []
    table[:, BUS_TYPE] = ISOLATED
    for row in matrix(bus_rows(solved, solved.numbers)):
        if (n := row_of_bus.get(row[0])) is None:
            added.append(row)
            continue
        link = dc_line_injections.get(int(row[0]), 0j) * base
        row[[PD, QD]] += link.real, link.imag
        if not solved.is_ac and table[n, PD]:  # the load keeps its power factor
            table[n, QD] *= row[PD] / table[n, PD]
        columns = [PD, QD, GS, BS, VM, VA] if solved.is_ac else [PD, GS, VA]
        table[n, columns] = row[columns]
        is_slack = row[BUS_TYPE] == REFERENCE
        table[n, BUS_TYPE] = REFERENCE if is_slack else PV if kinds[n] in (PV, REFERENCE) else PQ
    _append(fields, "bus", added, [""] * len(added))


def _write_units(fields: dict[str, Any], solved: Snapshot) -> None:
    table, network = fields["gen"], solved.network
    added, units, costs = [], [], list(fields.get("gencost", ()))
    table[np.isin(table[:, 0], list(network.position)), GEN_STATUS] = 0
    for g, (unit, row) in enumerate(zip(network.generators, matrix(gen_rows(solved, solved.numbers)), strict=True)):
        if (n := _own_row(table, unit.id, row[:1])) is None:
            added.append(row)
            units.append(unit)
            continue
        columns = [PG, QG, VG, GEN_STATUS] if solved.is_ac else [PG, GEN_STATUS]
        columns += [PMAX, PMIN] if g in solved.with_own_range else []
        table[n, columns] = row[columns]
        if g in solved.with_own_price and n < len(costs):
            model, _, _, *curve = cost_row(unit.cost, network.base_mva)
            costs[n] = [model, *costs[n][1:3], *curve]  # it keeps the costs of starting and stopping
    if costs:
        rows = [*costs[: len(table)], *(cost_row(unit.cost, network.base_mva) for unit in units)]
        if len(costs) > len(table):
            rows += [*costs[len(table) :], *(cost_row(unit.reactive_cost, network.base_mva) for unit in units)]
        fields["gencost"] = matrix(rows)
    _append(fields, "gen", added, [str(unit.id) for unit in units])


def _write_branches(fields: dict[str, Any], solved: Snapshot, flows: Phasors) -> None:
    """Write the branches, with the columns PF, QF, PT and QT of a solved case."""
    table, network = np.pad(fields["branch"], ((0, 0), (0, 4))), solved.network
    table[np.isin(table[:, :2], list(network.position)).any(axis=1), BR_STATUS] = 0
    fields["branch"], added, ids = table, [], []
    for branch, row, (at_from, at_to) in zip(
        network.branches, branch_rows(solved, solved.numbers), flows.T, strict=True
    ):
        solved_row = np.array([*row, at_from.real, at_from.imag, at_to.real, at_to.imag])
        if (n := _own_row(table, branch.id, solved_row[:2])) is None:
            added.append(solved_row)
            ids.append(str(branch.id))
            continue
        if table[n, TAP] and not solved_row[TAP]:  # a transformer stays one
            solved_row[TAP] = 1
        columns = [BR_R, BR_X, BR_B, TAP, SHIFT, BR_STATUS, -4, -3, -2, -1]
        table[n, columns] = solved_row[columns]
    _append(fields, "branch", added, ids)


def _own_row(table: Array, own_id: Id, buses: Array) -> int | None:
    """An element's row in the case, or None if the study added it. The case's elements have row numbers as ids."""
    is_own = isinstance(own_id, int) and 1 <= own_id <= len(table) and (table[own_id - 1, : len(buses)] == buses).all()
    return int(own_id) - 1 if is_own else None


def _append(fields: dict[str, Any], table: str, rows: list[Array], names: list[str]) -> None:
    """Append rows to a table, and extend its labels to match."""
    count = len(fields[table])
    fields[table] = np.vstack([fields[table], *rows])
    for field in _LABELS[table] if rows else ():
        labels = fields.get(field)
        if isinstance(labels, np.ndarray) and labels.dtype == object and labels.size and not labels.size % count:
            labels = labels.reshape(count, -1)
            new_labels = np.full((len(rows), labels.shape[1]), "", dtype=object)
            new_labels[:, 0] = names if field.endswith("_name") else ""
            fields[field] = np.vstack([labels, new_labels])
