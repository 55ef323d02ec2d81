"""The list of features."""

from collections.abc import Callable, Iterator
from importlib import import_module
from types import ModuleType
from typing import Any, TypeVar

from opfstudy.grid.feature import Feature
from opfstudy.schema.feature_keys import FeatureKeys

T = TypeVar("T")

FOLDERS = (
    "budgets",
    "capability_curves",
    "emission_limits",
    "growth",
    "opened_branches",
    "pulls",
    "ramps",
    "reserves",
    "shedding",
    "shortage",
    "stepped_controls",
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


def feature_unit_columns() -> list[str]:
    """The columns that features may add to generators.csv."""
    return [name for feature in FEATURES for name in getattr(feature.file("rows"), "UNIT_COLUMNS", ())]
