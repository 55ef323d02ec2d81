"""The key `from_results`: a study that takes over the commitment, dispatch, last state or sizes of an earlier one."""

from collections.abc import Mapping
from contextlib import suppress
from datetime import datetime, timedelta
from functools import cache, partial
from math import isclose
from pathlib import Path
from typing import Literal

import numpy as np
from pydantic import Field

from opfstudy.errors import InputError, enumerated
from opfstudy.features.availability.keys import at_set_points, taken_out
from opfstudy.features.catalogue import declared
from opfstudy.features.commitment.data import Commitment
from opfstudy.features.earlier import Earlier
from opfstudy.features.sizes.data import Sizes
from opfstudy.features.sizes.earlier import as_built_earlier
from opfstudy.grid.curves import Array
from opfstudy.grid.elements import Indices
from opfstudy.grid.equipment import spelled_time
from opfstudy.grid.network import Network
from opfstudy.results.folders import ResultFolder
from opfstudy.results.records import Run
from opfstudy.schema.section import Section, Text


class FromResults(Section):
    """A study with no case of its own takes that of the earlier study."""

    folder: Text = Field(description="The result folder of the earlier study.")
    take: Literal["commitment", "dispatch", "final_state", "sizes"] = Field(
        description="Who is on; that with each output; or the state after its last period, to go on from. "
        "The sizes that it chose come with each, and `sizes` takes no other decision."
    )
    run: Text | None = Field(None, description="The run's label; by default the last, or that of the first variant.")

    def opened(self) -> "EarlierResults":
        try:
            folder = ResultFolder(self.place("folder").file.parent / Path(self.folder).expanduser())
            (run,) = folder.with_tables(
                [folder.run(self.run)], ("system", "generators", *declared("earlier", "TABLES"))
            )
        except (InputError, RuntimeError) as error:
            raise self.error("folder", str(error)) from None
        if not folder.has_all_rows:
            raise self.error("folder", "these results were written without all their rows; remove 'output.rows' there")
        if not run.periods:
            raise self.error("folder", f"the run '{run.label}' is {run.status}, and has nothing to take")
        return EarlierResults(self, folder, run)


