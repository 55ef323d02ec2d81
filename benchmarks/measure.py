"""Whole processes, timed on one thread."""

import os
import subprocess
import tempfile
import threading
import time
from typing import NamedTuple

ONE_THREAD = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS", "RAYON_NUM_THREADS"), "1")


class Measured(NamedTuple):
    seconds: float
    megabytes: float  # the peak of the largest process
    output: str


def measure(command, most_seconds=600):
    with tempfile.TemporaryFile("w+") as output:
        began = time.perf_counter()
        process = subprocess.Popen(
            list(map(str, command)), stdout=output, stderr=subprocess.DEVNULL, env=os.environ | ONE_THREAD
        )
        timer = threading.Timer(most_seconds, process.kill)
        timer.start()
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = status
        timer.cancel()
        seconds = time.perf_counter() - began
        output.seek(0)
        return Measured(seconds, megabytes=usage.ru_maxrss / 1024, output=output.read())


def row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def header(*cells, text=1):
    """The first `text` columns are words, and the others figures."""
    print()
    row(*cells)
    print("|" + "---|" * text + "--:|" * (len(cells) - text))
