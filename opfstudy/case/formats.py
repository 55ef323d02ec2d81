"""The formats of case files. Reading, exports and messages all go by this one list."""

from collections.abc import Callable
from pathlib import Path
from typing import Literal, NamedTuple

from opfstudy.features.catalogue import functions
from opfstudy.features.commitment.pglib import is_pglib_uc, read_pglib_uc
from opfstudy.grid.network import Network
from opfstudy.readers.cdf.cards import is_cdf
from opfstudy.readers.cdf.network import read_cdf
from opfstudy.readers.matpower.case import read_matpower
from opfstudy.readers.pandapower.sources import ReadOptions, read_pandapower_excel, read_pandapower_json
from opfstudy.readers.powsybl.cgmes import is_cgmes, read_cgmes
from opfstudy.readers.powsybl.ucte import read_ucte
from opfstudy.readers.psse.network import read_psse
from opfstudy.readers.pypsa.folder import is_pypsa_folder
from opfstudy.readers.pypsa.network import read_pypsa
from opfstudy.schema.document import Place
from opfstudy.schema.section import existing_file

OriginFormat = Literal["json", "xlsx", "matpower"]
FOLDER = "/"


class CaseFormat(NamedTuple):
    title: str
    suffixes: tuple[str, ...]  # `FOLDER` stands for a folder
    read: Callable[[Path, ReadOptions], Network | Path]  # a case file of our own stays a path
    recognises: Callable[[Path], bool] | None = None  # by its content, where a suffix does not tell
    origin: OriginFormat | None = None  # an export is written into the user's own file


def open_matpower(path: Path) -> Network:
    return read_matpower(path, extensions=functions("matpower", "from_matpower"))


def open_psse(path: Path) -> Network:
    return read_psse(path, extensions=functions("psse", "from_psse"))


def open_cgmes(path: Path) -> Network:
    return read_cgmes(path, extensions=functions("cgmes", "from_cgmes"))


def open_pypsa(path: Path, options: ReadOptions) -> Network:
    return read_pypsa(path, options.periods, extensions=functions("pypsa", "from_pypsa"))


OWN_FORMAT = CaseFormat("opfstudy", (".yaml", ".yml"), lambda path, _: path)
FORMATS = (
    CaseFormat("MATPOWER", (".m", ".mat"), lambda path, _: open_matpower(path), origin="matpower"),
    CaseFormat("PSS/E", (".raw", ".rawx"), lambda path, _: open_psse(path)),
    CaseFormat("PGLib-UC", (".json",), lambda path, options: read_pglib_uc(path, options.periods), is_pglib_uc),
    CaseFormat("pandapower", (".json",), read_pandapower_json, origin="json"),
    CaseFormat("pandapower", (".xlsx",), read_pandapower_excel, origin="xlsx"),
    CaseFormat("IEEE CDF", (".cdf", ".cf"), lambda path, _: read_cdf(path)),
    CaseFormat("IEEE CDF", (".txt",), lambda path, _: read_cdf(path), is_cdf),
    CaseFormat("UCTE", (".uct", ".ucte"), lambda path, _: read_ucte(path)),
    CaseFormat("CGMES", (".zip", FOLDER), lambda path, _: open_cgmes(path), is_cgmes),
    CaseFormat("PyPSA", (".nc",), open_pypsa),
    CaseFormat("PyPSA", (FOLDER,), open_pypsa, is_pypsa_folder),
    OWN_FORMAT,
)

_REFUSED = {
    ".xml": "a CGMES set has several files; name their folder or their zip",
    **dict.fromkeys(
        (".p", ".pkl", ".pickle"), "a pickle can run code when it is read; save the net with `pandapower.to_json`"
    ),
    ".sav": "let PSS/E save the case as a .raw file, of a version from 29 to 35",
}


def file_of(name: str, place: Place) -> tuple[CaseFormat, Path] | None:
    """The format and the path of the file or the folder that a case's name stands for, if it stands for one."""
    if (suffix := Path(name).suffix.lower()) in _REFUSED:
        raise place.error(f"{name} is not read: {_REFUSED[suffix]}")
    if own := [each for each in FORMATS if suffix in each.suffixes]:
        path = existing_file(name, place)
    elif folder := _folder(name, place):
        own, path = [each for each in FORMATS if FOLDER in each.suffixes], folder
    else:
        return None
    for each in own:
        if each.recognises is None or each.recognises(path):
            return each, path
    if path.is_dir():
        return None
    raise place.error(f"{name} is no case of {' or '.join(dict.fromkeys(each.title for each in own))}")


def _folder(name: str, place: Place) -> Path | None:
    try:
        path = place.file.parent / Path(name).expanduser()
        return path if path.is_dir() else None
    except (OSError, RuntimeError, ValueError):
        return None


def listed_formats() -> str:
    """For messages and the manual."""
    suffixes: dict[str, list[str]] = {}
    for each in FORMATS:
        suffixes.setdefault(each.title, []).extend("a folder" if own == FOLDER else own for own in each.suffixes)
    return "a file of " + ", ".join(f"{title} ({', '.join(own)})" for title, own in suffixes.items())
