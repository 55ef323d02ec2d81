"""The list of scenarios."""

from functools import reduce
from importlib import import_module
from operator import or_
from typing import TYPE_CHECKING, Any

from opfstudy.errors import suggest
from opfstudy.features.catalogue import defined_in
from opfstudy.methods.abilities import Ask
from opfstudy.scenarios.base import Scenario
from opfstudy.schema.document import Keys, Place
from opfstudy.schema.section import shown

FOLDERS = (
    "optimum",
    "weighted",
    "power_flow",
    "evaluate",
    "compromise",
    "contingency",
    "loadability",
    "tie_line_planning",
    "capability",
    "expansion",
)

SCENARIOS = tuple(
    scenario
    for folder in FOLDERS
    for scenario in defined_in(import_module(f"opfstudy.scenarios.{folder}.keys"), Scenario)
    if scenario.kinds()
)
KINDS = {kind: scenario for scenario in SCENARIOS for kind in scenario.kinds()}

if TYPE_CHECKING:
    AnyScenario = Scenario
else:
    AnyScenario = reduce(or_, SCENARIOS)


def read_scenario(value: Any, place: Place) -> Scenario:
    keys = value if isinstance(value, Keys) else Scenario.spelled_out(value, place)
    if "kind" not in keys:
        raise place.error(f"needs the key 'kind'{suggest('', KINDS)}")
    kind = keys["kind"]
    if not isinstance(kind, str) or kind not in KINDS:
        raise keys.places.get("kind", place).error(f"{shown(kind)} is not known{suggest(kind, KINDS)}")
    return KINDS[kind].model_validate(keys)


def kinds_that_ask(*asks: Ask) -> list[str]:
    return [kind for kind, scenario in KINDS.items() if scenario.ask in asks]
