"""Settings for a process that is ours alone. The Python interface leaves its caller's process as it is."""

import atexit
import gc
import logging
import multiprocessing
import os
import sys
import threading
from importlib import import_module


def prepare_process() -> None:
    # Threads do not speed up matrices this sparse, and they make results depend on the machine.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Imports and models make millions of lasting objects, which the collector would scan again and again.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)  # and once more at exit, for seconds after a large study
    # matplotlib warns on import when it cannot keep its list of fonts, which only costs time.
    logging.getLogger("matplotlib").setLevel(logging.ERROR)
    # Pyomo answers any import of SciPy or matplotlib by importing scipy.stats and pyplot, which takes
    # over a second. Without its hook it still does so, but only once it needs them.
    import_module("numpy")
    _import_pyomo_with_a_private_lock()
    sys.meta_path[:] = [hook for hook in sys.meta_path if type(hook).__name__ != "DeferredImportCallbackFinder"]


def _import_pyomo_with_a_private_lock() -> None:
    """Import Pyomo with a lock between threads, in place of the lock between processes that it makes.

    A worker that is killed would leak that semaphore, or leave it locked for all the workers that share it.
    """
    between_processes = multiprocessing.Lock
    multiprocessing.Lock = threading.Lock  # type: ignore[assignment]
    try:
        import_module("pyomo.common.dependencies")
    finally:
        multiprocessing.Lock = between_processes
