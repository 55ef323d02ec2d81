"""The commented studies that `opfstudy init` writes."""

from pathlib import Path

from opfstudy.errors import InputError, suggest
from opfstudy.study.sources import SHIPPED

TEMPLATES = SHIPPED / "configs" / "templates"


def template(scenario: str) -> str:
    files = {path.stem: path for path in sorted(TEMPLATES.glob("*.yaml"))}
    if scenario not in files:
        raise InputError(f"there is no scenario '{scenario}'{suggest(scenario, files)}")
    return files[scenario].read_text(encoding="utf-8")


def tables_of(scenario: str) -> dict[str, str]:
    """The text of each table that the template reads, by its file's name."""
    return {path.name: path.read_text(encoding="utf-8") for path in TEMPLATES.glob(f"{scenario}.csv")}


def write_template(scenario: str, path: Path) -> list[Path]:
    """Returns the files that it wrote. A table that is there already stays as it is, for the new study to read."""
    write_new(path, template(scenario))
    tables = {path.with_name(name): text for name, text in tables_of(scenario).items()}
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
    """Half a study might still run, so none is left behind."""
    file = path.open("x", encoding="utf-8")
    try:
        with file:
            file.write(text)
    except OSError:
        path.unlink()
        raise
