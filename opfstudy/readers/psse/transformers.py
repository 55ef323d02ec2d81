"""The transformers of a PSS/E case.

PSS/E puts the impedance z between two ideal transformers, t1 : 1 at the first bus and 1 : t2 at the second. That is a
branch with the ratio t1 / t2 and the impedance z t2². Three windings are three such branches to a star point, with
t2 = 1. The magnetising admittance stands at the first bus.
"""

from cmath import rect
from dataclasses import replace
from math import radians, sqrt

from opfstudy.grid.elements import Adjustable, Branch, Bus, Id
from opfstudy.grid.ranges import Range
from opfstudy.readers.psse.branches import branch_id, connected_buses, rated, with_an_impedance
from opfstudy.readers.psse.case import RawCase
from opfstudy.readers.psse.corrections import ImpedanceCorrection, read_corrections
from opfstudy.readers.psse.records import RawRecord
from opfstudy.readers.psse.sections import Entry

WATTS_PER_MW = 1e6
_ANY_VOLTAGE = Range(0.0, 2.0)
_OF_BUS_VOLTAGE, _IN_KV = 1, 2  # CW; with 3, a ratio is of the winding's nominal voltage
_ON_SYSTEM_BASE, _ON_OWN_BASE = 1, 2  # CZ and CM; with CZ 3 and CM 2, losses are in watts
_WINDING_OUT = {2: 2, 3: 3, 4: 1}  # by STAT
_MOVES_RATIO, _MOVES_ANGLE = (1, 2), (3, 5)  # COD
_KEEPS_VOLTAGE = 1  # with a COD of 2, a ratio keeps a reactive flow


def read_transformers(case: RawCase) -> tuple[list[Branch], list[Bus]]:
    """The transformers' branches, and the star points of those with three windings."""
    corrections, branches, stars = read_corrections(case.file), [], []
    for entry in case.file.sections["transformer"]:
        transformer = _Transformer(case, entry, corrections)
        if len(transformer.buses) == 2:
            branches += transformer.as_one_branch()
        elif legs := transformer.as_three_branches():
            branches += legs
            stars.append(transformer.star_point(legs[0].to_bus))
    return branches, stars


