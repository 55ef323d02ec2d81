"""From `kind` to the keys of that scenario."""

from typing import Any, get_args

from opfstudy.errors import suggest
from opfstudy.schema.document import Keys, Place
from opfstudy.schema.section import shown
from opfstudy.study.questions.base import Question
from opfstudy.study.questions.compromise import Compromise
from opfstudy.study.questions.contingency import Contingency
from opfstudy.study.questions.expansion import Expansion
from opfstudy.study.questions.planning import Loadability, Planning
from opfstudy.study.questions.power_flow import PowerFlow
from opfstudy.study.questions.single import Single

Scenario = Single | PowerFlow | Compromise | Contingency | Loadability | Planning | Expansion

KINDS: dict[str, type[Question]] = {
    kind: question for question in get_args(Scenario) for kind in get_args(question.model_fields["kind"].annotation)
}


def read_scenario(value: Any, place: Place) -> Question:
    keys = value if isinstance(value, Keys) else Single.spelled_out(value, place)
    if "kind" not in keys:
        raise place.error(f"needs the key 'kind'{suggest('', KINDS)}")
    kind = keys["kind"]
    if not isinstance(kind, str) or kind not in KINDS:
        raise keys.places.get("kind", place).error(f"{shown(kind)} is not known{suggest(kind, KINDS)}")
    return KINDS[kind].model_validate(keys)
