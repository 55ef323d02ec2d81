"""A line now and then in a log, so that a long solve does not look like a hang."""

import os
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from opfstudy.cli.streams import ESCAPED

FIRST_WAIT, LONGEST_WAIT = 5.0, 30.0  # seconds of silence before a line; the wait doubles in between


class Heartbeat:
    def __init__(self, line: Callable[[], str]) -> None:
        self._line, self._last_printed = line, time.monotonic()

    def postpone(self) -> None:
        """Restart the wait, because something else was printed just now."""
        self._last_printed = time.monotonic()

    @contextmanager
    def beating(self) -> Iterator[None]:
        done = threading.Event()
        with _standard_error() as write:
            thread = threading.Thread(target=self._beat, args=(write, done), daemon=True)
            thread.start()
            try:
                yield
            finally:
                done.set()
                thread.join()

    def _beat(self, write: Callable[[str], object], done: threading.Event) -> None:
        wait = FIRST_WAIT
        while not done.wait(self._last_printed + wait - time.monotonic()):
            if time.monotonic() >= self._last_printed + wait:
                with suppress(OSError):
                    write(f"{self._line()}\n")
                self._last_printed = time.monotonic()
                wait = min(2 * wait, LONGEST_WAIT)


@contextmanager
def _standard_error() -> Iterator[Callable[[str], object]]:
    """A writer to standard error that stays open while a solver's interface captures the stream and its descriptor."""
    stream = sys.stderr
    try:
        descriptor = os.dup(stream.fileno())
    except OSError:  # text in memory
        yield stream.write
        return
    try:
        yield lambda text: os.write(descriptor, text.encode(stream.encoding, ESCAPED))
    finally:
        os.close(descriptor)
