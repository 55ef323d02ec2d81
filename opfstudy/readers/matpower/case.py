"""A MATPOWER case file as a network, with the meaning of its manual, appendix B."""

import re
from cmath import rect
from collections.abc import Callable, Iterable
from dataclasses import replace
from math import inf, isfinite, isnan, radians
from pathlib import Path
from typing import Any, TypeVar

from opfstudy.errors import InputError, enumerated
from opfstudy.grid.curves import Curve, Piecewise, Smooth
from opfstudy.grid.elements import Branch, Bus, Generator, Id, Ratings
from opfstudy.grid.network import Network
from opfstudy.grid.ranges import Range
from opfstudy.grid.self_loops import without_self_loops
from opfstudy.grid.service import turned_off, without_spare_units
from opfstudy.readers.matpower.matlab.fields import Field, Unread
from opfstudy.readers.matpower.matlab.saved import read_saved_fields
from opfstudy.readers.matpower.matlab.script import read_fields
from opfstudy.readers.matpower.to_mpc import SHUNT_FIELDS, with_pandapower_fields

T = TypeVar("T")
Row = list[float]

_PQ, _REFERENCE, _ISOLATED = 1, 3, 4
_USED = {"version", "baseMVA", "bus", "gen", "branch", "gencost", "bus_name", *SHUNT_FIELDS}
_LABELS = {"areas", "gentype", "genfuel", "gen_name", "branch_name"}
SOLVER_FIELDS = {  # what a solved case holds beside its data, and pandapower's working arrays
    *("order", "et", "success", "iterations", "f", "x", "om", "mu", "var", "lin", "nle", "nli", "nlc", "qdc", "raw"),
    "internal",
}


def case_fields(path: Path) -> dict[str, Any]:
    """All the data in the case of a .m or .mat file, by the names of its fields.

    Numbers are arrays of two dimensions, a text is a `str`, a cell array is such an array of objects, and a struct is a
    `dict`. Functions, objects and the like are left out.
    """
    case: dict[str, Any] = {}
    for name, field in _fields_of(path).items():
        if isinstance(field.value, Unread):
            continue
        *parents, last = name.split(".")
        struct = case
        for parent in parents:
            if not isinstance(struct.get(parent), dict):
                struct[parent] = {}
            struct = struct[parent]
        struct[last] = field.value
    return case


def _fields_of(path: Path) -> dict[str, Field]:
    return read_saved_fields(path) if path.suffix.lower() == ".mat" else read_fields(path)


def read_matpower(path: Path, extensions: Iterable[Callable[[Network, "MatpowerCase"], Network]]) -> Network:
    """Read a case. Units and branches take their row numbers, from 1, as ids. Each extension adds one feature."""
    fields = _fields_of(path)
    for name in ("baseMVA", "bus", "gen", "branch"):
        if name not in fields:
            raise InputError(f"{path}: has no mpc.{name}, which a MATPOWER case needs")
    if (version := fields.get("version")) and not {*version.texts, *version.numbers.flat} <= {"1", "2", 1, 2}:
        raise version.error("only the format versions 1 and 2 are read")
    if fields["bus"].name == "bus" or (version and version.texts == ["1"]):
        for name, columns in (("gen", 10), ("branch", 11)):  # in version 1, the further columns are results
            fields[name].numbers = fields[name].numbers[:, :columns]
    base = [number for _, row in fields["baseMVA"].rows() for number in row]
    if len(base) != 1 or not 0 < base[0] < inf:
        raise fields["baseMVA"].error("must be one positive number")
    case = MatpowerCase(fields, base[0])
    network = without_self_loops(with_pandapower_fields(case.network(), fields))
    for extended in extensions:
        network = extended(network, case)
    if unused := case.unused():
        network = network.warned(f"The model leaves out {enumerated(unused)}.")
    return without_spare_units(network, case.faulty)


