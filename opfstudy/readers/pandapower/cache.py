"""Converted pandapower networks, kept as JSON in the user's cache. Losing the cache only costs time."""

import hashlib
import os
from collections.abc import Callable
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path

from platformdirs import user_cache_path
from pydantic import ConfigDict, RootModel, ValidationError

from opfstudy.grid.network import Network
from opfstudy.version import source_digest


class _Stored(RootModel[Network]):
    model_config = ConfigDict(ser_json_inf_nan="constants")


def cached(name: str, build: Callable[[], Network]) -> Network:
    folder = Path(os.environ.get("OPFSTUDY_CACHE") or user_cache_path("opfstudy"))
    path = folder / f"{_key(name)}.json"
    with suppress(OSError, ValidationError):
        return _Stored.model_validate_json(path.read_bytes()).root
    network = build()
    if network.features:  # they have no place in the file
        return network
    with suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
        partial = path.with_suffix(f".{os.getpid()}")
        try:
            partial.write_text(_Stored(network).model_dump_json(), encoding="utf-8")
            partial.replace(path)
        finally:
            partial.unlink(missing_ok=True)
    return network


def _key(name: str) -> str:
    """The cache key. It changes with the name, with pandapower's version, and with our own code."""
    return hashlib.sha256(f"{name} {version('pandapower')} {source_digest()}".encode()).hexdigest()[:24]
