"""The fields of a case among the variables of a .mat file."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import cast

import numpy as np

from opfstudy.errors import InputError, enumerated
from opfstudy.readers.matpower.matlab.binary import HEADER_BYTES, binary_variables
from opfstudy.readers.matpower.matlab.fields import Cells, Field, Value
from opfstudy.readers.matpower.matlab.octave import octave_variables
from opfstudy.readers.text import read_bytes, read_text

_SAVE_AGAIN = "load it in MATLAB or Octave, and save it again with save('case.mat', 'mpc', '-v7')"
_OTHER_FORMATS = {
    b"MATLAB 7.3": "is a MAT-file of version 7.3, which is HDF5",
    b"\x89HDF": "is an HDF5 file",
    b"Octave-1-": "is in Octave's own binary format",
    b"\x1f\x8b": "is compressed with gzip",
}


def read_saved_fields(path: Path) -> dict[str, Field]:
    """The case is the struct `mpc`, or else the one struct with buses. In version 1 it is the variables themselves."""
    variables = _variables(path)
    cases = {name: value for name, value in variables.items() if isinstance(value, dict) and "bus" in value}
    if "mpc" in cases or len(cases) == 1:
        name = "mpc" if "mpc" in cases else next(iter(cases))
        return {each.name.removeprefix(f"{name}."): each for each in _fields(path, f"{name}.", cases[name])}
    if cases:
        raise InputError(f"{path}: holds several cases ({enumerated(cases)}); save one by itself, or call it mpc")
    if "bus" not in variables:
        found = f"its variables are {enumerated(variables)}" if variables else "it has no variables"
        raise InputError(f"{path}: holds no MATPOWER case, which is a struct with bus, gen and branch; {found}")
    return {each.name: each for each in _fields(path, "", variables)}


def _variables(path: Path) -> dict[str, Value]:
    raw = read_bytes(path)
    for start, what in _OTHER_FORMATS.items():
        if raw.startswith(start):
            raise InputError(f"{path}: {what}, and that is not read; {_SAVE_AGAIN}")
    if raw[HEADER_BYTES - 4 : HEADER_BYTES] in (b"\x00\x01IM", b"\x01\x00MI"):
        try:
            return binary_variables(raw)
        except ValueError as error:
            raise InputError(f"{path}: is a MAT-file that cannot be read: {error}") from None
    if re.search(rb"[#%] name: ", raw[:10_000].replace(b"\0", b"")):
        return octave_variables(path, read_text(path))
    raise InputError(f"{path}: is neither a MAT-file of version 6 or 7 nor Octave's text; {_SAVE_AGAIN}")


def _fields(path: Path, prefix: str, struct: dict[str, Value]) -> Iterator[Field]:
    for key, value in struct.items():
        name = prefix + key
        if isinstance(value, dict):
            yield from _fields(path, f"{name}.", value)
        elif isinstance(value, str):
            yield Field(path, name, texts=[value], other=value)
        elif not isinstance(value, np.ndarray):
            yield Field(path, name, other=value)
        elif value.dtype == object:
            yield Field(path, name, texts=_texts(cast(Cells, value)), other=cast(Cells, value))
        else:
            yield Field(path, name, numbers=value.astype(float))


def _texts(cells: Cells) -> list[str]:
    """A cell that was never filled is an empty matrix, and counts as an empty text."""
    filled = ("" if isinstance(cell, np.ndarray) and cell.size == 0 else cell for cell in cells.ravel().tolist())
    return [cell for cell in filled if isinstance(cell, str)]
