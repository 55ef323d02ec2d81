"""A file that holds a solved state is its own test: how far our flow is from the voltages that it was saved with."""

from dataclasses import replace
from math import degrees

import numpy as np

from opfstudy.errors import enumerated
from opfstudy.grid.elements import is_telling
from opfstudy.grid.network import Network
from opfstudy.grid.point import Point
from opfstudy.grid.solution import Solution
from opfstudy.grid.solved_state import Distances, distances, is_as_solved
from opfstudy.methods.security.screening import Screen
from opfstudy.methods.security.set_points import flow_at_set_points, starts_at_set_points
from opfstudy.results.answer import Answer
from opfstudy.scenarios.power_flow.keys import AtSetPoints

LARGE_PU = 5e-3
LARGE_DEGREES = 2.0


def with_distance(answer: Answer, scenario: AtSetPoints, network: Network) -> Answer:
    """Nothing is added where the study has changed what the state was solved for."""
    flow = answer.solution
    if flow.point is None or not is_as_solved(network) or _has_other_outputs(flow):
        return answer
    found = distances(flow.problem.network, flow.point)
    fields = {
        "saved_voltage_distance_pu": float(found.magnitude.max()),
        "saved_angle_distance_deg": degrees(found.angle.max()),
    }
    is_warned = _is_large(found) and not _is_due_to_options(scenario, network)
    warnings = [_warning(flow.problem.network, flow.point, found)] if is_warned else []
    return replace(answer, summary_fields=answer.summary_fields | fields, warnings=answer.warnings + warnings)


def _has_other_outputs(flow: Solution) -> bool:
    """Whether a feature, such as an availability, sets a unit's output or takes a branch out."""
    network = flow.problem.network
    if not network.features:
        return False
    outputs = next(starts_at_set_points(flow.problem)).p[0]
    is_out = bool(network.off.any() or network.branch_schedule.absences)
    return is_out or not np.allclose(outputs, network.unit_table.column("set_point"), rtol=0, atol=1e-9)


def _is_large(found: Distances) -> bool:
    return bool(found.magnitude.max() > LARGE_PU or degrees(found.angle.max()) > LARGE_DEGREES)


def _is_due_to_options(scenario: AtSetPoints, network: Network) -> bool:
    """Whether the plain flow does meet the state, so that the study has only asked for other rules than it had."""
    if not scenario.model_dump(exclude_defaults=True, exclude={"kind"}):
        return False
    plain = flow_at_set_points(network, Screen("slack", emergency=False, reactive_limits=False, as_saved=True))
    return plain.point is not None and not _is_large(distances(plain.problem.network, plain.point))


def _warning(network: Network, point: Point, found: Distances) -> str:
    is_magnitude = found.magnitude.max() > LARGE_PU
    bus = network.buses[int((found.magnitude if is_magnitude else found.angle).argmax())]
    size = f"{found.magnitude.max():.2g} pu" if is_magnitude else f"{degrees(found.angle.max()):.3g} degrees"
    place = f"{bus} ({bus.name})" if is_telling(bus.name, bus.id) else bus
    text = f"The flow is {size} from the voltages that the case was saved with, at {place}."
    if not (missed := _missed_targets(network)):
        return f"{text} They were solved for other data, or with something that is not modelled here."
    text += f" Those do not meet the file's own set point of {enumerated(missed.values(), most=3)}."
    low, high = network.limits["q"]
    if any(not low[g] - 1e-6 <= point.q[0, g] <= high[g] + 1e-6 for g in missed):
        text += " If they were solved with reactive limits, add 'reactive_limits: true'."
    return text


def _missed_targets(network: Network) -> dict[int, str]:
    """By position, the units whose voltage set points the saved state does not have. The farthest comes first."""
    found = []
    for g, unit in enumerate(network.generators):
        target = unit.bus if unit.regulated_bus is None else unit.regulated_bus
        saved = abs(network.buses[network.position[target]].saved_voltage) if target in network.position else 0.0
        if unit.holds_voltage and unit.given_voltage and saved and abs(unit.given_voltage - saved) > LARGE_PU / 2:
            text = f"{unit} at {unit.given_voltage:.4f} pu, saved as {saved:.4f}"
            found.append((-abs(unit.given_voltage - saved), g, text))
    return {g: text for _, g, text in sorted(found)}
