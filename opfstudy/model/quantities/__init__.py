"""The quantities that need variables of their own.

Each file has `rates(block, network)`, and `relaxed_rates(period)` if the cone relaxation can take it.
"""

from collections.abc import Callable
from types import ModuleType
from typing import Any

from opfstudy.grid.network import module_if_any
from opfstudy.grid.quantities import QUANTITIES


def quantity_file(name: str) -> ModuleType | None:
    return module_if_any(f"{__name__}.{name}")


def relaxation_of(name: str) -> Callable[[Any], Any] | None:
    return QUANTITIES[name].relaxation or getattr(quantity_file(name), "relaxed_rates", None)
