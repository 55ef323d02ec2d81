"""A file in the UCTE data exchange format as a network. Its lines are checked first, since pypowsybl names none."""

import re
from pathlib import Path

from opfstudy.errors import InputError
from opfstudy.grid.network import Network
from opfstudy.readers.case_remarks import CaseRemarks
from opfstudy.readers.powsybl.case import ConvertedCase
from opfstudy.readers.powsybl.cim import CimFacts
from opfstudy.readers.powsybl.library import converted
from opfstudy.readers.powsybl.network import as_network
from opfstudy.readers.text import read_text

_NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]{1,2})?")
_NODE = re.compile(r"[A-Z0-9].{5}[0-9].")
_FORMAT = {  # by block, the first and last column of each number
    "N": {
        **{"status": (23, 23), "node type": (25, 25), "voltage": (27, 32), "active load": (34, 40)},
        **{"reactive load": (42, 48), "active generation": (50, 56), "reactive generation": (58, 64)},
        **{"least MW": (66, 72), "most MW": (74, 80), "least Mvar": (82, 88), "most Mvar": (90, 96)},
    },
    "L": {"status": (21, 21), "R": (23, 28), "X": (30, 35), "B": (37, 44), "current limit": (46, 51)},
    "T": {
        **{"status": (21, 21), "voltage 1": (23, 27), "voltage 2": (29, 33), "rated power": (35, 39), "R": (41, 46)},
        **{"X": (48, 53), "B": (55, 62), "G": (64, 69), "current limit": (71, 76)},
    },
    "R": {
        **{"ratio step": (21, 25), "number of taps": (27, 28), "tap": (30, 32), "voltage": (34, 38)},
        **{"angle step": (40, 44), "angle": (46, 50), "number of angle taps": (52, 53), "angle tap": (55, 57)},
    },
}
_REQUIRED = {"N": ("status", "node type"), "L": ("status", "R", "X"), "T": ("status", "voltage 1", "voltage 2", "X")}
_BLOCKS = ("TT", "C", "N", "Z", "L", "T", "R", "E")


def read_ucte(path: Path) -> Network:
    text, remarks = read_text(path), CaseRemarks()
    _check(path, text, remarks)
    files = {"case.uct": text.encode()}
    return as_network(ConvertedCase(path, converted(path, files, {}, remarks), CimFacts(), remarks), extensions=())


def _check(path: Path, text: str, remarks: CaseRemarks) -> None:
    if not text.startswith("##C"):
        raise InputError(f"{path}, line 1: a UCTE file begins with ##C and its version, as in '##C 2007.05.01'")
    block = ""
    seen: dict[tuple[str, str], int] = {}  # the line of each node and branch
    for number, line in enumerate(text.split("\n"), start=1):
        cause = ""
        if line.startswith("##"):
            block = next((each for each in _BLOCKS if line.startswith(each, 2)), "").replace("Z", "N")
            cause = "" if block else f"the format has no block '{line[:6].strip()}'"
        elif line.strip() and block in _FORMAT:
            key = block, line[:8] if block == "N" else line[:19]
            cause = _fault_in_names(block, line, seen) or _fault_in_numbers(block, line)
            if seen.setdefault(key, number) != number:
                cause = f"'{key[1].strip()}' stands on line {seen[key]} already"
            if block == "N" and not cause and _is_beyond_its_limits(line):
                remarks.warn("The generation is beyond its limits, which are widened to it, at node", line[:8].strip())
        elif line.strip() and block == "TT":
            remarks.warn("The table of impedances by tap (##TT) is left out, for", " ".join(line[:19].split()))
        if cause:
            raise InputError(f"{path}, line {number}: {cause}")


def _fault_in_names(block: str, line: str, seen: dict[tuple[str, str], int]) -> str:
    if block == "N":
        is_code = _NODE.fullmatch(line[:8])
        return "" if is_code else f"'{line[:8]}' is no node code, which has a country first and a voltage level seventh"
    if block == "R":
        return "" if ("T", line[:19]) in seen else f"there is no transformer '{line[:19]}' above"
    return next((f"there is no node '{node}' above" for node in (line[:8], line[9:17]) if ("N", node) not in seen), "")


def _fault_in_numbers(block: str, line: str) -> str:
    for item, (first, last) in _FORMAT[block].items():
        word = line[first - 1 : last].strip()
        if (word or item in _REQUIRED.get(block, ())) and not _NUMBER.fullmatch(word):
            return f"the {item}, in columns {first} to {last}, should be a number, and is '{word}'"
        if word and line[first - 2].strip():
            return f"the {item} should stand in columns {first} to {last}, and begins before them"
    return ""


def _is_beyond_its_limits(line: str) -> bool:
    words = {item: line[first - 1 : last].strip() for item, (first, last) in _FORMAT["N"].items()}
    for power, unit in (("active", "MW"), ("reactive", "Mvar")):
        own = words[f"{power} generation"], words[f"least {unit}"], words[f"most {unit}"]
        if all(own):
            output, *limits = map(float, own)
            if not min(limits) <= output <= max(limits):
                return True
    return False
