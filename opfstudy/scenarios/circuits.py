"""What the scenarios that build circuits share."""

from typing import Any

from opfstudy.grid.elements import Branch

PLAN = "plan"


def named_ties(ties: list[Branch]) -> dict[str, Any]:
    return {"ties": [f"{tie.from_bus}-{tie.to_bus}" for tie in ties], "circuits": len(ties)}
