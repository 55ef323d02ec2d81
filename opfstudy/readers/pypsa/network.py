"""A PyPSA network as a `Network`."""

from collections.abc import Callable, Iterable
from pathlib import Path

from opfstudy.grid.network import Network
from opfstudy.readers.pypsa.branches import lines_of, transformers_of, with_types_applied
from opfstudy.readers.pypsa.buses import buses_of
from opfstudy.readers.pypsa.case import BASE_MVA, PypsaCase, case_of
from opfstudy.readers.pypsa.folder import read_folder
from opfstudy.readers.pypsa.netcdf import read_netcdf
from opfstudy.readers.pypsa.remarks import notes_of, refuse_other_components, refuse_other_models, warnings_of
from opfstudy.readers.pypsa.units import units_of, with_emissions
from opfstudy.readers.series.timing import Periods, Timing


def read_pypsa(
    path: Path,
    chosen: Callable[[Timing], Periods] | None = None,
    extensions: Iterable[Callable[[Network, PypsaCase], Network]] = (),
) -> Network:
    """`chosen` says which snapshots a horizon takes, and each extension adds one feature's data."""
    saved = read_folder(path) if path.is_dir() else read_netcdf(path)
    refuse_other_models(saved)
    case = with_types_applied(case_of(saved, chosen))
    refuse_other_components(case)
    snapshots, units = case.snapshots, with_emissions(tuple(units_of(case)), case)
    network = Network(
        BASE_MVA,
        buses=buses_of(case),
        generators=units,
        branches=(*lines_of(case), *transformers_of(case)),
        profile=(1 + 1j,) * len(snapshots.taken) if snapshots.in_file > 1 or snapshots.periods.times else (),
        period_hours=snapshots.hours,
        represented_hours=snapshots.all_cost_hours,
        times=snapshots.periods.times,
        horizon=snapshots.periods.stretch,
        emission_unit="t" if {name for unit in units for name in unit.emissions} == {"co2"} else "",
        notes=(*snapshots.notes(), *notes_of(case)),
    ).with_twins_marked()
    for extension in extensions:
        network = extension(network, case)
    for warning in (*snapshots.warnings(), *warnings_of(case)):
        network = network.warned(warning)
    return network
