"""The periods of a study, from all its tables together."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from opfstudy.errors import InputError
from opfstudy.grid.elements import Indices
from opfstudy.grid.network import Network
from opfstudy.readers.series.timing import HOUR, Timing
from opfstudy.schema.by_period import fitted
from opfstudy.schema.section import Section
from opfstudy.study.horizon import Horizon, require_like_times
from opfstudy.study.memory import require_room_for_loads


def with_periods_of(timings: Sequence[Timing], network: Network, horizon: Horizon, file: Section) -> Network:
    """The times of the case beneath stand. A profile that it has stays too, and must have as many periods."""
    if not timings:
        return network
    if network.times:
        beneath = Timing("the case beneath", [], [], network.times)
        require_like_times([beneath, *(timing for timing in timings if timing.times)])
        return network
    periods = horizon.of_tables(timings, usual_step=network.period_hours * HOUR)
    require_room_for_loads(network, periods.length, file)
    if network.profile and network.periods != periods.length:
        cause = f"gives {periods.length} periods, but a list or the case beneath has {network.periods}"
        raise InputError(f"{timings[0].source}: {cause}")
    return replace(
        network,
        profile=network.profile or (1 + 1j,) * periods.length,
        times=periods.times,
        horizon=periods.stretch,
        period_hours=periods.step / HOUR if periods.step else network.period_hours,
    )


def places_of(timing: Timing, network: Network) -> Indices:
    """For each period, the place of its row in the table's timing."""
    if timing.times:
        return timing.places_at(network.times, network.period_hours * HOUR)
    if timing.step and timing.step != network.period_hours * HOUR:
        cause = f"its rows are {timing.step / HOUR:g} h apart, and the study's periods {network.period_hours:g} h"
        raise InputError(f"{timing.source}: {cause}")
    places = fitted(range(len(timing)), network)
    if places is None or len(places) != network.periods:
        raise InputError(f"{timing.source}: has {len(timing)} periods, but the study has {_needed(network)}")
    return np.array(places, dtype=np.intp)


def _needed(network: Network) -> str:
    skipped = network.horizon.skipped if network.horizon else 0
    return f"{network.periods}, from period {skipped + 1}" if skipped else str(network.periods)
