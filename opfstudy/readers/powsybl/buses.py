"""The buses of a converted case, with their loads and shunts."""

from collections import defaultdict
from math import inf

from opfstudy.grid.elements import ZIP_REMEDY, Adjustable, Bus, SavedZip, Zip, scaled
from opfstudy.grid.ranges import Range
from opfstudy.readers.powsybl.case import BASE_MVA, Cells, ConvertedCase, given, label, name_of, own_id, phasor, text
from opfstudy.readers.powsybl.controls import adjustable, regulating
from opfstudy.readers.psse.buses import USUAL_BAND

_RESPONSE = "LoadResponseCharacteristic."


def add_buses(case: ConvertedCase) -> None:
    """Number the nodes from 1, by their names. Nodes that closed switches join are one bus."""
    levels = {row["id"]: row for row in case.rows("voltage_levels")}
    countries = {row["id"]: text(row, "country") for row in case.rows("substations")}
    nodes = sorted(case.rows("bus_breaker_view_buses"), key=lambda row: (name_of(row), row["id"]))
    joined: dict[str, list[tuple[int, Cells]]] = defaultdict(list)
    for number, row in enumerate(nodes, start=1):
        joined[row["bus_id"] or row["id"]].append((number, row))
    case.last_number = len(nodes)
    for bus_id, members in joined.items():
        (number, row), level = members[0], levels[members[0][1]["voltage_level_id"]]
        case.numbers |= dict.fromkeys([bus_id, *(each["id"] for _, each in members)], number)
        saved = (phasor(each["v_mag"], each["v_angle"], level["nominal_v"]) for _, each in members)
        bus = Bus(
            number,
            _band(case, level, number),
            saved_voltage=next(filter(None, saved), 0j),
            base_kv=level["nominal_v"],
            name=label(row),
            area=countries.get(level["substation_id"], ""),
            fused=tuple((other, label(each)) for other, each in members[1:]),
            own_ids=tuple(own_id(each) for _, each in members),
        )
        case.add(bus)


def _band(case: ConvertedCase, level: Cells, number: int) -> Range:
    low, high = (given(level, f"{end}_voltage_limit", 0.0) / level["nominal_v"] for end in ("low", "high"))
    if not (low and 0 < high < inf):
        case.remarks.note("A voltage limit that the file does not give is 0.9 or 1.1 pu, for bus", number)
    high = high if 0 < high < inf else max(USUAL_BAND.high, low)
    return Range(low or min(USUAL_BAND.low, high), high)


def add_loads(case: ConvertedCase) -> None:
    """A load that follows the voltage is held at the power that it has at the saved one."""
    parts: dict[int | str, list[tuple[complex, Zip]]] = defaultdict(list)
    for row in case.rows("loads"):
        if not (bus := case.bus(row)):
            continue
        power = complex(*case.numbers_of(row, "p0", "q0")) / BASE_MVA
        if power.real < 0 and text(row, "CGMES.originalClass") in ("EnergySource", "AsynchronousMachine"):
            case.change(bus, injection=bus.injection - power)
        else:
            parts[bus.id].append((power, _shares(case, row)))
    for number, loads in parts.items():
        bus, at_1_pu = case.buses[number], sum(power for power, _ in loads)
        impedance = sum(scaled(power, shares.impedance) for power, shares in loads)
        current = sum(scaled(power, shares.current) for power, shares in loads)
        voltage = abs(bus.saved_voltage) or 1.0
        load = at_1_pu + impedance * (voltage**2 - 1) + current * (voltage - 1)
        if saved := SavedZip.of(load=at_1_pu, impedance=impedance, current=current):
            saved = saved._replace(load_as_read=load, added_load=at_1_pu - load)
            remark = "A load that follows the voltage keeps the power that it has at the saved voltage, at bus"
            case.remarks.warn(remark, number, ZIP_REMEDY)
        case.change(bus, load=load, saved_zip=saved)


def _shares(case: ConvertedCase, row: Cells) -> Zip:
    """An exponent e is the shares with the same value, slope and curvature at 1 pu. That is exact for 0, 1 and 2."""
    if not (response := case.facts.values["EnergyConsumer.LoadResponse"].get(row["id"])):
        return Zip()

    def of(power: str) -> tuple[float, float]:
        if case.facts.values[f"{_RESPONSE}exponentModel"].get(response) == "true":
            if (e := case.facts.number(f"{_RESPONSE}{power}VoltageExponent", response)) not in (0, 1, 2):
                case.remarks.warn("A voltage exponent is matched near 1 pu by ZIP shares, for load", label(row))
            return e * (e - 1) / 2, e * (2 - e)
        kinds = ("Impedance", "Current", "Power")
        z, i, _ = shares = [case.facts.number(f"{_RESPONSE}{power}Constant{kind}", response) for kind in kinds]
        return z / (sum(shares) or 1), i / (sum(shares) or 1)

    return Zip(*map(complex, of("p"), of("q")))


def add_shunts(case: ConvertedCase) -> None:
    sections: dict[str, list[float]] = defaultdict(lambda: [0.0])
    for row in case.rows("linear_shunt_compensator_sections"):
        sections[row["id"]] += [n * row["b_per_section"] for n in range(1, min(row["max_section_count"], 1000) + 1)]
    for row in case.rows("non_linear_shunt_compensator_sections"):
        sections[row["id"]].append(row["b"])
    for row in case.rows("shunt_compensators"):
        if not (bus := case.bus(row)):
            continue
        per_siemens = bus.base_kv**2 / BASE_MVA
        shunt = complex(*case.numbers_of(row, "g", "b")) * per_siemens
        case.change(bus, shunt=bus.shunt + shunt)
        if (row["regulating"] or row["max_section_count"] > 1) and any(sections[row["id"]]):
            own = regulating(case, row, adjustable([b * per_siemens for b in sections[row["id"]]], shunt.imag))
            case.change(bus, switched_shunt=_together(case, bus, own))


def _together(case: ConvertedCase, bus: Bus, new: Adjustable) -> Adjustable:
    """A bus has one switched shunt. One that regulates leaves those that do not as they are."""
    if not (old := bus.switched_shunt):
        return new
    if bool(old.band) != bool(new.band):
        return old if old.band else new
    if (old.band, old.regulated_bus) != (new.band, new.regulated_bus):
        case.remarks.warn("Shunts with different targets move together, to the first one's, at bus", bus.id)
    sums = {round(a + b, 12) for a in _values(old) for b in _values(new)}
    return adjustable(list(sums), old.saved + new.saved)._replace(band=old.band, regulated_bus=old.regulated_bus)


def _values(shunt: Adjustable) -> list[float]:
    low, high = shunt.limits
    count = round((high - low) / min(shunt.steps))
    values = list(shunt.positions) or [low + n * (high - low) / count for n in range(count + 1)]
    return values if len(values) <= 1000 else [*values[: -1 : len(values) // 500], high]
