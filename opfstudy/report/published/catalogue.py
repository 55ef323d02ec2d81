"""The layouts and plots that a publication's `tables.yaml` can name."""

from opfstudy.report.published import ali1990, alrashidi2007, pourakbari2015, pourakbari2019
from opfstudy.results.layouts.settings import control_settings
from opfstudy.scenarios.catalogue import SCENARIOS

_SOURCES = (ali1990, alrashidi2007, pourakbari2015, pourakbari2019)
_WITH_LAYOUTS = (*_SOURCES, *(scenario.file("tables") for scenario in SCENARIOS))
_ALL = (control_settings, *(layout for module in _WITH_LAYOUTS for layout in getattr(module, "LAYOUTS", ())))
LAYOUTS = {layout.__name__: layout for layout in _ALL}
PLOTS = {plot.__name__: plot for source in _SOURCES for plot in source.PLOTS}
