"""The keys of `solver` that belong to the two-stage method, which is successive linear programming (SLP)."""

from dataclasses import fields
from typing import Literal

from pydantic import Field

from opfstudy.grid.network import Network
from opfstudy.methods.base import Sharing, TwoStageSettings
from opfstudy.schema.section import Count, Number, Rows, Section
from opfstudy.schema.selectors import BusSelector, matches

_DEFAULTS = TwoStageSettings()
TWO_STAGE_KEYS = tuple(field.name for field in fields(TwoStageSettings))


class StartRow(BusSelector):
    p_mw: Number | None = Field(None, description="The active output of its station.")
    q_mvar: Number | None = Field(None, description="The reactive output.")


class TwoStageKeys(Section):
    max_lps: Count = Field(
        _DEFAULTS.max_lps, description="For `two-stage-lp`: the most LPs in stage I; 1 is the thesis's method."
    )
    station_price: Literal["average", "merit-order"] = Field(
        _DEFAULTS.station_price, description="For `two-stage-lp`: the thesis's `average`, or the units' `merit-order`."
    )
    stage_one: Literal["one-lp", "dantzig-wolfe"] = Field(
        _DEFAULTS.stage_one,
        description="For `two-stage-lp`: solves each LP of stage I as `one-lp` or by `dantzig-wolfe`.",
    )
    blocks: Count | None = Field(
        None, description="For `stage_one: dantzig-wolfe`: how many runs of buses; by default the areas, or else 2."
    )
    stage_two: Sharing = Field(
        _DEFAULTS.stage_two, description="For `two-stage-lp`: `one-lp`, `by-station` or `dantzig-wolfe`."
    )
    start: Rows[StartRow] = Field(
        [], description="For `two-stage-lp`: outputs for the first load flow, in place of shares of capacity."
    )
    rated_ends: Literal["both", "from"] = Field(
        _DEFAULTS.rated_ends, description="For a single LP: ratings hold at `both` ends, or at the `from` end."
    )
    zero_floor: bool = Field(
        _DEFAULTS.zero_floor, description="For a single LP: a limited loss or MVA may not fall below zero."
    )

    def two_stage(self, network: Network) -> TwoStageSettings:
        if self.max_lps > 1 and (keys := self.given("rated_ends", "zero_floor")):
            raise self.error(keys[0], "belongs to a single LP; add 'max_lps: 1'")
        if self.blocks and self.stage_one != "dantzig-wolfe":
            raise self.error("blocks", "belongs to a decomposed stage I; add 'stage_one: dantzig-wolfe'")
        start = []
        for i, row in matches(self.start, network):
            if i not in network.unit_buses:
                raise row.error("bus", f"bus {row.bus} has no unit in service")
            given = {"p": row.p_mw, "q": row.q_mvar}.items()
            start += [(variable, i, value / network.base_mva) for variable, value in given if value is not None]
        return TwoStageSettings(**self.model_dump(include={*TWO_STAGE_KEYS} - {"start"}), start=tuple(start))
