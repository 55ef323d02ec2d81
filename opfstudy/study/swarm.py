"""The keys of `solver` that belong to the particle swarm."""

from dataclasses import fields
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, StrictInt

from opfstudy.methods.base import SwarmSettings
from opfstudy.schema.section import Count, NonNegative, Positive, Section

_USUAL = SwarmSettings()
SWARM_KEYS = tuple(field.name for field in fields(SwarmSettings))


def _both(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [value, value]


Two = Annotated[list[NonNegative], Field(min_length=2, max_length=2), BeforeValidator(_both)]


class SwarmKeys(Section):
    particles: Annotated[StrictInt, Field(ge=2, le=10_000)] = Field(
        _USUAL.particles, description="For `pso`: the size of the swarm."
    )
    iterations: Count = Field(_USUAL.iterations, description="For `pso`: how often it moves in one trial.")
    inertia: Two = Field(
        list(_USUAL.inertia), description="For `pso`: one weight, or the first and the last; by default `[0.9, 0.4]`."
    )
    acceleration: Two = Field(
        list(_USUAL.acceleration),
        description="For `pso`: towards a particle's own best and the swarm's, or one for both; by default 1.5.",
    )
    max_velocity_pu: Positive | None = Field(
        None, description="For `pso`: the longest move of a control in one iteration; by default half its range."
    )
    at_limits: Literal["restore", "restore-each", "clamp"] = Field(
        _USUAL.at_limits, description="For `pso`: `restore`, `restore-each` or `clamp`."
    )
    trials: Count = Field(_USUAL.trials, description="For `pso`: independent trials; the best is the run.")
    compare: bool = Field(_USUAL.compare, description="For `pso`: also solve exactly, and report the gap.")
    polish: bool = Field(_USUAL.polish, description="For `pso`: add a run in which Ipopt goes on from the best point.")

    @property
    def swarm(self) -> SwarmSettings:
        values: dict[str, Any] = {key: getattr(self, key) for key in SWARM_KEYS}
        values.update(inertia=tuple(self.inertia), acceleration=tuple(self.acceleration))
        return SwarmSettings(**values)