class MatpowerCase:
    def __init__(self, fields: dict[str, Field], base: float) -> None:
        self.fields, self.base = fields, base
        self.live: dict[float, bool] = {}  # by bus number
        self.pq_buses: set[float] = set()
        self.used = _USED | _LABELS
        self.off: set[Id] = set()  # the units that are out of service, and those of them whose data has a fault
        self.faulty: set[Id] = set()
        self.detached_load = 0.0
        self.branch_names = [texts[0] for texts in self._labels("branch_name", "branch")]
        self.names = fields["bus_name"].texts if "bus_name" in fields else []
        self.costs = self.read("gencost", 4, self._cost) if "gencost" in fields else []
        self.crossed_limits: list[str] = []
        self.notes: dict[str, list[int]] = {}  # the elements that each remark is about
        self.warnings: dict[str, list[int]] = {}

    def network(self) -> Network:
        buses = self.read("bus", 13, self._bus)
        units = self._named(self._priced(self.read_units(self._unit)))
        branches = self.read("branch", 11, self._branch)
        if self.names and len(self.names) != len(buses):
            raise self.fields["bus_name"].error(f"{len(self.names)} names for {len(buses)} buses")
        network = Network(
            self.base,
            buses=tuple(filter(None, buses)),
            generators=tuple(filter(None, units)),
            branches=tuple(filter(None, branches)),
            detached_load=self.detached_load,
            crossed_limits=tuple(self.crossed_limits),
        )
        for what, ids in self.notes.items():
            network = network.noted(f"{what} {enumerated(ids)}.")
        for what, ids in self.warnings.items():
            network = network.warned(f"{what} {enumerated(ids)}.")
        return turned_off(network, self.off)

    def unused(self) -> list[str]:
        """The names of the fields whose data the model leaves out. The functions of `userfcn` count as one."""
        names = (
            re.sub(r"(?<=userfcn)\..*", "", field.name)
            for name, field in self.fields.items()
            if not (name in self.used or name.partition(".")[0] in SOLVER_FIELDS or field.is_empty)
        )
        return list(dict.fromkeys(names))

    def take(self, name: str) -> bool:
        """Whether the case has anything in this field. Either way, the field no longer counts as left out."""
        self.used.add(name)
        return name in self.fields and bool(self.fields[name].rows())

    def read_units(self, convert: Callable[[int, Row], T]) -> list[T | None]:
        """Like `read`. A fault in a unit that is out of service only keeps that unit from being turned on."""

        def converted(number: int, row: Row) -> T | None:
            try:
                return convert(number, row)
            except ValueError:
                if number not in self.off:
                    raise
                self.faulty.add(number)
                return None

        return self.read("gen", 10, converted)

    def _labels(self, name: str, table: str) -> list[list[str]]:
        """By row of a table, the texts that a field has for it. Labels that do not fit the table are passed over."""
        texts, count = self.fields[name].texts if name in self.fields else [], len(self.fields[table].numbers)
        if not texts or not count or len(texts) % count:
            return [[""]] * count
        width = len(texts) // count
        return [[text.strip() for text in texts[first : first + width]] for first in range(0, len(texts), width)]

    def _named(self, units: list[Generator | None]) -> list[Generator | None]:
        """The units with their names and kinds. A kind is the fuel, or else the type.

        RTS-GMLC has both in further columns of `gen_name`.
        """
        labels = zip(units, *(self._labels(name, "gen") for name in ("gen_name", "genfuel", "gentype")), strict=True)
        named = []
        for unit, (name, *other_labels), fuel, machine in labels:
            kind = fuel[0] or (other_labels[-1] if other_labels else machine[0])
            named.append(replace(unit, name=name, kind=kind) if unit and (name or kind) else unit)
        return named

    def read(self, name: str, columns: int, convert: Callable[[int, Row], T]) -> list[T]:
        """Convert each row of a table, with its number. A `ValueError` becomes a message that names the row."""
        field, converted = self.fields[name], []
        for number, (line, row) in enumerate(field.rows(), start=1):
            try:
                if len(row) < columns:
                    raise ValueError(f"has {len(row)} columns and needs {columns}")
                converted.append(convert(number, row))
            except (ValueError, OverflowError) as error:
                raise field.error(f"row {number}: {error}", line) from None
        return converted

    def in_service(self, status: float, *buses: float) -> bool:
        _require_not_nan(status=status)
        for bus in buses:
            if bus not in self.live:
                raise ValueError(f"bus {bus:g} does not exist")
        return status > 0 and all(self.live[bus] for bus in buses)

    def _limits(self, table: str, row: int, lower: tuple[str, float], upper: tuple[str, float]) -> Range:
        """A range, with crossed limits swapped and recorded.

        MATPOWER's power flow takes those, but its OPF does not.
        """
        (low_name, low), (high_name, high) = lower, upper
        if not (isfinite(low + high) and low > high) or (table == "gen" and row in self.off):
            return checked_range(low_name, low, high_name, high)
        field = self.fields[table]
        error = field.error(f"row {row}: {low_name} {low:g} is above {high_name} {high:g}", field.rows()[row - 1][0])
        self.crossed_limits.append(str(error))
        self.warnings.setdefault(
            f"{low_name} is above {high_name}, and the two are swapped, in {table} row", []
        ).append(row)
        return Range(high, low)

    def _bus(self, row_number: int, row: Row) -> Bus | None:
        number, kind, pd, qd, gs, bs, area, magnitude, angle, base_kv, _, v_max, v_min = row[:13]
        require_finite(bus_i=number, Pd=pd, Qd=qd, Gs=gs, Bs=bs, Va=angle if kind == _REFERENCE else 0)
        if kind not in (1, 2, 3, 4):
            raise ValueError(f"the bus type {kind:g} is not 1, 2, 3 or 4")
        if number != int(number) or number in self.live:
            raise ValueError(f"the bus number {number:g} is not a whole number of its own")
        self.live[number] = kind != _ISOLATED
        if kind == _PQ:
            self.pq_buses.add(number)
        if kind == _ISOLATED:
            if pd > 0:
                self.detached_load += pd / self.base
                self.warnings.setdefault("Marked isolated, so its load is not served: bus", []).append(int(number))
            else:
                note = "Marked isolated, and left out with what stands there: bus"
                self.notes.setdefault(note, []).append(int(number))
            return None
        if v_max == 0:
            warning = (
                "An upper voltage limit of 0 is taken as not given, and so as 1.1 pu, with 0.9 for a lower one of 0"
            )
            self.warnings.setdefault(f"{warning}: bus", []).append(int(number))
            v_min, v_max = v_min or 0.9, max(v_min, 1.1)
        return Bus(
            int(number),
            self._limits("bus", row_number, ("Vmin", v_min), ("Vmax", v_max)),
            load=complex(pd, qd) / self.base,
            shunt=complex(gs, bs) / self.base,
            reference=radians(angle) if kind == _REFERENCE else None,
            saved_voltage=rect(magnitude, radians(angle)) if isfinite(magnitude + angle) else 0j,
            base_kv=or_zero(base_kv),
            name=self.names[row_number - 1] if row_number <= len(self.names) else "",
            area=f"{area:.15g}" if isfinite(area) else "",
        )

    def _unit(self, number: int, row: Row) -> Generator | None:
        bus, p, q, q_max, q_min, voltage, _, status, p_max, p_min = row[:10]
        if not self.in_service(status, bus):
            if not self.live[bus]:
                return None
            self.off.add(number)
        consumes = p_min < 0 and p_max == 0 and bool(q_min or q_max)
        if consumes and ((q_min and q_max) or not isfinite(p_min + q_min + q_max)):
            consumes = False  # MATPOWER would refuse it, but PGLib has such units
            note = "The limits give no power factor, so it is free, for the dispatchable load of unit"
            if number not in self.off:
                self.notes.setdefault(note, []).append(number)
        require_finite(Pg=or_zero(p))
        return Generator(
            number,
            int(bus),
            p=self._limits("gen", number, ("Pmin", p_min), ("Pmax", p_max)).times(1 / self.base),
            q=self._limits("gen", number, ("Qmin", q_min), ("Qmax", q_max)).times(1 / self.base),
            regulating=bus not in self.pq_buses,
            set_point=or_zero(p) / self.base,
            set_q=q / self.base if isfinite(q) else 0.0,
            set_voltage=voltage if 0 < voltage < inf else None,
            q_per_p=(q_min or q_max) / p_min if consumes else None,
        )

    def _priced(self, units: list[Generator | None]) -> list[Generator | None]:
        """The units with their `gencost` curves. A second block of rows prices reactive output."""
        count = len(units)
        if len(self.costs) not in (0, count, 2 * count):
            raise self.fields["gencost"].error(f"has {len(self.costs)} rows for {count} units")
        costs = self.costs + [None] * (2 * count - len(self.costs))
        return [
            replace(unit, cost=costs[g], reactive_cost=costs[count + g]) if unit else None
            for g, unit in enumerate(units)
        ]

    def _cost(self, _: int, row: Row) -> Curve:
        model, count, values = row[0], row[3], row[4:]
        require_finite(model=model, n=count)
        if model not in (1, 2):
            raise ValueError(f"the cost model {model:g} is neither 1 (piecewise linear) nor 2 (polynomial)")
        needed = int(count) * (2 if model == 1 else 1)
        if not 0 <= needed <= len(values):
            raise ValueError(f"announces {needed} numbers and holds {len(values)}")
        for value in values[:needed]:
            require_finite(coefficient=value)
        if model == 2:
            return Smooth(tuple(reversed(values[:needed]))).stretched(self.base)
        return Piecewise(tuple(zip(values[:needed:2], values[1:needed:2], strict=True))).stretched(self.base)

    def _branch(self, number: int, row: Row) -> Branch | None:
        from_bus, to_bus, r, x, b, rating, short_term, emergency, ratio, shift, status, low, high = [*row, 0, 0][:13]
        if not self.in_service(status, from_bus, to_bus):
            return None
        require_finite(r=r, x=x, b=b, ratio=ratio, angle=shift)
        if isnan(rating):
            self.warnings.setdefault("RATE_A is NaN, and taken as no limit, for branch", []).append(number)
        rating, emergency_rating = or_zero(rating), or_zero(emergency) or or_zero(short_term)
        if r == x == 0:
            raise ValueError("the impedance is zero; join the two buses, or give it a small reactance")
        if rating < 0 or ratio < 0:
            raise ValueError("the rating and the tap ratio cannot be negative")
        if low == high == 0:
            low, high = -inf, inf
        angle = checked_range("ANGMIN", -inf if low <= -360 else low, "ANGMAX", inf if high >= 360 else high)
        return Branch(
            number,
            int(from_bus),
            int(to_bus),
            complex(r, x),
            charging=(0.5j * b, 0.5j * b),
            ratio=ratio or 1.0,
            shift=radians(shift),
            max_apparent=rating / self.base or inf,
            emergency=Ratings(apparent=emergency_rating / self.base) if 0 < emergency_rating != rating else None,
            angle=angle.times(radians(1)),
            name=self.branch_names[number - 1],
        )


def checked_range(low_name: str, low: float, high_name: str, high: float) -> Range:
    _require_not_nan(**{low_name: low, high_name: high})
    if low > high or low == inf or high == -inf:
        raise ValueError(f"{low_name} {low:g} is above {high_name} {high:g}")
    return Range(low, high)


def or_zero(number: float) -> float:
    """Zero for NaN, which other tools write in an optional column where MATPOWER has zero."""
    return 0.0 if isnan(number) else number


def _require_not_nan(**columns: float) -> None:
    for name, number in columns.items():
        if isnan(number):
            raise ValueError(f"holds NaN as its {name}")


def require_finite(**columns: float) -> None:
    _require_not_nan(**columns)
    for name, number in columns.items():
        if not isfinite(number):
            raise ValueError(f"holds Inf as its {name}, where only a limit may be infinite")
