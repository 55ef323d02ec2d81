"""The commented studies that `opfstudy init` writes."""

from pathlib import Path

from opfstudy.errors import InputError, suggest
from opfstudy.study.sources import SHIPPED


def template(scenario: str) -> str:
    files = {path.stem: path for path in sorted((SHIPPED / "configs" / "templates").glob("*.yaml"))}
    if scenario not in files:
        raise InputError(f"there is no scenario '{scenario}'{suggest(scenario, files)}")
    return files[scenario].read_text(encoding="utf-8")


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
