"""The periods of a study, from all its tables together."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from opfstudy.case.horizon import Horizon, require_like_times
from opfstudy.case.memory import require_memory_for_loads
from opfstudy.errors import InputError
from opfstudy.grid.elements import Indices
from opfstudy.grid.equipment import Stretch, spelled_time
from opfstudy.grid.network import Network
from opfstudy.readers.series.timing import HOUR, Timing
from opfstudy.schema.by_period import fitted
from opfstudy.schema.section import Section


def with_periods_of(timings: Sequence[Timing], network: Network, horizon: Horizon, file: Section) -> Network:
    """The network with the periods of these tables.

    The times of the base case stand. A profile that it has stays too, and must have as many periods.
    """
    if not timings:
        return network
    if network.times:
        base_case = Timing("the case beneath", [], [], network.times)
        require_like_times([base_case, *(timing for timing in timings if timing.times)])
        return network
    by_clock = [timing for timing in timings if timing.clocks]
    for timing in (each for each in by_clock if each.clocks[0] != by_clock[0].clocks[0]):
        raise timing.error(0, f"begins at another time of day than {by_clock[0].source}")
    periods = horizon.of_tables(timings, usual_step=network.period_hours * HOUR)
    require_memory_for_loads(network, periods.length, file)
    is_flat = set(network.profile) <= {1 + 1j} and not any(bus.schedule for bus in network.buses)
    if not is_flat and network.periods != periods.length:
        cause = f"gives {periods.length} periods, but the profile of the case beneath has {network.periods}"
        raise InputError(f"{timings[0].source}: {cause}")
    for timing in timings:
        if periods.times and any(periods.times[0] < day < periods.times[-1] for day in timing.missing_leap_days):
            network = network.noted(f"{Path(timing.source).name} has no 29 February, so that day is left out.")
    return replace(
        network,
        profile=(1 + 1j,) * periods.length if is_flat else network.profile,
        times=periods.times,
        horizon=periods.stretch,
        period_hours=periods.step / HOUR if periods.step else network.period_hours,
    )


def row_positions(timing: Timing, network: Network) -> Indices:
    """For each period, the position of its row in the table's timing."""
    if timing.times:
        return timing.positions_at(network.times, network.period_hours * HOUR)
    if timing.step and timing.step != network.period_hours * HOUR:
        cause = f"its rows are {timing.step / HOUR:g} h apart, and the study's periods {network.period_hours:g} h"
        raise InputError(f"{timing.source}: {cause}")
    positions = fitted(range(len(timing)), network)
    if positions is None or len(positions) != network.periods:
        raise InputError(f"{timing.source}: has {len(timing)} periods, but the study has {_needed(network)}")
    if timing.clocks and network.times:
        _require_same_clock(timing, positions, network)
    return np.array(positions, dtype=np.intp)


def _require_same_clock(timing: Timing, positions: Sequence[int], network: Network) -> None:
    for n, time in zip(positions, network.times, strict=True):
        if timing.clocks[n] != time - time.replace(hour=0, minute=0, second=0):
            raise timing.error(n, f"this row would be taken for {spelled_time(time)}; give the table dates")


def _needed(network: Network) -> str:
    skipped, _, full_length = network.horizon or Stretch()
    if full_length not in (None, network.periods):
        return f"{network.periods}, out of the {full_length} of its table with times"
    return f"{network.periods}, from period {skipped + 1}" if skipped else str(network.periods)
