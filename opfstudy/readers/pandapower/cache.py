"""Converted pandapower networks, kept as JSON in the user's cache. Losing the cache only costs time."""

import hashlib
import os
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path

from platformdirs import user_cache_path
from pydantic import ConfigDict, TypeAdapter, ValidationError

from opfstudy.grid.network import Network
from opfstudy.version import source_digest


@cache
def _stored() -> TypeAdapter[tuple[Network]]:
    """In a tuple, since Pydantic takes no settings for a bare dataclass."""
    return TypeAdapter(tuple[Network], config=ConfigDict(ser_json_inf_nan="constants"))


def cached(name: str, build: Callable[[], Network]) -> Network:
    folder = Path(os.environ.get("OPFSTUDY_CACHE") or user_cache_path("opfstudy"))
    path = folder / f"{_key(name)}.json"
    with suppress(OSError, ValidationError):
        return _stored().validate_json(path.read_bytes())[0]
    network = build()
    if network.features:  # they have no place in the file
        return network
    with suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
        partial = path.with_suffix(f".{os.getpid()}")
        try:
            partial.write_bytes(_stored().dump_json((network,)))
            partial.replace(path)
        finally:
            partial.unlink(missing_ok=True)
    return network


def _key(name: str) -> str:
    """The cache key. It changes with the name, with pandapower's version, and with our own code."""
    return hashlib.sha256(f"{name} {version('pandapower')} {source_digest()}".encode()).hexdigest()[:24]
