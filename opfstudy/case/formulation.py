"""The key `formulation`: what each one cannot honour."""

from collections.abc import Iterator

from opfstudy.case.file import CaseFile
from opfstudy.errors import enumerated
from opfstudy.features.catalogue import FEATURES, keys_of
from opfstudy.grid.equipment import Formulation
from opfstudy.grid.feature import UNSERVED
from opfstudy.grid.formulations import TAKES, deliverable, reduced
from opfstudy.grid.islands import energised, with_lost_load
from opfstudy.grid.network import Network
from opfstudy.schema.section import Section

_DATA = ("buses.load_mvar", "buses.shunt_mvar", "generators.q_mvar", "branches.r_pu", "branches.b_pu")
_REACTIVE = (
    *_DATA,
    *("generators.vm_pu", "exchanges.q_mvar"),
    *("demand.zip", "buses.zip", "hydro.q_mvar"),
    *("demand.scale_q", "demand.profile_q", "demand.profile.scale_q", "demand.profile.load_mvar"),
    *("limits.voltage_pu", "limits.buses", "controls.shunts", "storage.q_mvar"),
    *("dc_lines.q_from_mvar", "dc_lines.q_to_mvar"),
)
_UNSUPPORTED_KEYS: dict[Formulation, tuple[str, ...]] = {
    "ac": ("loss_formula",),
    "dc": (*_REACTIVE, "loss_formula", "controls.taps.ratio", "limits.branches.max_loss_mw"),
    "balance": (
        *_REACTIVE,
        *("branches", "ties", "buses.reference", "conventions.references"),
        *("limits.ratings", "limits.branches", "limits.interfaces.branches", "controls.taps", "outages.branches"),
        *("outages.dc_lines", "shortage.overload_price"),
    ),
}
"""The keys that would have no effect. Loads, and data in a table or a case beneath, are left out with a note."""


def formulated(network: Network, file: CaseFile, asked: Formulation | None) -> Network:
    formulation = asked or network.formulation
    if formulation != "balance" and network.formulation == "balance":
        raise file.error("formulation", "the case has only units and a demand, so it needs 'balance'")
    is_written_out = not file.case and formulation == "dc"  # then the rows are the case's own data
    unused: dict[str, None] = {}
    for path in (*_UNSUPPORTED_KEYS[formulation], *_keys_of_unsupported_features(formulation)):
        if is_written_out and path in _DATA:
            continue
        for section, key in _written(file, *path.split(".")):
            in_a_table = section.place(key).file != file.place().file
            if key == "load_mvar" or (in_a_table and path in (*_DATA, "demand.profile.scale_q")):
                unused[path] = None
                continue
            remedy = "add 'formulation: balance'" if key == "loss_formula" else "remove it, or move it into a case file"
            raise section.error(key, f"the formulation '{formulation}' cannot honour it; {remedy}")
    if formulation != "ac" and any(row.sets == "load_mvar" for row in file.series):
        unused["a series of load_mvar"] = None
    if formulation != "ac" and network.zip_shares is not None:
        unused["the ZIP loads of the case"] = None
    if unused:
        network = network.noted(f"The formulation '{formulation}' has no use for {enumerated(unused)}.")
    if formulation == "dc" and (
        without_reactance := [branch for branch in network.branches if not branch.impedance.imag]
    ):
        raise file.error(
            "formulation", f"a DC flow needs a reactance in every branch, and {without_reactance[0]} has none"
        )
    if formulation != "balance":
        return reduced(energised(network), formulation)
    return reduced(with_lost_load(network), formulation)


def _keys_of_unsupported_features(formulation: Formulation) -> Iterator[str]:
    for feature in FEATURES:
        if not feature.always_needs <= TAKES[formulation]:
            for keys in keys_of(feature):
                yield from (f"{keys.within}.{name}".removeprefix(".") for name in keys.model_fields)


def _written(section: Section, key: str, *below: str) -> Iterator[tuple[Section, str]]:
    if section.given(key) and not below:
        yield section, key
    elif section.given(key):
        value = getattr(section, key)
        for each in value if isinstance(value, list) else [value]:
            yield from _written(each, *below)


def require_balance(network: Network, file: CaseFile, any_demand: bool = False) -> None:
    for unit in network.generators:
        if network.loss_formula and unit.loss_row is None:
            raise file.error("generators", f"{unit} is not in the case's loss formula; give a new 'loss_formula'")
    if any_demand or not network.generators:
        return
    low, high = deliverable(network).times(network.base_mva)
    for period, demand in enumerate(network.total_demand * network.base_mva, start=1):
        if not low - 1e-6 <= demand <= high + 1e-6 and not (demand > high and UNSERVED in network.variable_groups):
            side, end = ("above the most", high) if demand > high else ("below the least", low)
            when = f" in period {period}" if network.periods > 1 else ""
            net = " after losses" if network.loss_formula else ""
            cause = f"the demand of {demand:g} MW{when} is {abs(demand - end):g} MW {side} that the units can give{net}"
            raise file.error("demand" if file.given("demand") else "case", f"{cause}, {end:g} MW")
