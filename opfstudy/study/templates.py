"""The studies that `opfstudy init` writes."""

import re
from pathlib import Path
from typing import NamedTuple

from opfstudy.case.sources import SHIPPED
from opfstudy.errors import InputError, enumerated, suggest
from opfstudy.scenarios.catalogue import SCENARIOS

CONFIGS = SHIPPED / "configs"
_TABLE = re.compile(r"[\w./-]+\.csv")


class Template(NamedTuple):
    text: str
    tables: dict[str, str]  # the text of each table that it reads, by its file's name


def templates() -> dict[str, Path]:
    """The template files by name: those of the scenarios, and those that show a device or a solver."""
    found = {path.stem: path for path in CONFIGS.glob("templates/*.yaml")}
    return dict(sorted((found | {kind: path for each in SCENARIOS for kind, path in each.templates().items()}).items()))


def template(name: str) -> Template:
    """A scenario's template, or a publication's study as `SOURCE/NAME`."""
    scenarios = templates()
    studies = {f"{path.parent.name}/{path.stem}": path for path in sorted(CONFIGS.glob("*/*.yaml"))}
    studies |= {f"templates/{kind}": path for kind, path in scenarios.items()}
    if not (file := scenarios.get(name) or studies.get(name)):
        if "/" in name:
            raise InputError(f"there is no study '{name}'{suggest(name, studies)}")
        hint = suggest(name, scenarios)
        known = hint if hint.endswith("?") else f"; known: {enumerated(scenarios, most=len(scenarios))}"
        raise InputError(f"there is no scenario '{name}'{known}")
    text, tables = file.read_text(encoding="utf-8"), {}
    for written in dict.fromkeys(_TABLE.findall(text)):
        if (table := file.parent / written).is_file():
            text, tables[table.name] = text.replace(written, table.name), table.read_text(encoding="utf-8")
    return Template(text, tables)


def write_template(chosen: Template, path: Path) -> list[Path]:
    """Write a study and its tables, and return the files written. An existing table is kept, for the study to read."""
    write_new(path, chosen.text)
    tables = {path.with_name(name): text for name, text in chosen.tables.items()}
    missing = [table for table in tables if not table.exists()]
    for table in missing:
        write_new(table, tables[table])
    return [path, *missing]


def write_new(path: Path, text: str) -> None:
    try:
        _create(path, text)
    except FileExistsError:
        raise InputError(f"{path}: exists already, and is left as it is; name another with --out") from None
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}") from None


def _create(path: Path, text: str) -> None:
    """Create a new file, and remove it if writing fails, since half a study might still run."""
    file = path.open("x", encoding="utf-8")
    try:
        with file:
            file.write(text)
    except OSError:
        path.unlink()
        raise