class EarlierResults:
    def __init__(self, keys: FromResults, folder: ResultFolder, run: Run) -> None:
        self.keys, self.folder, self.run = keys, folder, run
        self._times = [datetime.fromisoformat(time) for time in run.columns("system").flat("time") if time]
        self._skipped, self._hours = run.details.get("first_period", 1) - 1, run.details["period_h"]

    @property
    def peak(self) -> str | int:
        """The period with the most load, as `horizon.start` takes it."""
        n = int(self.run.columns("system").sums("load_mw").argmax())
        return spelled_time(self._times[n]) if self._times else self._skipped + n + 1

    def continued(self, network: Network) -> Network:
        """The network, not yet complete, with the state that the earlier run had before its first period."""
        earlier = self._earlier(network)
        if self.keys.take == "sizes":
            return self._with_sizes(network, earlier)
        network = as_built_earlier(Sizes.of(network), network, earlier)
        known = earlier.column("generators", "p_mw")
        if strangers := [unit.id for unit in network.generators if str(unit.id) not in known]:
            if len(strangers) == len(network.generators) or self.keys.take == "dispatch":
                raise self.keys.error("folder", f"these results have no unit {enumerated(strangers)}")
            network = network.warned(f"The earlier results say nothing of unit {enumerated(strangers)}.")
        if lacking := [unit for unit, mw in known.items() if mw.any() and ("unit", unit) not in network.named]:
            network = network.warned(f"The earlier results have units that this study lacks: {enumerated(lacking)}.")
        network = _by_features("continued", network, earlier)
        if self.keys.take == "final_state":
            return self._with_gap_warning(network)
        states = earlier.column("generators", "on")
        if self.keys.take == "commitment" and not states:
            raise self.keys.error("take", "the earlier study committed no unit")
        committed = Commitment.of(network).at(network)
        for g, unit in enumerate(network.generators):
            if (
                g not in committed
                and str(unit.id) in states
                and (off := states[str(unit.id)][earlier.periods] < 0.5).any()
            ):
                network = taken_out(network, g, off)
            if self.keys.take == "dispatch":
                network = at_set_points(network, g, known[str(unit.id)][earlier.periods] / network.base_mva)
        return network.noted(f"The {self.keys.take} is that of the run '{self.run.label}' in {self.keys.folder}.")

    def _with_sizes(self, network: Network, earlier: Earlier) -> Network:
        if not earlier.sizes:
            raise self.keys.error("take", "the earlier study chose no sizes")
        if Sizes.of(network).hours:
            raise self.keys.error("take", "this scenario chooses the sizes itself")
        network = as_built_earlier(Sizes.of(network), network, earlier)
        if earlier.has_outcomes:
            network = network.noted("The plan's outcomes are not taken over. To check each, repeat its 'uncertainty'.")
        if not (periods := self._part_taken(network)).size:
            return network
        network = _by_features("continued", network, earlier._replace(first=int(periods[0]), periods=periods))
        return network.noted("The horizon is a part of the earlier run's, and begins in the state that this had there.")

    def _part_taken(self, network: Network) -> Indices:
        """The earlier run's periods that a shorter horizon takes, if any. Sizes may serve other times too."""
        if network.horizon and network.periods < self.run.periods:
            with suppress(InputError):
                return self._periods(network)
        return np.zeros(0, dtype=np.intp)

    def decided(self, network: Network) -> Network:
        """The complete network, with the decisions that it takes over."""
        if self.keys.take in ("commitment", "dispatch"):
            network = _by_features("as_decided", network, self._earlier(network))
        return _by_features("at_dispatch", network, self._earlier(network)) if self.keys.take == "dispatch" else network

    def _earlier(self, network: Network) -> Earlier:
        @cache
        def column(table: str, name: str) -> Mapping[str, Array]:
            rows = self.run.columns(table)
            return (
                dict(zip(map(str, rows.labels("id")), rows.numbers(name).T, strict=True)) if name in rows.cells else {}
            )

        is_by_period = self.keys.take in ("commitment", "dispatch")
        periods = self._periods(network) if is_by_period else np.zeros(0, dtype=np.intp)
        first = int(periods[0]) if len(periods) else self.run.periods
        error = partial(self.keys.error, "folder")
        has_outcomes, sizes = "outcomes" in self.run.details, self.run.details.get("sizes", ())
        return Earlier(column, self._hours, first, periods, error, has_outcomes, sizes)

    def _periods(self, network: Network) -> Indices:
        """Periods match by their times, and else by their numbers in the tables."""
        if self._times and network.times and bool(self._times[0].tzinfo) == bool(network.times[0].tzinfo):
            periods = np.array([(time - self._times[0]) // timedelta(hours=self._hours) for time in network.times])
            covered = f"{spelled_time(self._times[0])} to {spelled_time(self._times[-1])}"
        elif isclose(self._hours, network.period_hours):
            periods = np.arange(network.periods) + (network.horizon.skipped if network.horizon else 0) - self._skipped
            covered = f"period {self._skipped + 1} to {self._skipped + self.run.periods}"
        else:
            raise self.keys.error(
                "folder", f"its periods last {self._hours:g} h, and the study's {network.period_hours:g} h"
            )
        if periods.min() < 0 or periods.max() >= self.run.periods:
            raise self.keys.error(
                "folder", f"these results run from {covered}, and the study's horizon goes beyond that"
            )
        return periods

    def _with_gap_warning(self, network: Network) -> Network:
        network = network.noted(f"It goes on from the last state of the run '{self.run.label}' in {self.keys.folder}.")
        if not (self._times and network.times):
            return network
        end, start = spelled_time(self._times[-1] + timedelta(hours=self._hours)), spelled_time(network.times[0])
        return (
            network
            if end == start
            else network.warned(f"The earlier run ends at {end}, and this one begins at {start}.")
        )


def _by_features(function: str, network: Network, earlier: Earlier) -> Network:
    for feature in network.features:
        if own := feature.function("earlier", function):
            network = own(feature, network, earlier)
    return network
