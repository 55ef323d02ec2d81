"""A file in the IEEE Common Data Format as a network."""

from cmath import rect
from collections import Counter
from dataclasses import replace
from math import inf, radians
from pathlib import Path

from opfstudy.errors import InputError
from opfstudy.grid.elements import Adjustable, Branch, Bus, Generator, Ratings
from opfstudy.grid.network import Network
from opfstudy.grid.ranges import FREE, Range
from opfstudy.grid.self_loops import without_self_loops
from opfstudy.readers.case_remarks import CaseRemarks
from opfstudy.readers.cdf.cards import Card, read_deck
from opfstudy.readers.psse.branches import LEAST_REACTANCE
from opfstudy.readers.psse.buses import USUAL_BAND

_LOAD, _WITHIN_BAND, _HOLDS_VOLTAGE, _SWING = range(4)  # the types of buses
_LINE, _FIXED_TAP, _TAP_FOR_VOLTAGE, _TAP_FOR_MVAR, _PHASE_SHIFTER = range(5)  # and of branches
_TAP_SIDE, _Z_SIDE = 1, 2


def read_cdf(path: Path) -> Network:
    deck = read_deck(path)
    if not deck.buses:
        raise InputError(f"{path}: has no buses")
    case = _CdfCase(deck.base_mva, deck.buses)
    for section in deck.unknown_sections:
        case.remarks.warn("Left out, since the format does not have it, is the section", section)
    if len(deck.interchanges) > 1:
        for card in deck.interchanges:
            case.remarks.warn("The scheduled interchange is not held, for area", card.text.split()[0])
    network = Network(
        deck.base_mva,
        buses=tuple(map(case.bus, deck.buses)),
        generators=tuple(case.unit(card) for card in deck.buses if card.integer("type") >= _HOLDS_VOLTAGE),
        branches=tuple(map(case.branch, deck.branches)),
    )
    return case.remarks.added_to(without_self_loops(network))


