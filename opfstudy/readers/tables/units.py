"""What the header of a column says of its unit."""

import re
from typing import NamedTuple

BRACKETS = re.compile(r"\s*[(\[]([^()\[\]]*)[)\]]$")
POWER = re.compile(r"(?<![a-z])(?P<prefix>[kmgt]?)(w|var?)(?P<energy>h?)(?![a-z])", re.IGNORECASE)
_CENTS = re.compile(r"(?<![a-z])(ct|cents?)(?![a-z])|/ ?[kg]wh", re.IGNORECASE)


class Unit(NamedTuple):
    foreign: str = ""  # as it is written, if the values need a factor
    is_energy: bool = False  # over the row's time, where a power is wanted


def without_unit(header: str) -> str:
    return BRACKETS.sub("", header) or header


def unit_of_power(text: str) -> Unit:
    found = [each for each in POWER.finditer(text) if each["prefix"] or each[0] == text.strip()]
    if not found:
        return Unit()
    return Unit("" if found[-1]["prefix"].lower() == "m" else found[-1][0], is_energy=bool(found[-1]["energy"]))


def unit_of_price(text: str) -> Unit:
    return Unit(text.strip() if _CENTS.search(text) else "")


def unit_of_share(text: str) -> Unit:
    return Unit("%" if "%" in text or "percent" in text.lower() else "")
