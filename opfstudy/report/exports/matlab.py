"""A case as the text of a MATLAB function."""

import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np

_NAME = re.compile(r"[A-Za-z]\w*", re.ASCII)


def as_function(name: str, comments: Iterable[str], fields: Mapping[str, Any]) -> str:
    return "\n".join([f"function mpc = {name}", *comments, *_assignments("mpc", fields)]) + "\n"


def _assignments(struct: str, fields: Mapping[str, Any]) -> Iterator[str]:
    for name, value in fields.items():
        if not _NAME.fullmatch(name):  # MATLAB itself could not have written it
            continue
        if isinstance(value, dict):
            yield from _assignments(f"{struct}.{name}", value)
        else:
            yield f"{struct}.{name} = {_spelled(value)};"


def _spelled(value: Any) -> str:
    if isinstance(value, str):
        return "'" + " ".join(value.splitlines()).replace("'", "''") + "'"
    if isinstance(value, dict):
        return f"struct({', '.join(f'{_spelled(name)}, {{{_spelled(item)}}}' for name, item in value.items())})"
    if isinstance(value, float | int):
        return f"{value:z.15g}".replace("inf", "Inf").replace("nan", "NaN")
    if not isinstance(value, np.ndarray):
        return "[]"
    opening, closing = "{}" if value.dtype == object else "[]"
    if value.size == 1 and value.dtype != object:
        return _spelled(value.item())
    rows = ("\t" + "\t".join(map(_spelled, row)) + ";" for row in value.tolist())
    return "\n".join([opening, *rows, closing]) if value.size else opening + closing
