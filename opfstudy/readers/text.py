"""The one place where a file becomes text."""

import codecs
from pathlib import Path

from opfstudy.errors import InputError


def read_text(path: Path) -> str:
    """A file's text with plain line ends: UTF-8, UTF-16 with a byte-order mark, or else Windows-1252."""
    try:
        raw = path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None
    marked = raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        text = raw.decode("utf-16" if marked else "utf-8-sig")
    except UnicodeDecodeError:
        text = raw.decode("cp1252", errors="replace")
    if "\0" in text:
        raise InputError(f"{path}: is not a text file in UTF-8, or in UTF-16 with a byte-order mark")
    return text.replace("\r\n", "\n").replace("\r", "\n")
