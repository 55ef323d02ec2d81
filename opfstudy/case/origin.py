"""The user's own network that a study builds on, for an export to be written into."""

import hashlib
import pickle
from pathlib import Path
from typing import Any, Literal, NamedTuple

from opfstudy.case.file import CaseFile, read_case
from opfstudy.case.sources import built_in_cases, pglib_file
from opfstudy.features.commitment.pglib import is_pglib_uc
from opfstudy.readers.matpower.case import case_fields
from opfstudy.readers.pandapower.sources import named_net
from opfstudy.readers.text import read_bytes, read_text
from opfstudy.schema.document import Place
from opfstudy.schema.mappings import is_net
from opfstudy.schema.section import existing_file


class Origin(NamedTuple):
    """The user's own case file or net, as plain data, so that a worker needs no access to the file."""

    format: Literal["json", "xlsx", "matpower"]
    content: Any  # the text, the bytes, or the fields of the case
    script: str = ""  # of a .m file, for its opening comment
    has_horizon: bool = False  # and so follows the net's profiles

    @property
    def digest(self) -> str:
        return hashlib.sha256(pickle.dumps(self)).hexdigest()


def origin_of(file: CaseFile) -> Origin | None:
    """The user's network behind a case file.

    It is None for a case that is written out, renumbered, or joined from several, and for the other formats.
    """
    if not file.case or file.number_from is not None or file.given("from_results"):
        return None
    origin = _opened(file.case, file.place("case"))
    return origin._replace(has_horizon=True) if origin and file.given("horizon") else origin


def _opened(name: str, place: Place) -> Origin | None:
    source, _, case_name = name.partition(":")
    suffix = Path(name).suffix.lower()
    if is_net(place.held) or source in ("pandapower", "simbench"):
        from pandapower import to_json  # it is slow to import

        return Origin("json", to_json(place.held if is_net(place.held) else named_net(source, case_name.strip())))
    if source == "pglib" or suffix in (".m", ".mat"):
        path = pglib_file(case_name.strip(), place) if source == "pglib" else existing_file(name, place)
        return Origin("matpower", case_fields(path), script="" if suffix == ".mat" else read_text(path)[:20_000])
    if source == "pglib-uc":
        return None
    if suffix == ".json":
        path = existing_file(name, place)
        return None if is_pglib_uc(path) else Origin("json", read_text(path))
    if suffix == ".xlsx":
        return Origin("xlsx", read_bytes(existing_file(name, place)))
    if suffix in (".yaml", ".yml"):
        return origin_of(read_case(existing_file(name, place)))
    return origin_of(read_case(built_in_cases()[name])) if name in built_in_cases() else None
