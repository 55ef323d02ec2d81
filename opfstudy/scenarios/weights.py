"""The key `weights`, which several scenarios have."""

from typing import Annotated

from pydantic import Field

from opfstudy.case.measurable import require_data, require_known
from opfstudy.grid.network import Network
from opfstudy.schema.section import NonNegative, Section

Weights = Annotated[dict[str, NonNegative], Field(min_length=1)]


def above_zero(weights: dict[str, float]) -> dict[str, float]:
    return {name: weight for name, weight in weights.items() if weight}


def require_weighable(network: Network, weights: dict[str, float], section: Section) -> None:
    """An objective with no weight needs no data, but its name must be right."""
    if not any(weights.values()):
        raise section.error("weights", "at least one weight must be above zero")
    for name, weight in weights.items():
        (require_data if weight else require_known)(network, name, section, "weights")
