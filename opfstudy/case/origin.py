"""The user's own network that a study builds on, for an export to be written into."""

import hashlib
import pickle
from pathlib import Path
from typing import Any, NamedTuple

from opfstudy.case.file import CaseFile, read_case
from opfstudy.case.formats import OWN_FORMAT, OriginFormat, file_of
from opfstudy.case.sources import built_in_cases, pglib_file
from opfstudy.readers.matpower.case import case_fields
from opfstudy.readers.pandapower.sources import named_net
from opfstudy.readers.text import read_bytes, read_text
from opfstudy.schema.document import Place
from opfstudy.schema.mappings import is_net


class Origin(NamedTuple):
    """The user's own case file or net, as plain data, so that a worker needs no access to the file."""

    format: OriginFormat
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
    if is_net(place.held) or source in ("pandapower", "simbench"):
        from pandapower import to_json  # it is slow to import

        return Origin("json", to_json(place.held if is_net(place.held) else named_net(source, case_name.strip())))
    if source == "pglib":
        return _of_matpower(pglib_file(case_name.strip(), place))
    if name in (cases := built_in_cases()):
        return origin_of(read_case(cases[name]))
    if source == "pglib-uc" or not (found := file_of(name, place)):
        return None
    case_format, path = found
    if case_format.origin == "matpower":
        return _of_matpower(path)
    if case_format.origin:
        return Origin(case_format.origin, read_text(path) if case_format.origin == "json" else read_bytes(path))
    return origin_of(read_case(path)) if case_format is OWN_FORMAT else None


def _of_matpower(path: Path) -> Origin:
    return Origin(
        "matpower", case_fields(path), script="" if path.suffix.lower() == ".mat" else read_text(path)[:20_000]
    )
