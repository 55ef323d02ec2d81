"""The keys of a study file, beside those of its case."""

from typing import Any, ClassVar

from pydantic import Field

from opfstudy.case.file import CaseFile
from opfstudy.grid.equipment import Formulation
from opfstudy.readers.tables.length import under_a_horizon
from opfstudy.scenarios.catalogue import AnyScenario, read_scenario
from opfstudy.schema.document import Keys
from opfstudy.schema.paths import duplicate
from opfstudy.schema.section import Rows
from opfstudy.study.expect import Expectation
from opfstudy.study.from_results import FromResults
from opfstudy.study.output import Output
from opfstudy.study.solver import SolverKeys
from opfstudy.study.uncertainty import UncertaintyKeys


class StudyFile(CaseFile):
    usual_names: ClassVar[dict[str, str]] = {
        **dict.fromkeys(("carbonprice", "carbontax", "co2price"), "'emission_prices: {co2: ...}'"),
        **dict.fromkeys(("load", "loadscale"), "'demand: {scale: ...}'"),
    }

    scenario: AnyScenario = Field(description="The question: a name, or a mapping with `kind`.")
    formulation: Formulation | None = Field(
        None, description="`ac`, `dc` or `balance`. By default `ac`, unless the case has only units and a demand."
    )
    solver: SolverKeys = Field(default_factory=SolverKeys, description="A name, or a mapping with `name`.")
    output: Output = Field(default_factory=Output, description="Which rows are written, and in which format.")
    sweep: dict[str, Any] | None = Field(
        None,
        description="Paths of keys, each with a list or a range of values; or `rows`, a `sample`, or a CSV file.",
    )
    variants: dict[str, dict[str, Any] | None] | None = Field(
        None, description="Named changes, each by the paths of a sweep. The others are compared with the first."
    )
    uncertainty: UncertaintyKeys | None = Field(None, description="Outcomes that one commitment or plan must serve.")
    from_results: FromResults | None = Field(None, description="What it takes over from an earlier study.")
    expect: Rows[Expectation] = Field([], description="Figures that must hold; a miss gives exit status 1.")

    @classmethod
    def expand(cls, data: Keys) -> None:
        super().expand(data)
        if "scenario" in data:
            data["scenario"] = read_scenario(data["scenario"], data.places["scenario"])

    def examine(self) -> None:
        if self.describes_a_case or not self.from_results:
            super().examine()


def validated(keys: Keys) -> StudyFile:
    """A study with a horizon may be read again with another, so its keys are left as they are."""
    with under_a_horizon("horizon" in keys):
        return StudyFile.model_validate(duplicate(keys) if "horizon" in keys else keys)
