"""Where work is done: in this process, in others on this machine, or on a Dask cluster."""

import multiprocessing
import os
import signal
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import (
    FIRST_COMPLETED,
    BrokenExecutor,
    CancelledError,
    Executor,
    Future,
    ProcessPoolExecutor,
    wait,
)
from contextlib import contextmanager, suppress
from functools import partial
from importlib import import_module
from itertools import islice
from typing import Any, NamedTuple

from opfstudy.errors import InputError

WORKER = "opfstudy.batch.worker"


class Call(NamedTuple):
    """A function call with a callback. `then` gets the result or the exception, and gives the calls that follow."""

    function: Callable[..., Any]
    arguments: tuple[Any, ...]
    then: Callable[[Any], Iterable["Call"]]
    here: bool = False  # in this process, whatever the pool


class Pool:
    """Runs calls. This base class runs them one by one in this process."""

    width = 0  # how many calls may be under way elsewhere

    def run(self, calls: Iterable[Call]) -> None:
        """Run the calls and their follow-ups. They are drawn only as there is room, so there may be any number."""
        new_calls = iter(calls)
        follow_ups: deque[Call] = deque()
        pending: dict[Future, Call] = {}
        while True:
            call = None
            if len(pending) < max(self.width, 1):
                call = follow_ups.popleft() if follow_ups else next(new_calls, None)
            if call is None:
                if not pending:
                    return
                for completed, result in self._completed(pending):
                    follow_ups += completed.then(result)
            elif call.here or self.width == 0:
                follow_ups += call.then(_attempted(call))
            else:
                pending[self._submit(call)] = call

    def map(self, function: Callable[[Any], Any], items: Iterable[Any]) -> Iterator[Any]:
        """The results in order. Items are taken in chunks, so a caller that stops early wastes at most one chunk."""
        waiting = iter(items)
        chunk_size = max(4 * self.width, 1)
        while chunk := list(islice(waiting, chunk_size)):
            results: dict[int, Any] = {}
            self.run(Call(function, (item,), partial(_keep_result, results, n)) for n, item in enumerate(chunk))
            for _, result in sorted(results.items()):
                if isinstance(result, Exception):
                    raise result
                yield result

    def stream(self, function: Callable[[Any], Any], items: Iterable[Any], take: Callable[[Any], object]) -> None:
        """Hand the results to `take` in order, while later items are under way. One that fails is tried again here."""
        early: dict[int, Any] = {}
        taken = 0

        def done(n: int, item: Any, result: Any) -> list[Call]:
            nonlocal taken
            early[n] = function(item) if isinstance(result, Exception) else result
            while taken in early:
                take(early.pop(taken))
                taken += 1
            return []

        self.run(Call(function, (item,), partial(done, n, item)) for n, item in enumerate(items))

    def _submit(self, call: Call) -> Future:
        raise NotImplementedError

    def _completed(self, pending: dict[Future, Call]) -> Iterator[tuple[Call, Any]]:
        for future in wait(pending, return_when=FIRST_COMPLETED).done:
            yield pending.pop(future), _result_or_error(future)

    def close(self) -> None:
        """End all work that is still under way."""


def _keep_result(results: dict[int, Any], n: int, result: Any) -> list[Call]:
    results[n] = result
    return []


def _result_or_error(future: Future) -> Any:
    error = future.exception()
    return future.result() if error is None else error


def _attempted(call: Call) -> Any:
    try:
        return call.function(*call.arguments)
    except Exception as error:
        return error


class Processes(Pool):
    def __init__(self, jobs: int, prepare_worker: Callable[[], None] | None = None) -> None:
        self.width = 2 * jobs
        self._jobs, self._prepare_worker = jobs, prepare_worker
        os.environ |= dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"), "1")
        try:
            self._context: Any = multiprocessing.get_context("forkserver" if _start_server() else "spawn")
            self._executor = self._new_executor(jobs)
        except OSError as error:
            raise InputError(f"--jobs {jobs}: workers cannot be started: {error.strerror}") from None

    def _new_executor(self, jobs: int) -> ProcessPoolExecutor:
        return ProcessPoolExecutor(
            max_workers=jobs, mp_context=self._context, initializer=_initialise_worker, initargs=(self._prepare_worker,)
        )

    def _submit(self, call: Call) -> Future:
        try:
            return _submit_to(self._executor, call)
        except BrokenExecutor:
            self._executor = self._new_executor(self._jobs)
            return self._submit(call)

    def _completed(self, pending: dict[Future, Call]) -> Iterator[tuple[Call, Any]]:
        """The finished calls with their results.

        A worker's death fails every call under way. Each is retried alone, so only one that caused it fails.
        """
        for call, result in super()._completed(pending):
            if isinstance(result, BrokenExecutor):
                yield call, self._retry_alone(call)
            else:
                yield call, result

    def _retry_alone(self, call: Call) -> Any:
        executor = self._new_executor(1)
        try:
            future = _submit_to(executor, call)
            result = _result_or_error(future)
        finally:
            _stop(executor)
        if isinstance(result, BrokenExecutor):
            return RuntimeError("its worker died, and so did a second one")
        return result

    def close(self) -> None:
        _stop(self._executor)


