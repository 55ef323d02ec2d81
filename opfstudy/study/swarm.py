"""The keys of `solver` that belong to particle swarm optimisation (PSO)."""

from dataclasses import fields
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, StrictInt

from opfstudy.methods.base import SwarmSettings
from opfstudy.schema.section import Count, NonNegative, Positive, Section

_DEFAULTS = SwarmSettings()
SWARM_KEYS = tuple(field.name for field in fields(SwarmSettings))


def _as_pair(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [value, value]


NumberPair = Annotated[list[NonNegative], Field(min_length=2, max_length=2), BeforeValidator(_as_pair)]


class SwarmKeys(Section):
    particles: Annotated[StrictInt, Field(ge=2, le=10_000)] = Field(
        _DEFAULTS.particles, description="For `pso`: the size of the swarm."
    )
    iterations: Count = Field(_DEFAULTS.iterations, description="For `pso`: how often it moves in one trial.")
    inertia: NumberPair = Field(
        list(_DEFAULTS.inertia),
        description="For `pso`: one weight, or the first and the last; by default `[0.9, 0.4]`.",
    )
    acceleration: NumberPair = Field(
        list(_DEFAULTS.acceleration),
        description="For `pso`: towards a particle's own best and the swarm's, or one for both; by default 1.5.",
    )
    max_velocity_pu: Positive | None = Field(
        None, description="For `pso`: the longest move of a control in one iteration; by default half its range."
    )
    at_limits: Literal["restore", "restore-each", "clamp"] = Field(
        _DEFAULTS.at_limits, description="For `pso`: `restore`, `restore-each` or `clamp`."
    )
    trials: Count = Field(_DEFAULTS.trials, description="For `pso`: independent trials; the best is the run.")
    compare: bool = Field(_DEFAULTS.compare, description="For `pso`: also solve exactly, and report the gap.")
    polish: bool = Field(
        _DEFAULTS.polish, description="For `pso`: add a run in which Ipopt goes on from the best point."
    )

    @property
    def swarm(self) -> SwarmSettings:
        values: dict[str, Any] = {key: getattr(self, key) for key in SWARM_KEYS}
        values.update(inertia=tuple(self.inertia), acceleration=tuple(self.acceleration))
        return SwarmSettings(**values)
