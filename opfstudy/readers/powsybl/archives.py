"""The XML files of a zip, of the zips in it, or of a folder. Nothing is unpacked to disk."""

import io
import zipfile
import zlib
from collections.abc import Iterator
from lzma import LZMAError
from pathlib import Path
from typing import NamedTuple

from opfstudy.errors import InputError
from opfstudy.readers.text import read_bytes

MOST_UNPACKED_BYTES = 2_000_000_000
MOST_MEMBERS = 2000
MOST_NESTED_ZIPS = 3
_SUFFIXES = (".xml", ".zip")
_BOUNDED_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)  # the others are unpacked with no limit on a piece
_DAMAGE = (zipfile.BadZipFile, zlib.error, LZMAError, EOFError, OSError, ValueError, NotImplementedError, OverflowError)


class XmlFile(NamedTuple):
    place: str  # its path, through any archives
    content: bytes


def files_in(folder: Path) -> list[Path]:
    """The XML files and zips that stand directly in a folder."""
    try:
        found = (path for path in folder.iterdir() if _is_wanted(path.name) and path.is_file())
        return sorted(found)
    except OSError as error:
        raise InputError(f"{folder}: cannot be read: {error.strerror}") from None


def xml_files(path: Path) -> Iterator[XmlFile]:
    unpacking = _Unpacking()
    for file in files_in(path) if path.is_dir() else [path]:
        unpacking.count(str(path), members=1)
        content = read_bytes(file, MOST_UNPACKED_BYTES)
        unpacking.count(str(file), size=len(content))
        yield from unpacking.opened(str(file), content, depth=0)


def _is_wanted(name: str) -> bool:
    """macOS adds a hidden twin of each file to an archive."""
    return name.lower().endswith(_SUFFIXES) and not name.rpartition("/")[2].startswith(".")


class _Unpacking:
    """The limits hold for all files and archives of a case together."""

    def __init__(self) -> None:
        self._members = self._size = 0

    def count(self, place: str, members: int = 0, size: int = 0) -> None:
        self._members += members
        self._size += size
        if self._members > MOST_MEMBERS:
            raise InputError(f"{place}: the case has more than the limit of {MOST_MEMBERS} files")
        if self._size > MOST_UNPACKED_BYTES:
            raise InputError(f"{place}: the case unpacks to more than the limit of {MOST_UNPACKED_BYTES / 1e6:g} MB")

    def opened(self, place: str, content: bytes, depth: int) -> Iterator[XmlFile]:
        if not place.lower().endswith(".zip"):
            yield XmlFile(place, content)
            return
        if depth == MOST_NESTED_ZIPS:
            raise InputError(f"{place}: zips stand in each other more than {MOST_NESTED_ZIPS} deep")
        try:
            archive = zipfile.ZipFile(io.BytesIO(content))
        except _DAMAGE as error:
            raise InputError(f"{place}: is no zip, or is damaged: {error}") from None
        self.count(place, members=len(archive.infolist()))
        members = sorted((each for each in archive.infolist() if _is_wanted(each.filename)), key=lambda m: m.filename)
        self.count(place, size=sum(member.file_size for member in members))
        for member in members:
            inner = f"{place}/{member.filename}"
            yield from self.opened(inner, _unpacked(inner, archive, member), depth + 1)


def _unpacked(place: str, archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    """No more is read than the size that the archive states, which has been counted."""
    if member.flag_bits & 1:
        raise InputError(f"{place}: is encrypted; unpack the archive, and name its folder")
    if member.compress_type not in _BOUNDED_METHODS:
        raise InputError(f"{place}: is not compressed with Deflate; unpack the archive, and name its folder")
    try:
        with archive.open(member) as file:
            return file.read(member.file_size + 1)
    except _DAMAGE as error:
        raise InputError(f"{place}: is damaged: {error}") from None
