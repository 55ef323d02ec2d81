"""pandapower's own networks and its JSON files. pandapower takes seconds to import, so that happens late."""

import inspect
import logging
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

from opfstudy.errors import InputError, suggest
from opfstudy.grid.elements import Id
from opfstudy.grid.network import Network
from opfstudy.readers.pandapower.cache import cached
from opfstudy.readers.series.timing import Periods, Timing
from opfstudy.readers.tables.workbook import opened
from opfstudy.readers.text import read_text


class Source(NamedTuple):
    """What a feature reads its data from."""

    net: Any
    outputs: Mapping[Id, tuple[float, ...]]  # by unit and period, where a profile gives them


class ReadOptions(NamedTuple):
    """What to take from a net beside its network."""

    extensions: Callable[[], Iterable[Callable[[Network, Source], Network]]] = tuple  # each adds one feature's data
    periods: Callable[[Timing], Periods] | None = None  # chooses among the net's profiles; by default none is used


DEFAULT_OPTIONS = ReadOptions()


def read_pandapower_json(path: Path, options: ReadOptions = DEFAULT_OPTIONS) -> Network:
    text = read_text(path)
    if "pandapowerNet" not in text[:1000] and '"bus"' not in text:
        raise InputError(f"{path}: is not a pandapower net, as `pandapower.to_json` writes it")
    with _as_input_errors(str(path)):
        from opfstudy.readers.pandapower.files import from_json

        return read_net(from_json(text), str(path), options)


def read_pandapower_excel(path: Path, options: ReadOptions = DEFAULT_OPTIONS) -> Network:
    with opened(path) as raw, _as_input_errors(str(path)):
        from opfstudy.readers.pandapower.files import from_excel

        return read_net(from_excel(raw), str(path), options)


def read_net_in_memory(net: Any, name: str, options: ReadOptions = DEFAULT_OPTIONS) -> Network:
    """A net that was given from Python."""
    with _as_input_errors(name):
        return read_net(net, name, options)


def read_pandapower_network(name: str, options: ReadOptions = DEFAULT_OPTIONS) -> Network:
    """A network of `pandapower.networks`, from the cache where possible. Raises `LookupError` if unknown."""

    def build() -> Network:
        functions = _network_functions()
        if name not in functions:
            raise LookupError(f"pandapower.networks has no '{name}'{suggest(name, functions)}")
        with _as_input_errors(f"pandapower:{name}"):
            return read_net(functions[name](), f"pandapower:{name}", options)

    return cached(name, build)


def named_net(source: str, name: str) -> Any:
    """The net of `pandapower:NAME` or `simbench:CODE`."""
    with _as_input_errors(f"{source}:{name}"):
        return _simbench_net(name) if source == "simbench" else _network_functions()[name]()


def read_simbench(code: str, options: ReadOptions = DEFAULT_OPTIONS) -> Network:
    """A grid of the `simbench` package. Raises `LookupError` if it is unknown."""
    import simbench

    if code not in (codes := simbench.collect_all_simbench_codes()):
        raise LookupError(f"SimBench has no grid '{code}'{suggest(code, codes)}")
    with _as_input_errors(f"simbench:{code}"):
        return read_net(_simbench_net(code), f"simbench:{code}", options)


@lru_cache(maxsize=1)
def _simbench_net(code: str) -> Any:
    """A SimBench net, cached since it takes seconds to load and a sweep over days would load it for each."""
    import simbench

    return simbench.get_simbench_net(code)


def _network_functions() -> dict[str, Callable[[], Any]]:
    """The functions of `pandapower.networks` that need no argument."""
    import pandapower.networks

    return {
        name: function
        for name, function in inspect.getmembers(pandapower.networks, inspect.isfunction)
        if function.__module__.startswith("pandapower.networks") and _needs_no_argument(function)
    }


def _needs_no_argument(function: Callable[..., Any]) -> bool:
    parameters = inspect.signature(function).parameters.values()
    return all(each.default is not each.empty or each.kind is each.VAR_KEYWORD for each in parameters)


def read_net(net: Any, name: str, options: ReadOptions = DEFAULT_OPTIONS) -> Network:
    """A net as a network, with its profiles and features. `name` is what messages call it.

    Raises `ValueError`, naming the element, for what cannot be modelled.
    """
    from opfstudy.readers.pandapower.net import convert
    from opfstudy.readers.pandapower.profiles import with_profiles

    network, outputs = with_profiles(convert(net), net, name, options.periods)
    for extended in options.extensions():
        network = extended(network, Source(net, outputs))
    return network


@contextmanager
def quietly() -> Iterator[None]:
    """Silence pandapower's warnings and log messages about its own solvers."""
    logger = logging.getLogger("pandapower")
    level = logger.level
    logger.setLevel(logging.CRITICAL)
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    finally:
        logger.setLevel(level)


@contextmanager
def _as_input_errors(source: str) -> Iterator[None]:
    """Turn pandapower's many exceptions into one."""
    try:
        with quietly():
            yield
    except InputError:
        raise
    except (ValueError, UserWarning) as error:
        raise InputError(f"{source}: {error}") from None
    except Exception as error:
        raise InputError(f"{source}: pandapower cannot read this net: {error!r}") from None
