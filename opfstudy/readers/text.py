"""The one place where a file becomes bytes or text."""

import codecs
from pathlib import Path

from opfstudy.errors import InputError

MOST_BYTES = 200_000_000
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def read_bytes(path: Path, most: int = MOST_BYTES) -> bytes:
    try:
        with path.open("rb") as file:
            is_too_large = path.stat().st_size > most
            raw = b"" if is_too_large else file.read(most + 1)
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None
    if is_too_large or len(raw) > most:
        raise InputError(f"{path}: is larger than the limit of {most // 1_000_000} MB for this kind of file")
    return raw


def read_text(path: Path, most: int = MOST_BYTES) -> str:
    """A file's text with plain line ends: UTF-8, UTF-16 or UTF-32, or else Windows-1252."""
    raw = read_bytes(path, most)
    try:
        text = raw.decode(_encoding(raw))
    except UnicodeDecodeError:
        text = raw.removeprefix(codecs.BOM_UTF8).decode("cp1252", errors="replace")
    if "\0" in text:
        raise InputError(f"{path}: is not a text file")
    text = text.lstrip("\ufeff").removesuffix("\x1a")  # a byte-order mark, and DOS's mark for the end of a file
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _encoding(raw: bytes) -> str:
    """Detect the encoding. With no byte-order mark, UTF-16 shows in the zero beside each of the first letters."""
    for mark, name in _BYTE_ORDER_MARKS.items():
        if raw.startswith(mark):
            return name
    if len(raw) > 3 and raw[0] == raw[2] == 0:
        return "utf-16-be"
    if len(raw) > 3 and raw[1] == raw[3] == 0:
        return "utf-16-le"
    return "utf-8"
