"""The layouts and plots that a publication's `tables.yaml` can name."""

from opfstudy.report.published import ali1990, alrashidi2007, pourakbari2015, pourakbari2019
from opfstudy.results.layouts import expansion

_SOURCES = (ali1990, alrashidi2007, pourakbari2015, pourakbari2019)

LAYOUTS = {layout.__name__: layout for source in _SOURCES for layout in source.LAYOUTS}
LAYOUTS["circuits"] = expansion.circuits
PLOTS = {plot.__name__: plot for source in _SOURCES for plot in source.PLOTS}
