"""Units as papers print them: a row for each fuel, with the columns `unit` and `fuel`."""

from typing import Any

from opfstudy.schema.document import Items, Keys, Place

_OF_THE_FUEL = {"fuel": "name", "p_mw": "p_mw", "cost": "cost", "emissions": "emissions"}


def one_row_for_each_unit(rows: Items) -> Items:
    """A unit's range is that of its fuels together. Its other keys may stand in any of its rows."""
    if not any(map(_is_of_a_fuel, rows)):
        return rows
    merged, units = Items(), dict[str, Keys]()
    for n, row in enumerate(rows):
        if not _is_of_a_fuel(row):
            _append(merged, row, rows.places[n])
            continue
        name = _unit_of(row)
        if name not in units:
            units[name] = unit = Keys(row.place)
            unit["fuels"], unit.places["fuels"] = Items(), row.places["fuel"]
            _append(merged, unit, row.place)
        _add_fuel(units[name], row)
    for unit in units.values():
        _span_its_fuels(unit)
    return merged


def _is_of_a_fuel(row: Any) -> bool:
    """Any other row with a `fuel` names one of `fuel_types`."""
    if not isinstance(row, Keys) or "fuel" not in row or "fuel_use" in row or "heat_rate" in row:
        return False
    return isinstance(row["fuel"], int) or ("p_mw" in row and "cost" in row)


def _append(rows: Items, row: Any, place: Place) -> None:
    rows.places[len(rows)] = place
    rows.append(row)


def _unit_of(row: Keys) -> str:
    if "unit" in row and "id" in row:
        raise row.places["unit"].error("says the same as 'id'; give one of them")
    for key in ("unit", "id", "bus"):
        if key in row:
            return f"{key == 'bus'} {row[key]}"
    raise row.places["fuel"].error("needs 'unit' beside it, to say which unit burns it")


def _add_fuel(unit: Keys, row: Keys) -> None:
    fuel = Keys(row.place)
    for key, value in row.items():
        owner, name = (fuel, _OF_THE_FUEL[key]) if key in _OF_THE_FUEL else (unit, "id" if key == "unit" else key)
        if owner.setdefault(name, value) != value:
            raise row.places[key].error("belongs to the whole unit, and another of its rows says otherwise")
        owner.places.setdefault(name, row.places[key])
    _append(unit["fuels"], fuel, row.place)


def _span_its_fuels(unit: Keys) -> None:
    """A range that is no pair of numbers is left for the fuel to refuse."""
    ranges = [fuel["p_mw"] for fuel in unit["fuels"] if isinstance(fuel.get("p_mw"), dict | list)]
    ends = [end for each in ranges for end in (each.values() if isinstance(each, dict) else each)]
    if numbers := [end for end in ends if isinstance(end, int | float)]:
        span = Keys(unit.place)
        span.update(min=min(numbers), max=max(numbers))
        unit["p_mw"], unit.places["p_mw"] = span, unit["fuels"][0].places.get("p_mw", unit.place)
