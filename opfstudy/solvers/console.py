"""Keeps a solver's output off standard output, and stops it cleanly on Ctrl-C."""

import ctypes
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path


@contextmanager
def kept_off_stdout(echo: bool) -> Iterator[None]:
    """What a library prints past Python goes to standard error if `echo`, and otherwise nowhere."""
    with suppress(OSError, ValueError, AttributeError):
        sys.stdout.flush()
    try:
        saved = os.dup(1)
    except OSError:  # it is closed
        yield
        return
    try:
        with Path(os.devnull).open("w") as nowhere, suppress(OSError):
            os.dup2(nowhere.fileno(), 1)
            if echo:
                os.dup2(2, 1)
        yield
    finally:
        if os.name == "posix":
            ctypes.CDLL(None).fflush(None)  # C keeps its own buffer
        os.dup2(saved, 1)
        os.close(saved)


@contextmanager
def ctrl_c_stops(stop: Callable[[], object]) -> Iterator[None]:
    """Ctrl-C asks the solver to stop, and `KeyboardInterrupt` is raised once it has.

    Raised at once, it would pass through the solver's callbacks, which swallow it or abort the process.
    """
    has_default_handler = signal.getsignal(signal.SIGINT) is signal.default_int_handler
    if not has_default_handler or threading.current_thread() is not threading.main_thread():
        yield
        return
    presses = []

    def pressed(number: int, _: object) -> None:
        presses.append(number)
        stop()

    signal.signal(signal.SIGINT, pressed)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
        if presses:
            raise KeyboardInterrupt


def cancel_highs(interface: object) -> None:
    """Interrupt HiGHS directly. Pyomo's interfaces to HiGHS offer no way to stop it."""
    if highs := getattr(interface, "_solver_model", None):
        highs.cancelSolve()
