"""The list of features."""

from collections.abc import Callable, Iterator
from importlib import import_module
from types import ModuleType
from typing import Any, TypeVar

from opfstudy.grid.feature import Feature
from opfstudy.schema.feature_keys import FeatureKeys

T = TypeVar("T")

FOLDERS = (
    "availability",
    "budgets",
    "capability_curves",
    "commitment",
    "dc_lines",
    "directions",
    "emission_limits",
    "growth",
    "interfaces",
    "opened_branches",
    "outage_limits",
    "prices",
    "pulls",
    "ramps",
    "reserves",
    "shedding",
    "shortage",
    "stepped_controls",
    "storage",
    "switches",
    "zones_and_fuels",
)
"""Within one section of a study file, the features' keys apply in this order."""


def _defined_in(module: ModuleType | None, base: type[T]) -> Iterator[type[T]]:
    if module is None:
        return
    for value in vars(module).values():
        if isinstance(value, type) and issubclass(value, base) and value.__module__ == module.__name__:
            yield value


FEATURES = tuple(next(_defined_in(import_module(f"{__package__}.{name}.data"), Feature)) for name in FOLDERS)


def keys_of(feature: type[Feature]) -> list[type[FeatureKeys]]:
    return list(_defined_in(feature.file("keys"), FeatureKeys))


def functions(file: str, name: str) -> list[Callable[..., Any]]:
    """The function of this name from each feature that has one."""
    found = (feature.function(file, name) for feature in FEATURES)
    return [function for function in found if function]


def declared(file: str, name: str) -> list[Any]:
    """The items of the tuple of this name, such as `UNIT_COLUMNS`, from each feature that has one."""
    return [item for feature in FEATURES for item in getattr(feature.file(file), name, ())]