class _Transformer:
    def __init__(self, case: RawCase, entry: Entry, corrections: dict[int, ImpedanceCorrection]) -> None:
        self.case, self.corrections = case, corrections
        self.head, self.impedances, *self.windings = entry
        self.buses = connected_buses(case, self.head, *"IJK"[: len(self.windings)])
        self.status = self.head.code("STAT", range(5), default=1)
        # Some programs write 0 for the default of a code.
        self.ratio_code = self.head.code("CW", range(4), default=1) or 1
        self.impedance_code = self.head.code("CZ", range(4), default=1) or 1
        self.magnetising_code = self.head.code("CM", range(3), default=1) or 1

    def as_one_branch(self) -> list[Branch]:
        if self.status == 0 or not self.case.is_live(*self.buses):
            return []
        name = branch_id(self.case, self.head, "T", self.buses)
        if self.status > 1:
            self.case.warn("A transformer of two windings has a STAT for three, and is taken as in service:", name)
        return [self._branch(name, 0, self.buses[1], self._impedance("1-2"), far_ratio=self._ratio(1))]

    def as_three_branches(self) -> list[Branch]:
        live = [n for n, bus in enumerate(self.buses) if self.case.is_live(bus)]
        live = [n for n in live if n + 1 != _WINDING_OUT.get(self.status)]
        if self.status == 0 or not live:
            return []
        device = branch_id(self.case, self.head, "T", self.buses)
        if self.head.integer("ZCOD", 0) and any(winding.integer("TAB", 0) for winding in self.windings):
            self.case.warn("ZCOD is 1, but the correction tables are applied to the single windings, of", device)
        z12, z23, z31 = map(self._impedance, ("1-2", "2-3", "3-1"))
        impedances = (z12 + z31 - z23) / 2, (z12 + z23 - z31) / 2, (z23 + z31 - z12) / 2
        legs = []
        for n in live:
            leg = self._branch(f"{device} winding {n + 1}", n, f"star point of {device}", impedances[n], far_ratio=1.0)
            legs.append(replace(leg, device=device, name=f"{leg.name} winding {n + 1}" if leg.name else ""))
        return legs

    def star_point(self, name: Id) -> Bus:
        magnitude, angle = self.impedances.number("VMSTAR", 1.0), self.impedances.number("ANSTAR", 0.0)
        return Bus(name, _ANY_VOLTAGE, saved_voltage=rect(magnitude, radians(angle)))

    def _branch(self, name: str, n: int, to_bus: Id, impedance: complex, far_ratio: float) -> Branch:
        """The branch from winding n, counted from 0."""
        winding, ratio = self.windings[n], self._ratio(n) / far_ratio
        if not 0.5 <= ratio <= 2:
            self.case.warn("The ratio is far from 1 pu, so CW or a base voltage may be wrong, for", name)
        magnetising = self._magnetising() if n == 0 else 0j
        branch = Branch(
            name,
            self.buses[n],
            to_bus,
            impedance * self._correction(n, name) * far_ratio**2,
            charging=(magnetising * ratio**2, 0j),  # a branch's charging stands behind its ratio
            ratio=ratio,
            shift=radians(winding.number("ANG", 0.0)),
            name=self.head.text("NAME"),
            local_id=self.head.text("CKT", "1"),
        )
        branch = rated(self.case, with_an_impedance(self.case, branch), winding, "XFRRAT")
        return self._with_control(branch, n, far_ratio)

    def _ratio(self, n: int) -> float:
        """The off-nominal ratio of winding n, in per unit of its bus's base voltage."""
        nominal = self._base_kv(n) if self.ratio_code == _IN_KV else 1.0
        if self.windings[n].number("WINDV", 0.0) == 0:  # left out, or the zero that MATPOWER writes for no tap
            return nominal * self._ratio_unit(n)
        return self.windings[n].positive("WINDV") * self._ratio_unit(n)

    def _ratio_unit(self, n: int) -> float:
        """The ratio that a WINDV of 1 stands for."""
        if self.ratio_code == _OF_BUS_VOLTAGE:
            return 1.0
        return 1 / self._base_kv(n) if self.ratio_code == _IN_KV else self._nominal_ratio(n)

    def _nominal_ratio(self, n: int) -> float:
        """A NOMV of zero stands for the bus's base voltage."""
        winding = self.windings[n]
        return winding.positive("NOMV") / self._base_kv(n) if winding.number("NOMV", 0.0) else 1.0

    def _base_kv(self, n: int) -> float:
        if (base_kv := self.case.base_kv(self.buses[n])) <= 0:
            raise self.windings[n].error(f"a voltage in kV needs the BASKV of bus {self.buses[n]}, which has none")
        return base_kv

    def _own_base(self, pair: str) -> float:
        if self.impedances.number(f"SBASE{pair}", self.case.base) < 0:
            return self.impedances.positive(f"SBASE{pair}")
        element = f"the transformer between bus {self.buses[0]} and {self.buses[1]}"
        return self.case.or_default(self.impedances, f"SBASE{pair}", self.case.base, element)

    def _impedance(self, pair: str) -> complex:
        """The series impedance between two windings, on the system's base."""
        r, x = self.impedances.number(f"R{pair}", 0.0), self.impedances.number(f"X{pair}")
        if self.impedance_code == _ON_SYSTEM_BASE:
            return complex(r, x)
        if self.impedance_code != _ON_OWN_BASE:
            r /= WATTS_PER_MW * self._own_base(pair)
            x = _imaginary_part(self.impedances, magnitude=x, real=r, items=(f"X{pair}", f"R{pair}"))
        return complex(r, x) * self.case.base / self._own_base(pair)

    def _magnetising(self) -> complex:
        """The magnetising admittance.

        With CM 2, MAG1 is the no-load loss, and MAG2 is the exciting current on the transformer's own base.
        """
        written = self.head.pair("MAG1", "MAG2")
        if self.magnetising_code == _ON_SYSTEM_BASE or not written:
            return written
        own_base = self._own_base("1-2")
        g = written.real / (WATTS_PER_MW * own_base)
        b = -_imaginary_part(self.head, magnitude=written.imag, real=g, items=("MAG2", "MAG1")) if written.imag else 0.0
        return complex(g, b) * own_base / self.case.base / self._nominal_ratio(0) ** 2

    def _correction(self, n: int, name: str) -> complex:
        winding = self.windings[n]
        if not (number := winding.integer("TAB", 0)):
            return 1.0
        if not (table := self.corrections.get(number)):
            self.case.warn("The file lacks the impedance correction table, so none is applied, of", name)
            return 1.0
        is_by_angle = table.is_by_angle or abs(winding.integer("COD", 0)) in _MOVES_ANGLE
        self.case.note("The impedance is corrected for the saved tap, and stays so if the tap moves, of", name)
        return table.factor(winding.number("ANG", 0.0) if is_by_angle else self._ratio(n))

    def _with_control(self, branch: Branch, n: int, far_ratio: float) -> Branch:
        """A COD above zero lets PSS/E move the tap between RMI and RMA. A ratio has NTP positions."""
        winding = self.windings[n]
        if (mode := winding.integer("COD", 0)) <= 0:
            return branch
        limits = Range(winding.number("RMI", 0.9), winding.number("RMA", 1.1))
        are_given = bool(winding.text("RMI") and winding.text("RMA"))
        if mode in _MOVES_ANGLE and are_given:
            return replace(branch, phase_shifter=Adjustable(limits.times(radians(1)), branch.shift))
        if mode not in _MOVES_RATIO or min(limits) <= 0 or (self.ratio_code == _IN_KV and not are_given):
            self.case.warn("A tap that serves a DC line, or that has no range, is held as saved:", branch.id)
            return branch
        low, high = ratios = limits.times(self._ratio_unit(n) / far_ratio)
        step = (high - low) / max(winding.integer("NTP", 33) - 1, 1)
        changer = Adjustable(ratios, branch.ratio, frozenset({step} - {0.0}))
        if mode == _KEEPS_VOLTAGE and (regulated := self.case.regulated_bus(winding, "CONT")) is not None:
            band = Range(*sorted((winding.number("VMI", 0.9), winding.number("VMA", 1.1))))
            changer = changer._replace(band=band, regulated_bus=regulated)
            if winding.pair("CR", "CX"):
                self.case.warn("The load drop compensation, CR and CX, is left out of the band of tap", branch.id)
        return replace(branch, tap_changer=changer)


def _imaginary_part(record: RawRecord, magnitude: float, real: float, items: tuple[str, str]) -> float:
    """The imaginary part of a number of this magnitude, which the file's rounding may leave a little too small."""
    if abs(magnitude) < 0.99 * abs(real):
        raise record.error(f"{items[0]} is {magnitude:g} pu, which is less than the {real:g} pu of the loss {items[1]}")
    return sqrt(max(magnitude**2 - real**2, 0.0))
