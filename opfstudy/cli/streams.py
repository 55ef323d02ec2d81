"""Standard output and error that never stop a batch, whatever their encoding and wherever they lead."""

import errno
import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout, suppress
from typing import Any, BinaryIO, TextIO

ESCAPED = "backslashreplace"


class GuardedBuffer(io.BufferedIOBase):
    """Passes bytes on. After a failure it keeps the error, and drops the rest."""

    def __init__(self, target: BinaryIO) -> None:
        self._target = target
        self.failure: OSError | None = None

    @property
    def reader_left(self) -> bool:
        """Whether the pipe was closed, as `head` does once it has its lines. Windows calls it an invalid argument."""
        return self.failure is not None and self.failure.errno in (errno.EPIPE, errno.EINVAL)

    def write(self, data: Any) -> int:
        unwritten = bytes(data)
        try:
            while unwritten and not self.failure:  # an unbuffered target may take only a part
                written = self._target.write(unwritten) or 0
                unwritten = unwritten[written:]
                self._target.flush()
        except OSError as error:
            self.failure = error
            with suppress(OSError):  # Python flushes the target once more at exit
                _redirect_to_null(self.fileno(), os.O_WRONLY)
        return len(data)

    def writable(self) -> bool:
        return True

    def fileno(self) -> int:
        return self._target.fileno()

    def isatty(self) -> bool:
        return self._target.isatty()

    def seekable(self) -> bool:
        """With `tell`, this decides whether UTF-16 begins with a byte-order mark."""
        return self._target.seekable()

    def tell(self) -> int:
        return self._target.tell()


@contextmanager
def guarded_streams() -> Iterator[GuardedBuffer]:
    """Guard both streams for a while, and give the buffer of standard output."""
    out, buffer = _guarded(sys.stdout, descriptor=1)
    err, _ = _guarded(sys.stderr, descriptor=2)
    with redirect_stdout(out), redirect_stderr(err):
        yield buffer


def guard_streams() -> None:
    """Guard both streams for the life of a worker."""
    sys.stdout, _ = _guarded(sys.stdout, descriptor=1)
    sys.stderr, _ = _guarded(sys.stderr, descriptor=2)


def printable(text: str, encoding: str) -> str:
    """The text as a guarded stream prints it, for those who must know its width."""
    return text.encode(encoding, ESCAPED).decode(encoding)


def _guarded(stream: TextIO | None, descriptor: int) -> tuple[TextIO, GuardedBuffer]:
    if stream is None:
        # It is closed. The next file to be opened would get its descriptor, and with it all that a solver prints.
        _redirect_to_null(descriptor, os.O_RDONLY)
        buffer, encoding = GuardedBuffer(io.FileIO(descriptor, "w", closefd=False)), "utf-8"
    elif hasattr(stream, "buffer"):
        buffer, encoding = GuardedBuffer(stream.buffer), stream.encoding
    else:  # text in memory, where nothing can fail
        return stream, GuardedBuffer(io.BytesIO())
    text_stream = io.TextIOWrapper(buffer, encoding, errors=ESCAPED, write_through=True)  # type: ignore[type-var]
    return text_stream, buffer


def _redirect_to_null(descriptor: int, mode: int) -> None:
    nowhere = os.open(os.devnull, mode)
    if nowhere != descriptor:
        os.dup2(nowhere, descriptor)
        os.close(nowhere)
    os.set_inheritable(descriptor, True)
