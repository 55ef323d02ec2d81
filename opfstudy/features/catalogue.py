"""The list of features."""

from collections.abc import Callable, Iterator
from importlib import import_module
from types import ModuleType
from typing import Any, TypeVar

from opfstudy.grid.network import Feature
from opfstudy.schema.feature_keys import FeatureKeys

T = TypeVar("T")

FOLDERS = (
    "availability",
    "branch_schedules",
    "capability_curves",
    "commitment",
    "dc_lines",
    "emission_limits",
    "fuel_types",
    "hydro",
    "interfaces",
    "prices",
    "ramps",
    "reserves",
    "series_compensation",
    "shortage",
    "sizes",
    "stepped_controls",
    "storage",
    "uncertain_output",
    "zones_and_fuels",
)
"""Within one section of a study file, the features' keys apply in this order."""

TERMS = (
    "budgets",
    "capacity",
    "directions",
    "growth",
    "imbalance",
    "opened_branches",
    "outage_limits",
    "proximal",
    "shedding",
    "switches",
)
"""The folders of `model/terms`. They act as features do, but no user can write them."""


def defined_in(module: ModuleType | None, base: type[T]) -> Iterator[type[T]]:
    if module is None:
        return
    for value in vars(module).values():
        if isinstance(value, type) and issubclass(value, base) and value.__module__ == module.__name__:
            yield value


_PACKAGES = (*(f"opfstudy.features.{name}" for name in FOLDERS), *(f"opfstudy.model.terms.{name}" for name in TERMS))
FEATURES = tuple(next(defined_in(import_module(f"{package}.data"), Feature)) for package in _PACKAGES)


def keys_of(feature: type[Feature]) -> list[type[FeatureKeys]]:
    return list(defined_in(feature.file("keys"), FeatureKeys))


def functions(file: str, name: str) -> list[Callable[..., Any]]:
    """The function of this name from each feature that has one."""
    found = (feature.function(file, name) for feature in FEATURES)
    return [function for function in found if function]


def declared(file: str, name: str) -> list[Any]:
    """The items of the tuple of this name, such as `UNIT_COLUMNS`, from each feature that has one."""
    return [item for feature in FEATURES for item in getattr(feature.file(file), name, ())]