def _start_server() -> bool:
    """Start a fork server if possible, and return whether it runs.

    Forking this process is not safe once it has threads. The server imports the solvers once, for all workers.
    """
    if "forkserver" not in multiprocessing.get_all_start_methods():
        return False
    from multiprocessing import forkserver, resource_tracker

    forkserver.set_forkserver_preload([WORKER])
    resource_tracker.ensure_running()  # beforehand, since starting it lets Ctrl-C through again
    try:
        with _ctrl_c_postponed():
            forkserver.ensure_running()
    except OSError:  # its socket needs a temporary folder with room and a short path
        return False
    return True


def _submit_to(executor: ProcessPoolExecutor, call: Call) -> Future:
    with _ctrl_c_postponed():  # this may start a worker
        return executor.submit(call.function, *call.arguments)


def _stop(executor: ProcessPoolExecutor) -> None:
    """Kill the workers, and wait for the executor's thread, which would otherwise race with Python's exit."""
    with _ctrl_c_postponed():
        if workers := list((executor._processes or {}).values()):
            for worker in workers:
                worker.kill()
            # With no writer left, the thread does not wait for the rest of a result that was half sent.
            executor._result_queue._writer.close()  # type: ignore[attr-defined]
        executor.shutdown()


@contextmanager
def _ctrl_c_postponed() -> Iterator[None]:
    """Ctrl-C takes effect after the block. A process that is started in it inherits the mask, and never hears it."""
    presses: list[int] = []
    handler = signal.signal(signal.SIGINT, lambda number, _: presses.append(number))
    if sys.platform != "win32":
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        if sys.platform != "win32":
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)
        signal.signal(signal.SIGINT, handler)
        if presses:
            signal.raise_signal(signal.SIGINT)


def _initialise_worker(prepare_worker: Callable[[], None] | None) -> None:
    """A worker leaves Ctrl-C to its parent, and does not outlive it."""

    def exit_with_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=exit_with_parent, daemon=True).start()
    if prepare_worker:
        prepare_worker()
    import_module(WORKER)


class Cluster(Pool):
    """A Dask cluster. Dask itself moves the calls of a worker that dies to another."""

    def __init__(self, address: str) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise InputError(
                "--scheduler needs the 'cluster' extra; install it with `pip install distributed`"
            ) from None
        try:
            self._client = Client(address, timeout=10, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"--scheduler {address}: no Dask scheduler answers there: {error}") from None
        try:
            self._client.wait_for_workers(1, timeout=30)
        except TimeoutError:
            self.close()
            raise InputError(f"--scheduler {address}: the scheduler has had no worker for 30 s") from None
        self._address, self._executor = address, self._client.get_executor(pure=False)
        self.width = 2 * sum(self._client.nthreads().values()) + 2

    def _submit(self, call: Call) -> Future:
        executor: Executor = self._executor
        return executor.submit(call.function, *call.arguments)

    def _completed(self, pending: dict[Future, Call]) -> Iterator[tuple[Call, Any]]:
        while True:
            done, _ = wait(pending, timeout=1, return_when=FIRST_COMPLETED)
            if done or self._client.status != "running":
                break
        with suppress(CancelledError):
            if self._client.status == "running":
                yield from super()._completed(pending)
                return
        raise InputError(f"--scheduler {self._address}: the scheduler is gone; finished runs are kept, so run again")

    def close(self) -> None:
        self._client.close()


def pool_for(jobs: int, scheduler: str | None, prepare_worker: Callable[[], None] | None = None) -> Pool:
    if scheduler:
        return Cluster(scheduler)
    return Processes(jobs, prepare_worker) if jobs > 1 else Pool()
