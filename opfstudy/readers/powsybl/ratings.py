"""The operational limits of a converted case, as the ratings of its branches."""

from collections import defaultdict
from math import inf, sqrt

from opfstudy.grid.elements import Branch, Ratings
from opfstudy.readers.powsybl.case import BASE_MVA, Cells, ConvertedCase
from opfstudy.readers.powsybl.controls import SIDES

_PERMANENT = -1  # as an acceptable duration
_UNLIMITED = 1e30

End = tuple[str, float]  # the side as the limits name it, and the base kV there


class OperationalLimits:
    def __init__(self, case: ConvertedCase) -> None:
        self._limits: dict[tuple[str, str, str], list[Cells]] = defaultdict(list)
        for row in case.rows("loading_limits", show_inactive_sets=True):
            if 0 < row["value"] < _UNLIMITED:
                self._limits[row["element_id"], SIDES.get(row["side"], ""), row["type"]].append(row)

    def added_to(self, branch: Branch, element: str, at_from: End, at_to: End | None) -> Branch:
        """The permanent limit is the normal rating, and the temporary one that lasts longest the emergency rating."""
        ends = [at_from, at_to] if at_to else [at_from]

        def ratings(is_emergency: bool) -> Ratings:
            def limits(kind: str) -> list[float]:
                return [self._limit(element, side, kind, is_emergency) / BASE_MVA for side, _ in ends]

            currents = [sqrt(3) * kv * amperes / 1000 for amperes, (_, kv) in zip(limits("CURRENT"), ends, strict=True)]
            at_ends = currents[0], currents[1] if at_to else inf
            return Ratings(min(limits("APPARENT_POWER")), min(limits("ACTIVE_POWER")), at_ends)

        normal, emergency = ratings(is_emergency=False), ratings(is_emergency=True)
        return branch.with_ratings(normal, None if emergency == normal else emergency)

    def _limit(self, element: str, side: str, kind: str, is_emergency: bool) -> float:
        """Of several sets the lowest holds, unless the file selects one."""
        rows = self._limits.get((element, side, kind), [])
        rows = [row for row in rows if row["selected"]] or rows
        permanent = min((row["value"] for row in rows if row["acceptable_duration"] == _PERMANENT), default=inf)
        temporary = [(-row["acceptable_duration"], row["value"]) for row in rows if row["acceptable_duration"] > 0]
        if is_emergency and temporary:
            return min(temporary)[1] if permanent == inf else max(min(temporary)[1], permanent)
        return permanent
