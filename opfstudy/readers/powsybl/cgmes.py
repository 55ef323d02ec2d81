"""A CGMES set, of version 2.4.15 or 3.0, as a network."""

from collections import Counter
from pathlib import Path

from opfstudy.errors import InputError, enumerated
from opfstudy.grid.network import Network
from opfstudy.readers.case_remarks import CaseRemarks
from opfstudy.readers.powsybl.archives import files_in, xml_files
from opfstudy.readers.powsybl.case import ConvertedCase
from opfstudy.readers.powsybl.cim import SET_POINTS, CimFacts
from opfstudy.readers.powsybl.library import converted
from opfstudy.readers.powsybl.network import Extensions, as_network

_CARRY_NO_POWER = ("BusbarSection", "Junction", "Connector", "SurgeArrester", "WaveTrap", "FaultIndicator")
_SWITCHES = (
    "Switch",
    "Breaker",
    "Disconnector",
    "LoadBreakSwitch",
    "GroundDisconnector",
    "DisconnectingCircuitBreaker",
)


def is_cgmes(path: Path) -> bool:
    """Any zip is taken for a set, so that its faults are named. A folder is one if it holds XML files or zips."""
    return not path.is_dir() or bool(files_in(path))


def read_cgmes(path: Path, extensions: Extensions) -> Network:
    facts, remarks = CimFacts(), CaseRemarks()
    contents = dict.fromkeys(file.content for file in xml_files(path) if facts.add(file))  # a boundary may come twice
    _require_whole(path, facts)
    has_topology = len(facts.values["Terminal.TopologicalNode"]) > len(facts.values["Terminal.ConductingEquipment"]) / 2
    parameters = {
        "iidm.import.cgmes.cgm-with-subnetworks": "false",  # with them, only one operator gets the solved state
        "iidm.import.cgmes.import-node-breaker-as-bus-breaker": str(has_topology).lower(),
    }
    files = {f"case_{n}.xml": content for n, content in enumerate(contents)}
    case = ConvertedCase(path, converted(path, files, parameters, remarks), facts, remarks)
    _name_what_is_not_converted(case)
    return as_network(case, extensions)


def _require_whole(path: Path, facts: CimFacts) -> None:
    values = facts.values
    if not facts.classes:
        raise InputError(f"{path}: holds no XML files of CGMES")
    if not values["Terminal.ConductingEquipment"]:
        raise InputError(f"{path}: the equipment (the EQ file) is missing")
    if not any(values[name] for name in SET_POINTS):
        raise InputError(f"{path}: the loads and set points (the SSH file) are missing")
    nodes = {*values["Terminal.TopologicalNode"].values(), *values["Terminal.ConnectivityNode"].values()}
    if not nodes:
        raise InputError(f"{path}: the topology (the TP file) is missing")
    if unknown := sorted(nodes - facts.classes.keys()):
        cause = f"terminals are at nodes that no file has ({enumerated(unknown, most=3)})"
        raise InputError(f"{path}: {cause}; add the boundary set (EQ_BD and TP_BD), or the missing TP file")
    solved = Counter(values["SvVoltage.TopologicalNode"].values())
    if solved and sum(count > 1 for count in solved.values()) > len(solved) / 2:  # neighbours share only a few
        raise InputError(f"{path}: holds several solved states (SV files); a case is one point in time")


def _name_what_is_not_converted(case: ConvertedCase) -> None:
    """Every piece of equipment with a terminal should be in pypowsybl's network, under its id or an alias."""
    facts, grid = case.facts, case.grid
    known = {*grid.get_identifiables().index, *grid.get_aliases()["alias"], *grid.get_elements_properties()["value"]}
    for equipment in sorted(set(facts.values["Terminal.ConductingEquipment"].values()) - known):
        kind = facts.classes.get(equipment, "piece of equipment")
        is_idle = kind == "EquivalentInjection" and not facts.number("EquivalentInjection.p", equipment)
        is_out = facts.values["Equipment.inService"].get(equipment) == "false"
        if not (kind in _CARRY_NO_POWER or kind in _SWITCHES or is_idle or is_out):
            remark = f"Left out, since pypowsybl does not convert it, is the {kind}"
            case.remarks.warn(remark, facts.name(equipment) or equipment)
