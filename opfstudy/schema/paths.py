"""Keys of a study by their dotted paths, as `sweep` and `--set` name them."""

import re
from contextlib import suppress
from copy import copy
from typing import Any

from opfstudy.errors import InputError
from opfstudy.schema.document import Items, Keys, Place, scalar
from opfstudy.schema.section import kinds_of_rows, sections, sections_in, with_tables_read

_STEP = re.compile(r"(?P<key>[^.\[\]=\s]+)(?:\[(?:(?P<row>\d+)|(?P<name>\w+)=(?P<value>[^\]]+))\])?(?:\.(?=.)|$)")


def duplicate(value: Any) -> Any:
    """A copy that can be changed, and validated, without touching the original."""
    if not isinstance(value, Keys | Items):
        return value
    copied = copy(value)
    copied.places = dict(value.places)
    for key, item in value.items() if isinstance(value, Keys) else enumerate(value):
        copied[key] = duplicate(item)  # type: ignore[index]
    return copied


def assign(keys: Keys, path: str, value: Any, place: Place) -> None:
    """Set one key. `rows[2]` is the second row, and `rows[bus=5]` the row with that key, which is added if need be."""
    step = _STEP.match(path)
    if not step or step["key"].isdecimal():
        raise place.error("is not the path of a key, like demand.scale, generators[2].p_mw or generators[bus=5].p_mw")
    key, subpath = step["key"], path[step.end() :]
    holder: Any = keys
    slot: Any = key
    if step["row"] or step["name"]:
        holder = _rows(keys, key, place, by_name=bool(step["name"]))
        slot = _row(holder, step, place)
    if not subpath:
        holder[slot], holder.places[slot] = duplicate(value), place
        return
    if holder is keys and key not in keys:
        keys[key], keys.places[key] = Keys(place), place
    if not isinstance(holder[slot], Keys):
        holder[slot] = _as_mapping(holder[slot], key, holder.places[slot], place)
    assign(holder[slot], subpath, value, place)


def _rows(keys: Keys, key: str, place: Place, by_name: bool) -> Items:
    if key not in keys:
        keys[key], keys.places[key] = Items(), place
    if (by_name or not isinstance(keys[key], Items)) and (kinds_of_rows(key) or isinstance(keys[key], str)):
        keys[key] = with_tables_read(key, keys[key], keys.places[key])
    if not isinstance(keys[key], Items):
        raise place.error(f"'{key}' is not a list")
    return keys[key]


def _row(rows: Items, step: re.Match[str], place: Place) -> int:
    if step["row"]:
        if not 1 <= int(step["row"]) <= len(rows):
            raise place.error(f"'{step['key']}' has {len(rows)} rows in this file, counted from 1")
        return int(step["row"]) - 1
    name, wanted = step["name"], step["value"].strip()

    def spelled(value: Any) -> str:
        return "-".join(map(str, value)) if isinstance(value, list) else str(value)

    found = [n for n, row in enumerate(rows) if isinstance(row, Keys) and name in row and spelled(row[name]) == wanted]
    if len(found) > 1:
        raise place.error(f"{len(found)} rows have {name} {wanted}; choose one by its number")
    if not found:
        rows.places[len(rows)] = place
        rows.append(Keys(place))
        rows[-1][name], rows[-1].places[name] = scalar(wanted), place
    return found[0] if found else len(rows) - 1


def _as_mapping(value: Any, key: str, value_place: Place, place: Place) -> Keys:
    """The mapping that a bare value or a range stands for."""
    fields = (section.model_fields[key] for section in sections() if key in section.model_fields)
    for kind in (kind for field in fields for kind in sections_in(field.annotation)):
        with suppress(InputError):
            keys = kind.spelled_out(value, value_place)
            keys.places = dict.fromkeys(keys, value_place)
            return keys
    raise place.error(f"'{key}' holds no keys; for one of its rows, write {key}[1] or {key}[bus=5]")
