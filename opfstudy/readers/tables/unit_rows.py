"""A row of units of measure, such as MW, under a table's header."""

import re
from collections.abc import Sequence

from opfstudy.readers.tables.units import POWER

_MONEY = r"[$€£¥₹]|eur|usd|gbp|inr|ct"
_MEASURE = (
    rf"[kmgt]?(wh?|var?h?)|k?[va]|{_MONEY}|kg|t|tons?|lbs?|h|hrs?|hours?|min|s|m|km|ohms?|deg|rad|°[cf]?|degc|pa|mbar"
)
_UNIT = re.compile(
    rf"[(\[]?(units?|time|utc|date|[ymdh]{{2,4}}([-/.: ]+[ymdhs]{{2,4}})+|%|percent|-|p\.?u\.?|{_MEASURE}"
    rf"|.*/ ?\(?({_MEASURE})(\^?2|²)? ?h?\)?)[)\]]?",
    re.IGNORECASE,
)


def are_units(cells: Sequence[str]) -> bool:
    """Whether the cells are units of measure. Dashes alone are missing values."""
    return all(map(_UNIT.fullmatch, cells)) and any(cell != "-" for cell in cells)


def needs_conversion(unit: str, key: str) -> bool:
    """Whether a column's values would need a factor to be those of its key, as kW do for `p_mw`."""
    if any(found["prefix"].lower() != "m" for found in POWER.finditer(unit)):
        return True
    written = unit.strip("()[]").lower().replace(".", "")
    if written == "pu":
        return bool(re.search(r"_(mw|mvar|mva|mwh|percent)\b", key))
    others = {"%": "_percent", "percent": "_percent", "min": "_min", "ohm": "_ohm", "ohms": "_ohm", "rad": "_rad"}
    return written.startswith("ct") or (written in others and others[written] not in key)
