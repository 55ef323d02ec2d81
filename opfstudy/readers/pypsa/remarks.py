"""What a network has that is not modelled, and what is assumed for it in AC."""

import re
from collections.abc import Iterator
from math import inf, nan

import numpy as np

from opfstudy.errors import InputError, enumerated
from opfstudy.grid.formulations import IN_AC
from opfstudy.readers.pypsa.buses import BAND
from opfstudy.readers.pypsa.capacities import NOMINAL, capacities_of
from opfstudy.readers.pypsa.case import BASE_MVA, UNITS, PypsaCase
from opfstudy.readers.pypsa.components import ANY, SavedNetwork, varies
from opfstudy.readers.pypsa.units import MVAR_PER_MW, POWER_FACTOR

_RAMPS = ("ramp_limit_up", "ramp_limit_down", "ramp_limit_start_up", "ramp_limit_shut_down")
LEFT_OUT = {
    "generators": {"e_sum_min": -inf, "e_sum_max": inf},
    "storage_units": {"spill_cost": 0.0, "marginal_cost_storage": 0.0, "p_dispatch_set": nan, "p_store_set": nan},
    "stores": {"marginal_cost_storage": 0.0},
    "links": {"marginal_cost": 0.0, "marginal_cost_quadratic": 0.0, **dict.fromkeys(_RAMPS, nan)},
}
"""The costs and the limits without which a network can still be solved, each with the value at which it is idle."""


def refuse_other_models(saved: SavedNetwork) -> None:
    if "period" in saved.snapshots or "timestep" in saved.snapshots:
        remedy = "save the snapshots of one period as a network of their own"
        raise InputError(f"{saved.snapshots_place}: investment periods are not modelled; {remedy}")
    if {"scenario", "scenarios"} & set(saved.parts):
        remedy = "save one with `get_scenario`, and state the others under 'uncertainty'"
        raise InputError(f"{saved.place}: the scenarios of a stochastic network are not read; {remedy}")
    for part in (part for part in saved.parts if "_pw_" in part or part.endswith("-pw")):
        raise InputError(f"{saved.place}: {part}: piecewise curves are not read; state them in the study's rows")


def refuse_other_components(case: PypsaCase) -> None:
    if case["processes"]:
        raise case["processes"].error(0, "processes are not modelled; one with two buses can be written as a link")
    shunts, links = case["shunt_impedances"], case["links"]
    shunts.refuse(shunts.differs("sign", -1.0), "a sign other than -1 is not modelled; put it into g and b")
    for attribute in (name for name in links.cells if re.fullmatch(r"bus\d+", name) and name not in ("bus0", "bus1")):
        has_port = np.array([bool(bus) for bus in links.texts(attribute)], dtype=bool)
        links.refuse(has_port, f"has a {attribute}, and a link with more than two ends is not modelled")
    links.refuse(links.flags("committable"), "a committable link is not modelled")
    links.refuse(links.differs("delay"), "a delay is not modelled")


def warnings_of(case: PypsaCase) -> Iterator[str]:
    for kind, attributes in LEFT_OUT.items():
        for attribute, idle in attributes.items():
            if (found := case[kind].differs(attribute, idle)).any():
                yield f"Not modelled, and left out: the {attribute} of {case[kind].listed(found)}."
    for table in (case["generators"], case["links"]):
        if (found := table.flags("maintainable")).any():
            yield f"Not modelled, and left out: the maintenance of {table.listed(found)}."
    if limits := [name for name in case["buses"].cells if name.startswith(("nom_min_", "nom_max_"))]:
        yield f"Not modelled, and left out: the buses' limits on sizes, {enumerated(limits)}."
    if (found := case["shunt_impedances"].differs("g")).any():
        shunts = case["shunt_impedances"].listed(found)
        yield f"The conductance of {shunts} takes power here, which PyPSA's optimisation leaves out."
    if case["lines"] and (found := case.is_at("DC", case["lines"], "bus0")).any():
        lines = case["lines"].listed(found)
        yield f"{IN_AC}a DC grid loses nothing, and its voltages and reactive flows mean nothing: {lines}."
    for kind, attribute in (("buses", "v_mag_pu_set"), *((kind, "q_set") for kind in UNITS)):
        if (found := varies(case[kind].by_period(attribute))).any():
            yield f"{IN_AC}a power flow keeps the first period's {attribute} of {case[kind].listed(found)}."
    yield from _of_sizes(case)


def _of_sizes(case: PypsaCase) -> Iterator[str]:
    optimised = []
    for kind, name in NOMINAL.items():
        table = case[kind]
        optima = table.numbers(f"{name}_opt", nan, ANY) / BASE_MVA
        differs = (optima != 0).any() & ~np.isnan(optima) & ~np.isclose(optima, capacities_of(table).nominal)
        optimised += [table.listed(found)] if (found := differs & table.flags(f"{name}_extendable")).any() else []
        if name == "p_nom":
            capacities, held = capacities_of(table), table.by_period("p_set", nan) / BASE_MVA
            beyond = (held > capacities.of(capacities.most) + 1e-9) | (held < capacities.of(capacities.least) - 1e-9)
            if beyond.any():
                yield f"A p_set holds though it is outside the limits: {table.listed(np.asarray(beyond.any(axis=0)))}."
    if optimised:
        remedy = "To study them, call `optimize.fix_optimal_capacities()` before the network is saved."
        yield f"The optimised sizes that the file holds are not used: {'; '.join(optimised)}. {remedy}"


def notes_of(case: PypsaCase) -> Iterator[str]:
    if case.inactive:
        yield f"Not active, and left out: {'; '.join(case.inactive)}."
    for kind in (*UNITS, "links"):
        if (found := case[kind].differs("p_set", nan)).any():
            yield f"Held at its p_set, as in PyPSA's optimisation: {case[kind].listed(found)}."
    yield f"{IN_AC}the answer differs from PyPSA's, whose optimisation is that of 'formulation: dc'."
    yield (
        f"{IN_AC}each generator and storage unit is assumed to give or take up to {MVAR_PER_MW:.3f} Mvar for each MW "
        f"of its p_nom (a power factor of {POWER_FACTOR}) at any output, since PyPSA has no reactive limits. "
        "Stores and links give none to an AC bus. A row's 'q_mvar' sets another range."
    )
    buses = case["buses"]
    if (found := ~(buses.differs("v_mag_pu_min") & buses.differs("v_mag_pu_max", inf))).any():
        which = "every bus" if found.all() else buses.listed(found)
        band = f"{BAND.low} to {BAND.high} pu is assumed for the ends of the voltage band that the file leaves open"
        yield f"{IN_AC}{band}, at {which}. 'limits.voltage_pu' sets another."
    if case["loads"] and not case["loads"].differs("q_set").any():
        yield f"{IN_AC}the loads take no reactive power, since none has a q_set."