class _CdfCase:
    def __init__(self, base_mva: float, buses: list[Card]) -> None:
        self.base, self.remarks = base_mva, CaseRemarks()
        self._ids: Counter[str] = Counter()
        self._buses: dict[int, Card] = {}
        for card in buses:
            if (number := card.integer("number")) == 0:
                raise card.error("the bus has no number in columns 1 to 4")
            if (first := self._buses.setdefault(number, card)) is not card:
                raise card.error(f"bus {number} stands on line {first.line} already")

    def bus(self, card: Card) -> Bus:
        number, kind, angle = card.integer("number"), card.integer("type", _SWING), radians(card.number("angle"))
        for item in ("voltage", "desired voltage", "base kV"):
            if card.number(item) < 0:
                raise card.error(f"the {item} is {card.number(item):g}, which is below zero")
        return Bus(
            number,
            self._band(card),
            load=self._power(card, "load"),
            injection=self._power(card, "generation") if kind < _HOLDS_VOLTAGE else 0j,
            shunt=complex(card.number("G"), card.number("B")),
            reference=angle if kind == _SWING else None,
            saved_voltage=rect(card.number("voltage"), angle),
            base_kv=card.number("base kV"),
            name=card.name,
            area=str(card.integer("area")),
        )

    def _band(self, card: Card) -> Range:
        number = card.integer("number")
        if card.integer("type") == _WITHIN_BAND and card.number("maximum"):
            self.remarks.warn("The reactive generation stays fixed even outside the voltage limits, at bus", number)
            return _range(card, "minimum", "maximum")
        self.remarks.note("The file has no voltage limits, so they are 0.9 and 1.1 pu, for bus", number)
        return USUAL_BAND

    def _power(self, card: Card, what: str) -> complex:
        return complex(card.number(f"{what} MW"), card.number(f"{what} Mvar")) / self.base

    def unit(self, card: Card) -> Generator:
        bus, output = card.integer("number"), self._power(card, "generation")
        name, is_swing = f"G{bus}", card.integer("type") == _SWING
        q = _range(card, "minimum", "maximum").times(1 / self.base)
        if q == (0, 0):
            q = FREE
            self.remarks.note("Both reactive limits are zero, and are taken as not given, for unit", name)
        if output.real > 0 or is_swing:
            p = Range(min(output.real, 0.0), inf)
            self.remarks.warn("The format has no active limits; for an optimisation give 'p_mw' to unit", name)
        else:
            p = Range.point(output.real)
            self.remarks.note("It generates nothing in the file, so its active power is fixed: unit", name)
        target = self._bus(card, "remote bus") if card.number("remote bus") else bus
        if is_swing and target != bus:
            self.remarks.warn("A swing bus holds its own saved voltage, and not its remote bus: bus", bus)
            target, voltage = bus, card.number("voltage")
        else:
            voltage = card.number("desired voltage") or self._buses[target].number("voltage")
        if not voltage:
            raise card.error(f"bus {bus} holds a voltage, but has neither a desired nor a final one")
        return Generator(
            name,
            bus,
            p,
            q,
            set_point=output.real,
            set_q=q.low if q.low == q.high else output.imag,
            set_voltage=voltage,
            regulated_bus=None if target == bus else target,
            name=card.name,
        )

    def _bus(self, card: Card, item: str) -> int:
        if (number := card.integer(item)) not in self._buses:
            raise card.error(f"the {item} is {number}, which is not in the bus data")
        return number

    def branch(self, card: Card) -> Branch:
        ends, circuit = (self._bus(card, "tap bus"), self._bus(card, "Z bus")), card.integer("circuit") or 1
        kind, ratio, shift = card.integer("type", _PHASE_SHIFTER), card.number("ratio"), card.number("angle")
        if ratio < 0:
            raise card.error(f"the ratio is {ratio:g}, which is below zero")
        name = f"{'T' if kind != _LINE or ratio or shift else 'L'}{ends[0]}-{ends[1]}#{circuit}"
        self._ids[name] += 1
        if self._ids[name] > 1:
            name += f"~{self._ids[name]}"
            self.remarks.note("The file uses a circuit number again, for the parallel branch", name)
        if not (impedance := complex(card.number("R"), card.number("X"))):
            impedance = 1j * LEAST_REACTANCE
            self.remarks.warn(f"A branch with no impedance is given a reactance of {LEAST_REACTANCE:g} pu:", name)
        half = 0.5j * card.number("B")
        branch = Branch(name, *ends, impedance, (half, half), ratio or 1.0, radians(shift), local_id=str(circuit))
        return self._with_control(card, self._rated(card, branch), kind)

    def _rated(self, card: Card, branch: Branch) -> Branch:
        """Rating 1 is the normal one, and rating 3, or else rating 2, the emergency one. Zero is no limit."""
        normal, second, third = (card.number(f"rating {n}") / self.base for n in (1, 2, 3))
        if min(normal, second, third) < 0:
            raise card.error("a rating is below zero")
        emergency = third or second
        return branch.with_ratings(Ratings(normal or inf), Ratings(emergency) if 0 < emergency != normal else None)

    def _with_control(self, card: Card, branch: Branch, kind: int) -> Branch:
        if kind in (_LINE, _FIXED_TAP):
            return branch
        limits, step = Range(*sorted(map(card.number, ("minimum tap", "maximum tap")))), abs(card.number("step"))
        if limits.low == limits.high or (kind != _PHASE_SHIFTER and limits.low <= 0):
            self.remarks.warn("A tap that has no range is held as saved:", branch.id)
            return branch
        tap = Adjustable(limits, card.number("angle"), frozenset({step} - {0.0}))
        if kind != _TAP_FOR_VOLTAGE:
            self.remarks.warn("In a power flow, a tap that regulates a flow is held as saved:", branch.id)
        if kind == _PHASE_SHIFTER:
            return replace(branch, phase_shifter=tap.times(radians(1)))
        tap = tap._replace(saved=branch.ratio)
        if kind == _TAP_FOR_VOLTAGE and card.number("maximum") > 0:
            near = branch.from_bus if card.integer("side", _Z_SIDE) == _TAP_SIDE else branch.to_bus
            target = self._bus(card, "control bus") if card.number("control bus") else near
            tap = tap._replace(band=_range(card, "minimum", "maximum"), regulated_bus=target)
        return replace(branch, tap_changer=tap)


def _range(card: Card, low: str, high: str) -> Range:
    if card.number(low) > card.number(high):
        raise card.error(f"the {low} of {card.number(low):g} is above the {high} of {card.number(high):g}")
    return Range(card.number(low), card.number(high))
