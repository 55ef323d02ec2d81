"""The mean outcome, whose plan is what a planner would make who ignored the uncertainty."""

from collections.abc import Mapping, Sequence
from dataclasses import fields, is_dataclass, replace
from typing import Any

import numpy as np

from opfstudy.grid.network import Feature, Network


def mean_network(networks: Sequence[Network], probabilities: Sequence[float]) -> Network:
    """Every number that differs is averaged. What is no number, such as an outage, is as in the likeliest outcome."""
    likeliest_first = np.argsort(-np.array(probabilities), kind="stable").tolist()
    return _mean([networks[n] for n in likeliest_first], [probabilities[n] for n in likeliest_first])


def _mean(values: Sequence[Any], weights: Sequence[float]) -> Any:
    first = values[0]
    if all(each is first or each == first for each in values):
        return first
    if all(map(_is_number, values)):
        return np.average(values, weights=weights).item() if np.isfinite(values).all() else first
    alike = [(each, weight) for each, weight in zip(values, weights, strict=True) if type(each) is type(first)]
    if is_dataclass(first) and not isinstance(first, type):
        names = [each.name for each in fields(first) if each.compare]
        return replace(first, **_by_key([({name: getattr(each, name) for name in names}, w) for each, w in alike]))
    if isinstance(first, Mapping):
        return _by_key(alike)
    if isinstance(first, tuple) and first:
        return _of_tuples(first, alike)
    return first


def _is_number(value: Any) -> bool:
    """A whole number is an id or a count."""
    return isinstance(value, float | complex)


def _by_key(weighted: Sequence[tuple[Mapping[Any, Any], float]]) -> dict[Any, Any]:
    pairs = {key: [(each[key], weight) for each, weight in weighted if key in each] for key in weighted[0][0]}
    return {key: _mean(*zip(*own, strict=True)) for key, own in pairs.items()}


def _of_tuples(first: tuple[Any, ...], weighted: Sequence[tuple[tuple[Any, ...], float]]) -> tuple[Any, ...]:
    """Elements are matched by id, and features by kind. One number stands for all periods."""
    if _is_number(first[0]) and not hasattr(first, "_fields"):
        length = max(len(each) for each, _ in weighted)
        weighted = [(each * length if len(each) == 1 else each, weight) for each, weight in weighted]
        rows, weights = zip(*((each, weight) for each, weight in weighted if len(each) == length), strict=True)
        return tuple(np.average(rows, axis=0, weights=weights).tolist())

    def keyed(items: tuple[Any, ...]) -> dict[Any, Any]:
        return {
            type(each) if isinstance(each, Feature) else getattr(each, "id", n): each for n, each in enumerate(items)
        }

    means = _by_key([(keyed(each), weight) for each, weight in weighted]).values()
    return type(first)(*means) if hasattr(first, "_fields") else tuple(means)
