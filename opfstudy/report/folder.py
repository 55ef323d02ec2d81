"""Result folders: written whole or not at all, and never at the cost of someone else's files.

A folder is filled under a hidden name and then renamed into place. Its manifest lists what opfstudy wrote,
and only those files are ever deleted.
"""

import json
import os
import re
import shutil
import tempfile
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO
from uuid import uuid4

from opfstudy.errors import InputError
from opfstudy.results.folders import MANIFEST

Content = str | bytes | Callable[[BinaryIO], None]
"""What a file holds, or else the function that writes it."""

_SURROGATES = re.compile("[\ud800-\udfff]+")


def require_room(folder: Path) -> None:
    with reported(folder):
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()


def require_writable(folder: Path, source: Path | None = None) -> None:
    """Find out before solving whether the results of this source file can go here."""
    require_room(folder.parent)
    with reported(folder):
        if folder.exists() and not (folder / MANIFEST).exists() and any(folder.iterdir()):
            raise InputError(f"{folder}: holds files that opfstudy did not write; choose another --out")
        owner = (folder.resolve() / str(_manifest(folder).get("source"))).resolve()
        if source and owner.is_file() and not (source.exists() and owner.samefile(source)):
            raise InputError(f"{folder}: holds the results of {owner}; rename {source}, or choose another --out")


def publish(folder: Path, files: Mapping[str, Content], solved: bool, source: Path | None = None) -> Path:
    """Write the files, and return their folder. A failure does not replace solved results: it goes to NAME.failed."""
    failed_folder = folder.with_name(f"{folder.name}.failed")
    target = failed_folder if not solved and _manifest(folder).get("solved") else folder
    with reported(target):
        manifest_fields = {"solved": solved, "source": _path_from(target, source) if source else None}
        _replace(target.resolve(), files, manifest_fields)
        if solved and _manifest(failed_folder).get("solved") is False:
            _remove_ours(failed_folder)
    return target


def publish_file(path: Path, content: str | bytes) -> Path:
    """Replace a single file, in one step. A device or a pipe is written to, and a link is followed."""
    with reported(path):
        if path.exists() and not path.is_file():
            path.write_bytes(_encoded(content))
            return path
        target = path.resolve()
        fresh = _hidden_beside(target, "new")
        try:
            fresh.write_bytes(_encoded(content))
            fresh.replace(target)
        finally:
            fresh.unlink(missing_ok=True)
    return path


def legible(text: str) -> str:
    """Text that UTF-8 can hold. Python keeps the bytes of a file name that it cannot decode as lone surrogates."""
    return text if text.isascii() else _SURROGATES.sub(_decoded, text)


def _decoded(surrogates: re.Match[str]) -> str:
    try:
        return surrogates[0].encode(errors="surrogateescape").decode(errors="replace")
    except UnicodeEncodeError:  # they stand for no bytes
        return "\N{REPLACEMENT CHARACTER}"


def _encoded(content: str | bytes) -> bytes:
    return legible(content).encode() if isinstance(content, str) else content


def _path_from(folder: Path, source: Path) -> str:
    """The path from the folder to the source. It is relative if possible, so that a project can be moved whole."""
    try:
        return os.path.relpath(source.resolve(), folder.resolve())
    except ValueError:  # on another drive
        return str(source.resolve())


def _hidden_beside(path: Path, role: str) -> Path:
    return path.with_name(f".{path.name}.{role}-{uuid4().hex[:8]}")


def _replace(folder: Path, files: Mapping[str, Content], manifest_fields: Mapping[str, object]) -> None:
    fresh = _hidden_beside(folder, "new")
    former = _hidden_beside(folder, "old")
    manifest = json.dumps({**manifest_fields, "files": sorted(files)}, indent=2)
    try:
        for name, content in {**files, MANIFEST: manifest}.items():
            (fresh / name).parent.mkdir(parents=True, exist_ok=True)
            _write(fresh / name, content)
        if folder.exists():
            folder.rename(former)
        fresh.rename(folder)
    except BaseException:
        if former.exists() and not folder.exists():
            former.rename(folder)
        shutil.rmtree(fresh, ignore_errors=True)
        raise
    if former.exists():
        try:
            _remove_ours(former)
            _move_user_files(former, folder)
        except OSError as error:
            raise InputError(
                f"{folder}: is written, but files it held are left in {former}: {error.strerror}"
            ) from None


def _write(path: Path, content: Content) -> None:
    if callable(content):
        with path.open("wb") as file:
            content(file)
    else:
        path.write_bytes(_encoded(content))


def _manifest(folder: Path) -> dict:
    try:
        manifest = json.loads((folder / MANIFEST).read_bytes())
    except (OSError, ValueError):
        return {}
    return manifest if isinstance(manifest, dict) else {}


def _remove_ours(folder: Path) -> None:
    ours = {*_manifest(folder).get("files", []), MANIFEST}
    for path in list(folder.rglob("*")):
        if path.relative_to(folder).as_posix() in ours and not path.is_dir():
            path.unlink()
    subfolders = {parent for name in ours for parent in Path(name).parents}
    for name in sorted(subfolders, reverse=True):  # each before its parent
        if not name.is_absolute() and ".." not in name.parts:
            with suppress(OSError):  # not empty
                (folder / name).rmdir()


def _move_user_files(source: Path, target: Path) -> None:
    """Carry a user's own files over. One that has the name of a result gets `.kept` added."""
    if not source.exists():
        return
    for path in list(source.iterdir()):
        destination = target / path.name
        if path.is_dir() and not path.is_symlink() and destination.is_dir():
            _move_user_files(path, destination)
            continue
        while destination.exists():
            destination = destination.with_name(f"{destination.name}.kept")
        path.rename(destination)
    source.rmdir()


@contextmanager
def reported(folder: Path) -> Iterator[None]:
    """Turn a failure to write into an `InputError` that names the folder."""
    try:
        yield
    except OSError as error:
        raise InputError(f"{folder}: results cannot be written here: {error.strerror}") from None
