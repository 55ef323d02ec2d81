"""From a solver's name to its method."""

from opfstudy.methods.area_by_area import AreaByArea
from opfstudy.methods.base import Method, Settings
from opfstudy.methods.switching import Switching


def method_for(settings: Settings) -> Method:
    """Switching hands a problem with nothing to switch straight to one direct solve."""
    return AreaByArea(settings) if settings.solver == "area-by-area" else Switching(settings)
