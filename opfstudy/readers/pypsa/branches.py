"""Lines and transformers.

The two tables of standard types beside this file hold the figures of PyPSA 1.4 (MIT licence), which it took from
pandapower, SimBench and the literature.
"""

from collections.abc import Iterator
from dataclasses import replace
from math import inf, pi
from pathlib import Path

import numpy as np

from opfstudy.grid.curves import Array
from opfstudy.grid.elements import Branch, Mask, Phasors
from opfstudy.grid.formulations import MIN_IMPEDANCE
from opfstudy.grid.ranges import Range
from opfstudy.readers.pypsa.capacities import capacities_of
from opfstudy.readers.pypsa.case import BASE_MVA, PypsaCase
from opfstudy.readers.pypsa.components import AMOUNT, LIMIT, POSITIVE, Components
from opfstudy.readers.pypsa.folder import read_components

_OF_LINES = {"f_nom": 50.0, "r_per_length": 0.0, "x_per_length": 0.0, "c_per_length": 0.0}
_OF_TRANSFORMERS = dict.fromkeys(
    ("s_nom", "vsc", "vscr", "pfe", "i0", "phase_shift", "tap_side", "tap_neutral", "tap_step"), 0.0
)


def with_types_applied(case: PypsaCase) -> PypsaCase:
    """A type takes the place of the attributes that follow from it."""
    return replace(case, tables=case.tables | {"lines": _typed_lines(case), "transformers": _typed_transformers(case)})


def _figures_of_types(table: Components, own: Components, defaults: dict[str, float]) -> tuple[Mask, dict[str, Array]]:
    """Which members have a type, and the figures of those. The file's own types come before the standard ones."""
    is_typed = np.array([bool(name) for name in table.texts("type")], dtype=bool)
    standard = read_components(own.kind, Path(__file__).with_name(f"{own.kind}.csv"))
    known = Components(own.kind, own.place, [*standard.names, *own.names])
    rows = table.only(is_typed).places_in(known, "type")
    return is_typed, {
        name: np.append(standard.numbers(name, default), own.numbers(name, default))[rows]
        for name, default in defaults.items()
    }


def _overwritten(table: Components, chosen: Mask, **attributes: Array) -> Components:
    cells = dict(table.cells)
    for name, values in attributes.items():
        column = table.numbers(name, np.nan, LIMIT) if name == "s_nom" else table.numbers(name, np.nan)
        column[chosen] = values
        cells[name] = column.tolist()
    return replace(table, cells=cells)


def _typed_lines(case: PypsaCase) -> Components:
    is_typed, of = _figures_of_types(case["lines"], case["line_types"], _OF_LINES)
    typed = case["lines"].only(is_typed)
    km, circuits = typed.numbers("length", 0.0, AMOUNT), typed.numbers("num_parallel", 1.0, POSITIVE)
    r, x = of["r_per_length"] * km / circuits, of["x_per_length"] * km / circuits
    b = 2 * pi * of["f_nom"] * 1e-9 * of["c_per_length"] * km * circuits
    return _overwritten(case["lines"], is_typed, r=r, x=x, b=b)


def _typed_transformers(case: PypsaCase) -> Components:
    is_typed, of = _figures_of_types(case["transformers"], case["transformer_types"], _OF_TRANSFORMERS)
    typed = case["transformers"].only(is_typed)
    typed.refuse(~POSITIVE.holds(of["s_nom"]), "its type needs an s_nom above zero")
    typed.refuse(of["vsc"] < abs(of["vscr"]), "its type has a vscr above its vsc")
    circuits, g = typed.numbers("num_parallel", 1.0, POSITIVE), of["pfe"] / 1000 / of["s_nom"]
    return _overwritten(
        case["transformers"],
        is_typed,
        r=of["vscr"] / 100 / circuits,
        x=np.sqrt(of["vsc"] ** 2 - of["vscr"] ** 2) / 100 / circuits,
        g=g * circuits,
        b=-np.sqrt(((of["i0"] / 100) ** 2 - g**2).clip(min=0)) * circuits,
        tap_ratio=1 + (typed.numbers("tap_position") - of["tap_neutral"]) * of["tap_step"] / 100,
        **{name: of[name] for name in ("s_nom", "phase_shift", "tap_side")},
    )


