"""A study's complete network: over its horizon, from earlier results, and with what its windows look into."""

import json
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial

from opfstudy.case.areas import in_own_areas
from opfstudy.case.file import CaseFile
from opfstudy.case.formulation import formulated, require_balance
from opfstudy.case.horizon import PEAK
from opfstudy.errors import InputError, counted, enumerated
from opfstudy.features.catalogue import functions
from opfstudy.grid.equipment import spelled_time
from opfstudy.grid.feature import Need
from opfstudy.grid.network import Network
from opfstudy.grid.service import without_spare_units
from opfstudy.grid.transform import windowed
from opfstudy.readers.tables.length import under_a_horizon
from opfstudy.schema.document import Keys, read_yaml
from opfstudy.schema.paths import duplicate
from opfstudy.study.file import StudyFile, validated
from opfstudy.study.from_results import EarlierResults
from opfstudy.study.sweep import read_sweep


def file_and_network(
    keys: Keys, case_cache: dict[object, Network], is_drawn: bool
) -> tuple[StudyFile, Network, Network | None]:
    """The last is the longer horizon for rolling windows, if there is one."""
    file = validated(keys)
    earlier = file.from_results.opened() if file.from_results else None
    base = _earlier_case(file, earlier) if earlier else None
    if file.horizon.start == PEAK:
        file = validated(_with_horizon(keys, start=earlier.peak if earlier else _peak(keys, case_cache)))
    if earlier and earlier.keys.take == "dispatch":
        file = file.model_copy(update={"scenario": file.scenario.at_given_dispatch(earlier.keys.place("take"))})
    complete = partial(_complete_network, base=base, earlier=earlier, case_cache=case_cache, is_drawn=is_drawn)
    network, beyond = _looking_ahead(
        complete(file), file, lambda periods: complete(validated(_with_horizon(keys, periods=periods)))
    )
    return file, network, beyond


def _with_horizon(keys: Keys, **changes: object) -> Keys:
    """A key that is set to None is removed."""
    keys = duplicate(keys)
    for key, value in changes.items():
        keys["horizon"].places.setdefault(key, keys.places["horizon"])
        keys["horizon"][key] = value
        if value is None:
            del keys["horizon"][key]
    return keys


def _peak(keys: Keys, case_cache: dict[object, Network]) -> str | int:
    network = validated(_with_horizon(keys, start=None, periods=None)).network(case_cache=case_cache)
    n = int(network.demand.real.sum(axis=1).argmax())
    return (
        spelled_time(network.times[n]) if network.times else (network.horizon.skipped if network.horizon else 0) + n + 1
    )


def _earlier_case(file: StudyFile, earlier: EarlierResults) -> CaseFile | None:
    """The case of the earlier study, as its run had it, if this one has none or names that study's file."""
    source = earlier.folder.source
    is_named = source and file.case and (file.place("case").file.parent / file.case).resolve() == source
    if file.describes_a_case and not is_named:
        return None
    if source is None or source == file.place().file.resolve():
        raise earlier.keys.error("folder", "the study that gave these results is not there; name its case with 'case'")
    keys = read_yaml(source)
    if "from_results" in keys and not validated(read_sweep(duplicate(keys)).keys(0)).describes_a_case:
        raise earlier.keys.error("folder", f"{source.name} has no case of its own; name one with 'case'")
    sweep, point = read_sweep(keys), earlier.run.details.get("point", 1) - 1
    keys = sweep.keys(min(point, len(sweep) - 1))
    for key in StudyFile.model_fields.keys() - CaseFile.model_fields.keys():
        keys.pop(key, None)
    with under_a_horizon(True):
        case = CaseFile.model_validate(keys)
    written, then = json.loads(case.model_dump_json(exclude_unset=True)), earlier.folder.summary["study"]
    if not point and (changed := [key for key in CaseFile.model_fields if written.get(key) != then.get(key)]):
        cause = (
            f"{source.name} differs in '{changed[0]}' from the study that gave these results, by an edit or by --set"
        )
        raise earlier.keys.error("folder", f"{cause}; run it again, or name a case file with 'case'")
    return case


def _complete_network(
    file: StudyFile,
    *,
    base: CaseFile | None,
    earlier: EarlierResults | None,
    case_cache: dict[object, Network],
    is_drawn: bool,
) -> Network:
    network = without_spare_units(file.network(case_cache=case_cache, base=base))
    if network.crossed_limits and file.scenario.optimises:
        raise InputError(network.crossed_limits[0])
    file.horizon.require_met(network)
    network = file.scenario.extended(network, file.limits.emergency_scale)
    if not network.areas and any(expectation.area for expectation in file.expect):
        network = in_own_areas(network)
    network = _with_held_voltages(formulated(network, file, file.formulation), file)
    if not network.generators:
        raise file.error("case", "no unit that can generate is in service")
    network = earlier.continued(network) if earlier else network
    for completed in functions("keys", "completed"):
        network = completed(network, file)
    if network.formulation == "balance":
        require_balance(network, file, any_demand=is_drawn)
    return earlier.decided(network) if earlier else network


def _looking_ahead(
    network: Network, file: StudyFile, longer: Callable[[int | None], Network]
) -> tuple[Network, Network | None]:
    """The horizon, and a longer one for its last rolling windows to look into, if the tables go on.

    What holds by default at the end of a schedule then holds at the end of the longer one.
    """
    window, step, periods = file.horizon.window or 0, file.horizon.step or file.horizon.window or 1, network.periods
    wanted = (periods - 1) // step * step + window
    if not file.horizon.periods or window <= step or Need.LINKED_PERIODS not in network.needs or periods <= step:
        return network, None
    for count in (wanted, None):
        with suppress(InputError):
            if periods < (beyond := longer(count)).periods <= wanted:
                break
    else:
        return network, None
    if ending := [feature.title for feature in network.features if feature.has_stated_end]:
        return network.noted(f"No window looks past the horizon, since that is the end for {enumerated(ending)}."), None
    kept = replace(windowed(beyond, slice(0, periods)), window_start=None, horizon=network.horizon)
    return kept.noted(f"The last windows look {counted(beyond.periods - periods, 'period')} past the horizon."), beyond


def _with_held_voltages(network: Network, file: StudyFile) -> Network:
    """Refuse units that hold one bus at two voltages, and note those that hold it outside its band."""
    outside = []
    for unit, i in zip(network.generators, network.unit_buses, strict=True):
        if unit.held_voltage is None:
            continue
        if abs(unit.held_voltage - network.limits["vm"][0, i]) > 1e-9:
            raise file.error("case", f"{unit} and another unit hold their bus at different voltages")
        if not network.buses[i].voltage.low <= unit.held_voltage <= network.buses[i].voltage.high:
            outside.append(f"{unit} at {unit.held_voltage:g} pu")
    warning = f"Held outside the bus's band, unless given 'vm_pu: free': {enumerated(outside)}."
    return network.warned(warning) if outside else network
