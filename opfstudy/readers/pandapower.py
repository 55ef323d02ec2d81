"""pandapower's own networks and its JSON files. pandapower takes seconds to import, so that happens late."""

import inspect
import logging
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from opfstudy.errors import InputError, suggest
from opfstudy.grid.network import Network
from opfstudy.readers.cache import cached
from opfstudy.readers.text import read_text
from opfstudy.readers.workbook import opened


def read_pandapower_json(path: Path) -> Network:
    text = read_text(path)
    if "pandapowerNet" not in text[:1000] and '"bus"' not in text:
        raise InputError(f"{path}: is not a pandapower net, as `pandapower.to_json` writes it")
    with _as_input_errors(str(path)):
        from opfstudy.readers.pandapower_files import from_json

        return _convert(from_json(text))


def read_pandapower_excel(path: Path) -> Network:
    with opened(path) as raw, _as_input_errors(str(path)):
        from opfstudy.readers.pandapower_files import from_excel

        return _convert(from_excel(raw))


def read_pandapower_network(name: str) -> Network:
    """A network of `pandapower.networks`, from the cache where possible. Raises `LookupError` if unknown."""

    def build() -> Network:
        functions = _network_functions()
        if name not in functions:
            raise LookupError(f"pandapower.networks has no '{name}'{suggest(name, functions)}")
        with _as_input_errors(f"pandapower:{name}"):
            return _convert(functions[name]())

    return cached(name, build)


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


def _convert(net: Any) -> Network:
    from opfstudy.readers.pandapower_net import convert

    return convert(net)


@contextmanager
def _as_input_errors(source: str) -> Iterator[None]:
    """Quiet pandapower's remarks about its own solvers, and turn its many exceptions into one."""
    logger = logging.getLogger("pandapower")
    level = logger.level
    logger.setLevel(logging.CRITICAL)
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except (ValueError, UserWarning) as error:
        raise InputError(f"{source}: {error}") from None
    except Exception as error:
        raise InputError(f"{source}: pandapower cannot read this net: {error!r}") from None
    finally:
        logger.setLevel(level)