def lines_of(case: PypsaCase) -> Iterator[Branch]:
    """In a DC grid the flows divide by the resistances, so those stand in the place of reactances."""
    table = case["lines"]
    ohms = case["buses"].numbers("v_nom", 1.0, POSITIVE)[table.places_in(case["buses"], "bus0")] ** 2 / BASE_MVA
    is_dc = case.is_at("DC", table, "bus0")
    table.refuse(is_dc != case.is_at("DC", table, "bus1"), "joins a DC bus to one that is not; that takes a link")
    impedances, admittances = _impedances_and_admittances(table)
    impedances[is_dc], admittances[is_dc] = 1j * impedances[is_dc].real, 0.0
    return _branches(case, table, impedances / ohms, admittances * ohms)


def transformers_of(case: PypsaCase) -> Iterator[Branch]:
    table = case["transformers"]
    rating, taps = table.numbers("s_nom", 0.0, LIMIT) / BASE_MVA, table.numbers("tap_ratio", 1.0, POSITIVE)
    table.refuse(~POSITIVE.holds(rating), "needs a finite s_nom above zero, since that is the base of its impedance")
    models, sides = np.array(table.texts("model", "t"), dtype=object), table.numbers("tap_side")
    table.refuse(~np.isin(models, ("t", "pi")), "its model should be 't' or 'pi'")
    table.refuse(~np.isin(sides, (0, 1)), "its tap_side should be 0 or 1")
    impedances, admittances = _impedances_and_admittances(table)
    t_to_pi = np.where(models == "t", 1 + impedances * admittances / 4, 1.0)
    table.refuse(t_to_pi == 0, "its impedance and its admittance cancel each other")
    referred = np.where(sides == 1, taps**2, 1.0) * t_to_pi / rating  # a tap at the second bus moves to the first
    shifts = np.radians(table.steady("phase_shift"))
    lowest, highest = np.radians([table.numbers("phase_shift_min"), table.numbers("phase_shift_max")])
    for n, branch in enumerate(_branches(case, table, impedances * referred, admittances / referred)):
        free = Range(float(lowest[n]), float(highest[n])) if lowest[n] < highest[n] else None
        shift = float(np.clip(shifts[n], *free) if free else shifts[n])
        yield replace(branch, ratio=float(1 / taps[n] if sides[n] else taps[n]), shift=shift, shift_range=free)


def _impedances_and_admittances(table: Components) -> tuple[Phasors, Phasors]:
    return table.numbers("r") + 1j * table.numbers("x"), table.numbers("g") + 1j * table.numbers("b")


def _branches(case: PypsaCase, table: Components, impedances: Phasors, admittances: Phasors) -> Iterator[Branch]:
    """One with no impedance gets a trace of reactance, which the formulation then raises with a warning."""
    first, second = case.buses_of(table, "bus0"), case.buses_of(table, "bus1")
    table.refuse(np.equal(first, second), "has one bus at both ends")
    capacities, angles = capacities_of(table), np.radians(table.numbers("v_ang_max", inf, LIMIT)).tolist()
    ratings = capacities.of(capacities.high_share).tolist()
    for n, own_id in enumerate(case.ids[table.kind]):
        yield Branch(
            own_id,
            first[n],
            second[n],
            impedance=complex(impedances[n]) or 0.5j * MIN_IMPEDANCE,
            charging=(complex(admittances[n]) / 2, complex(admittances[n]) / 2),
            max_apparent=ratings[n],
            angle=Range(-angles[n], angles[n]),
            name=table.names[n],
        )
