"""Reading and validating a study."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from os import PathLike
from pathlib import Path
from typing import Any

from pydantic import Field

from opfstudy.case.areas import in_own_areas
from opfstudy.case.file import CaseFile
from opfstudy.case.formulation import formulated, require_balance
from opfstudy.errors import InputError, counted, enumerated
from opfstudy.features.catalogue import functions
from opfstudy.grid.equipment import Formulation, spelled_time
from opfstudy.grid.network import Network
from opfstudy.grid.service import without_spare_units
from opfstudy.methods.abilities import Ask
from opfstudy.methods.base import Settings
from opfstudy.readers.tables.length import under_a_horizon
from opfstudy.results.records import EXACT, POLISHED
from opfstudy.scenarios.catalogue import AnyScenario, read_scenario
from opfstudy.schema.document import Keys, Place, read_yaml
from opfstudy.schema.mappings import PythonValues
from opfstudy.schema.paths import assign
from opfstudy.schema.section import Rows
from opfstudy.study.expect import Expectation
from opfstudy.study.memory import require_memory_for_study
from opfstudy.study.output import Output
from opfstudy.study.remarks import with_remarks
from opfstudy.study.solver import SolverKeys
from opfstudy.study.sweep import SAMPLE, Change, Sweep, read_sweep, setting

_NAME = re.compile(r'[^./\\:*?"<>|\x00-\x1f][^/\\:*?"<>|\x00-\x1f]*')


class StudyFile(CaseFile):
    scenario: AnyScenario = Field(description="The question: a name, or a mapping with `kind`.")
    formulation: Formulation | None = Field(
        None, description="`ac`, `dc` or `balance`. By default `ac`, unless the case has only units and a demand."
    )
    solver: SolverKeys = Field(default_factory=SolverKeys, description="A name, or a mapping with `name`.")
    output: Output = Field(default_factory=Output, description="Which rows are written, and in which format.")
    sweep: dict[str, Any] | None = Field(
        None,
        description="Paths of keys, each with a list or a range of values; or `rows`, a `sample`, or a CSV file.",
    )
    expect: Rows[Expectation] = Field([], description="Figures that must hold; a miss gives exit status 1.")

    @classmethod
    def expand(cls, data: Keys) -> None:
        super().expand(data)
        if "scenario" in data:
            data["scenario"] = read_scenario(data["scenario"], data.places["scenario"])


@dataclass(frozen=True)
class Study:
    """A study that is ready to run. Only `path` and `name` are public."""

    path: Path
    file: StudyFile = field(repr=False)
    network: Network = field(repr=False)
    settings: Settings = field(repr=False)
    sweep: Sweep | None = field(default=None, repr=False)  # with one, the other fields are of its first point
    case_cache: dict[object, Network] = field(default_factory=dict, repr=False)
    given_name: str | None = None

    def point(self, n: int) -> "Study":
        """One point of the sweep, as a study of its own."""
        if not self.sweep:
            return self
        return _point(self.path, self.sweep, n, self.case_cache)

    @property
    def name(self) -> str:
        return self.given_name or self.path.stem

    @property
    def labels(self) -> list[str]:
        forms = ("{}", POLISHED) if self.settings.swarm.polish else ("{}",)
        return [form.format(label) for label in self.file.scenario.labels(self.network) for form in forms]

    @property
    def trims_side_cases(self) -> bool:
        """Whether side cases, such as outages, keep only the rows that are written."""
        return self.file.scenario.has_side_cases and self.file.output.rows != "all"

    @property
    def readable_labels(self) -> list[str]:
        if self.settings.traits.is_random and self.settings.swarm.compare:
            return self.labels + [EXACT.format(label) for label in self.file.scenario.labels(self.network)]
        return self.labels

    @property
    def headline(self) -> str:
        network, file = self.network, self.file
        buses = sum(len(bus.numbers) for bus in network.buses)
        units = counted(len(network.generators), "unit")
        candidates = sum(branch.investment is not None for branch in network.branches)
        branches = counted(len(network.branches) - candidates, "branch", "branches")
        size = f"{counted(buses, 'bus', 'buses')}, {units}, {branches}"
        if candidates:
            size += f", {counted(candidates, 'candidate')}"
        size = f"{units}, one balance" if network.formulation == "balance" else size
        if network.formulation == "dc":
            size += ", DC"
        if network.periods > 1:
            size += f", {network.periods} periods"
        if network.times:
            size += f" from {spelled_time(network.times[0])}"
        chosen = " (auto)" if file.solver.name == "auto" and file.scenario.optimises else ""
        case = file.case or "its own case"
        swept = f"A sweep of {len(self.sweep):,} points. The first: scenario" if self.sweep else "Scenario"
        return f"{swept} {file.scenario.kind} on {case} ({size}), with {self.settings.solver}{chosen}."


Changes = Sequence[str] | Mapping[str, Any]


def load_study(path: str | Path | Mapping[str, Any], changes: Changes = (), *, name: str | None = None) -> Study:
    """Read a study and its case, and raise `InputError` for anything that is wrong with them.

    `path` is a study file, or a mapping with the keys of one. `changes` maps the paths of keys to their new values,
    or else lists them as `KEY=VALUE`, as for `--set`. A key that is set is no longer swept. `name` is that of the
    result folder, by default the file's stem, or `study`.
    """
    if name is not None and not _NAME.fullmatch(name):
        raise InputError(f"'{name}' cannot be the name of a study, as it cannot be that of its result folder")
    python_values = PythonValues()
    if isinstance(path, Mapping):
        keys, _ = python_values.convert(path, Place(Path(name or "study")))
        name = keys.place.file.name
    elif isinstance(path, str | PathLike):
        keys = read_yaml(Path(path))
    else:
        raise InputError(f"a study is the path of a file or a mapping, and no {type(path).__name__}")
    _apply(keys, _changes(changes, keys.place, python_values))
    return replace(_with_checked_expectations(_with_sweep(keys)), given_name=name)


def _changes(changes: Changes, study: Place, python_values: PythonValues) -> list[Change]:
    if not isinstance(changes, Mapping):
        return [setting(text, study) for text in ([changes] if isinstance(changes, str) else changes)]
    keys, _ = python_values.convert(changes, study)
    return [Change(path, value, keys.places[path]) for path, value in keys.items()]


def _apply(keys: Keys, changes: list[Change]) -> None:
    for change in changes:
        swept = keys.get("sweep")
        if change.path.startswith("sweep."):
            keys.places.setdefault("sweep", change.place)
            if not isinstance(swept := keys.setdefault("sweep", Keys(change.place)), Keys):
                raise change.place.error("this study's sweep is a CSV file; write it as 'sweep: {rows: FILE}'")
            inner = change.path.removeprefix("sweep.")
            if inner.startswith(f"{SAMPLE}.") and isinstance(sample := swept.get(SAMPLE), Keys):
                swept, inner = sample, inner.removeprefix(f"{SAMPLE}.")
            swept[inner], swept.places[inner] = change.value, change.place
            continue
        if isinstance(swept, Keys) and isinstance(sample := swept.get(SAMPLE), Keys):
            sample.pop(change.path, None)
        if isinstance(swept, Keys) and swept.pop(change.path, None) is not None and not swept:
            del keys["sweep"]
        assign(keys, *change)


def _with_sweep(keys: Keys) -> Study:
    path = keys.place.file
    if "sweep" not in keys:
        return _loaded(path, keys, {})
    sweep, case_cache = read_sweep(keys), dict[object, Network]()
    first = _point(path, sweep, 0, case_cache)
    for n in sweep.samples():
        _point(path, sweep, n, case_cache)
    return replace(first, sweep=sweep, case_cache=case_cache)


def _with_checked_expectations(study: Study) -> Study:
    """Refuse an expectation at a point that the study does not have."""
    sweep = study.sweep
    for each in study.file.expect:
        if each.at and not (sweep and any(each.applies(sweep.values(n)) for n in range(len(sweep)))):
            raise each.error("at", "no point of a sweep has these values")
    return study


def _point(path: Path, sweep: Sweep, n: int, case_cache: dict[object, Network]) -> Study:
    try:
        return _loaded(path, sweep.keys(n), case_cache, points=len(sweep), is_drawn=bool(sweep.drawn))
    except InputError as error:
        raise InputError(f"{error} (at the point {sweep.label(n)})") from None


def _loaded(
    path: Path, keys: Keys, case_cache: dict[object, Network], points: int = 1, is_drawn: bool = False
) -> Study:
    """A demand that `is_drawn` may be beyond the units, which is then a finding and no bad input."""
    with under_a_horizon("horizon" in keys):
        file = StudyFile.model_validate(keys)
    network = without_spare_units(file.network(case_cache=case_cache))
    if network.crossed_limits and file.scenario.optimises:
        raise InputError(network.crossed_limits[0])
    file.horizon.require_met(network)
    network = file.scenario.extended(network, file.limits.emergency_scale)
    if not network.areas and any(expectation.area for expectation in file.expect):
        network = in_own_areas(network)
    network = _with_held_voltages(formulated(network, file, file.formulation), file)
    if not network.generators:
        raise file.error("case", "no unit that can generate is in service")
    for completed in functions("keys", "completed"):
        network = completed(network, file)
    if network.formulation == "balance":
        require_balance(network, file, any_demand=is_drawn)
    spellings: dict[str, str] = {}
    for name in network.pollutants:
        if (first := spellings.setdefault(name.casefold(), name)) != name:
            raise file.error("generators", f"the pollutants '{first}' and '{name}' differ only in letter case")
    file.scenario.check_against(network)
    file.output.check_against(network)
    network = file.solver.remarked(with_remarks(network, file.scenario))
    study = Study(path, file, network, file.solver.settings(file.scenario, network, file.horizon))
    has_front = file.scenario.ask is Ask.TRADE_OFF
    runs = points * len(study.labels)
    require_memory_for_study(
        network, study.settings, file, runs=runs, has_front=has_front, trims=study.trims_side_cases
    )
    for expectation in file.expect:
        expectation.check_against(network, study.readable_labels)
    return study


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
