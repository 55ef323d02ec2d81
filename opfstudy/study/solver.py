"""The key `solver`."""

from math import inf
from typing import Annotated, Any, ClassVar

from pydantic import BeforeValidator, Field, StrictInt

from opfstudy.errors import suggest
from opfstudy.methods.base import Settings
from opfstudy.solvers.base import SolverUnavailable
from opfstudy.solvers.registry import EXTERNAL, probe
from opfstudy.study.section import Count, Positive, Section, Text, shown

NAMES = ("auto", "ipopt")


def _option(value: Any) -> Any:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if not isinstance(value, int | float | str):
        raise ValueError(f"should be a number or a word, not {shown(value)}")
    return value


class Solver(Section):
    shorthand: ClassVar[str] = "name"
    name: Text = Field("auto", description="`auto`, `ipopt`, or `pyomo:NAME` for any solver that Pyomo finds.")
    time_limit_s: Positive | None = Field(None, description="The most seconds of solving for each run.")
    starts: Count = Field(1, description="How many starting points to try; the best checked result is kept.")
    seed: Annotated[StrictInt, Field(ge=0)] = Field(0, description="Seeds the random starting points.")
    options: dict[str, Annotated[int | float | str, BeforeValidator(_option)]] = Field(
        {}, description="Passed to the solver as they are."
    )

    def examine(self) -> None:
        if self.name not in NAMES and not (self.name.startswith(EXTERNAL) and self.name != EXTERNAL):
            raise self.error("name", f"'{self.name}' is not a solver{suggest(self.name, [*NAMES, 'pyomo:NAME'])}")

    def settings(self) -> Settings:
        """The settings with `auto` decided, once it is known that the solver can run here."""
        name = "ipopt" if self.name == "auto" else self.name
        try:
            probe(name, self.options)
        except SolverUnavailable as error:
            raise self.error("name" if name.startswith(EXTERNAL) else "options", str(error)) from None
        return Settings(name, self.time_limit_s or inf, self.starts, self.seed, self.options)
