"""The boundary points of a converted case, or X-nodes, and the lines that lead to them."""

from collections import defaultdict
from dataclasses import replace

from opfstudy.grid.elements import Branch, Bus, Generator
from opfstudy.readers.powsybl.branches import end_of, guess_voltages, pi_section
from opfstudy.readers.powsybl.case import BASE_MVA, Cells, ConvertedCase, given, own_id, phasor, text
from opfstudy.readers.powsybl.ratings import OperationalLimits
from opfstudy.readers.powsybl.units import unit_at
from opfstudy.readers.psse.buses import USUAL_BAND


def read_boundary(case: ConvertedCase, limits: OperationalLimits) -> tuple[list[Branch], list[Generator]]:
    """Each point is a bus. The two halves of a tie line meet there, and a line by itself ends at an injection."""
    levels = {row["id"]: row["nominal_v"] for row in case.rows("voltage_levels")}
    generation = {row["id"]: row for row in case.rows("boundary_lines_generation")}
    points: dict[str, list[Cells]] = defaultdict(list)
    for row in case.rows("boundary_lines"):
        points[row["tie_line_id"] or row["id"]].append(row)
    branches, units = [], []
    for halves in sorted(points.values(), key=lambda rows: rows[0]["pairing_key"]):
        if not (live := [bus for row in halves if (bus := case.bus(row))]):
            continue
        point = _point(case, halves[0], live[0])
        for row in halves:
            bus = end_of(case, row, "", levels[row["voltage_level_id"]])
            branches.append(_line(case, row, (bus, point), limits))
        drawn = sum(complex(given(row, "p0", 0.0), given(row, "q0", 0.0)) for row in halves) / BASE_MVA
        if len(halves) > 1:
            if abs(drawn.real) * BASE_MVA > 1:
                remark = "The injections of a tie line's halves do not cancel, and both are left out, at"
                case.remarks.warn(remark, point.name)
            continue
        case.remarks.note("The neighbour is a fixed exchange, which 'demand' does not scale, at", point.name)
        case.change(point, injection=-drawn)
        if (source := generation.get(halves[0]["id"])) and source["voltage_regulator_on"]:
            own = {"id": f"{own_id(source)} exchange", "name": point.name, "regulating": True}
            own |= {
                "regulation_mode": "VOLTAGE",
                "local_target_v": source["target_v"],
                "local_target_q": source["target_q"],
            }
            units.append(unit_at(case, source | own, point))
        elif source:
            given_power = complex(given(source, "target_p", 0.0), given(source, "target_q", 0.0)) / BASE_MVA
            case.change(point, injection=given_power - drawn)
    return branches, units


def _point(case: ConvertedCase, row: Cells, near: Bus) -> Bus:
    facts, name = case.facts, text(row, "pairing_key") or own_id(row)
    node = text(row, "CGMES.TopologicalNode_Boundary") or text(row, "CGMES.ConnectivityNode_Boundary")
    node = facts.values["ConnectivityNode.TopologicalNode"].get(node, node)
    saved = phasor(*facts.solved_voltage(node), near.base_kv)
    case.last_number += 1
    case.remarks.note("A voltage limit that the file does not give is 0.9 or 1.1 pu, for bus", case.last_number)
    bus = Bus(case.last_number, USUAL_BAND, saved_voltage=saved, base_kv=near.base_kv, name=name, area=near.area)
    return case.add(replace(bus, own_ids=(node or name,)))


def _line(case: ConvertedCase, row: Cells, ends: tuple[Bus, Bus], limits: OperationalLimits) -> Branch:
    """A line has half its charging at each end, and a transformer its magnetising admittance at the network's."""
    r, x, g, b = case.numbers_of(row, "r", "x", "g", "b")
    far = 0j if text(row, "CGMES.originalClass") == "PowerTransformer" else complex(g, b) / 2
    branch = pi_section(case, row, ends, complex(r, x), (complex(g, b) - far, far))
    guess_voltages(case, branch)
    branch = replace(branch, device=" ".join(row["tie_line_id"].split()))
    return limits.added_to(branch, row["id"], ("", ends[0].base_kv), ("", ends[1].base_kv))
