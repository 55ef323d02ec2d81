"""The solved windows of a rolling horizon, kept as files so that an interrupted run goes on from the last."""

import hashlib
import io
import json
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from opfstudy.grid.point import Point, Prices
from opfstudy.grid.problem import Problem
from opfstudy.grid.solution import Solution

_FIELDS = ("status", "message", "build_seconds", "solve_seconds", "stats")


class Checkpoints:
    """Those of one problem. A file that cannot be written or read only costs the time to solve its window again."""

    def __init__(self, stem: Path | None, problem: Problem) -> None:
        weights = [(name, np.asarray(weight).tobytes()) for name, weight in problem.objective.items()]
        own = hashlib.sha256(repr((weights, problem.network.size)).encode()).hexdigest()[:8]
        self._stem, self._problem = stem and f"{stem}.{own}", problem

    def put(self, first: int, solution: Solution) -> None:
        point, prices = solution.point, solution.prices
        if not (self._stem and point):
            return
        arrays: dict[str, Any] = {f"point {name}": values for name, values in point.variables.items()}
        arrays |= {} if point.segments is None else {"segments": point.segments}
        if prices:
            arrays |= {"buses": prices.buses, "branches": prices.branches}
            arrays |= {f"limit {n}": values for n, values in enumerate(prices.limits.values())}
        fields = {name: getattr(solution, name) for name in _FIELDS} | {
            "limits": list(prices.limits) if prices else None
        }
        np.savez(file := io.BytesIO(), fields=np.array(json.dumps(fields, default=float)), **arrays)
        with suppress(OSError):
            Path(f"{self._stem}-{first}.npz").write_bytes(file.getvalue())

    def get(self, first: int) -> Solution | None:
        if not self._stem:
            return None
        with suppress(Exception), np.load(f"{self._stem}-{first}.npz") as file:
            fields = json.loads(str(file["fields"]))
            variables = {name.removeprefix("point "): file[name] for name in file if name.startswith("point ")}
            point, prices = Point.of(variables, file.get("segments")), None
            if (keys := fields.pop("limits")) is not None:
                limits = {(kind, name): file[f"limit {n}"] for n, (kind, name) in enumerate(keys)}
                prices = Prices(file["buses"], limits, file["branches"])
            return Solution(self._problem, **fields, point=point, prices=prices)
        return None
