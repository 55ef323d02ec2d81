"""Reading and validating a study."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from operator import attrgetter
from os import PathLike
from pathlib import Path
from typing import Any

from opfstudy.errors import InputError, counted
from opfstudy.grid.equipment import spelled_time
from opfstudy.grid.feature import Need
from opfstudy.grid.network import Network
from opfstudy.grid.problem import Problem
from opfstudy.methods.abilities import EVERY_NEED, Ability, Ask
from opfstudy.methods.base import Settings
from opfstudy.methods.copies.uncertainty import Uncertainty, refusals_of_outcomes
from opfstudy.results.records import EXACT, POLISHED
from opfstudy.schema.document import Keys, Place, read_yaml
from opfstudy.schema.mappings import PythonValues
from opfstudy.schema.paths import assign, duplicate
from opfstudy.study.file import StudyFile, validated
from opfstudy.study.memory import require_memory_for_outcomes, require_memory_for_study
from opfstudy.study.network import file_and_network
from opfstudy.study.remarks import with_remarks
from opfstudy.study.sweep import SAMPLE, Change, Sweep, read_sweep, setting

_NAME = re.compile(r'[^./\\:*?"<>|\x00-\x1f][^/\\:*?"<>|\x00-\x1f]*')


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
    uncertainty: Uncertainty | None = field(default=None, repr=False)

    def point(self, n: int) -> "Study":
        """One point of the sweep, as a study of its own."""
        if not self.sweep:
            return self
        return _point(self.path, self.sweep, n, self.case_cache)

    def only_problem(self) -> Problem:
        """For a user who adds to the model, or brings an algorithm."""
        if self.uncertainty:
            raise self.file.error("uncertainty", "makes a problem of each outcome, and only one problem can be given")
        return self.file.scenario.only_problem(self.network)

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
        if self.uncertainty:
            size += f", {counted(len(self.uncertainty.outcomes), 'outcome')}"
        chosen = " (auto)" if file.solver.name == "auto" and file.scenario.optimises else ""
        case = file.case or ("its own case" if file.describes_a_case else "the earlier study's case")
        swept = f"A sweep of {len(self.sweep):,} points. The first: scenario" if self.sweep else "Scenario"
        if self.sweep and self.sweep.variants and len(self.sweep.axes) == 1:
            swept = f"{counted(len(self.sweep), 'variant')}. The first: scenario"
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
    if "sweep" not in keys and "variants" not in keys:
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
    study = (
        _with_outcomes(path, keys, case_cache)
        if "uncertainty" in keys
        else _one_future(path, keys, case_cache, is_drawn)
    )
    file, network = study.file, study.network
    has_front = file.scenario.ask is Ask.TRADE_OFF
    runs = points * len(study.labels)
    require_memory_for_study(
        network, study.settings, file, runs=runs, has_front=has_front, trims=study.trims_side_cases
    )
    if study.uncertainty:
        require_memory_for_outcomes(study.uncertainty, file)
    for expectation in file.expect:
        expectation.check_against(network, study.readable_labels)
    return study


def _with_outcomes(path: Path, keys: Keys, case_cache: dict[object, Network]) -> Study:
    """The study's own network is that of its first outcome, with the remarks of all."""
    file = validated(duplicate(keys))
    assert file.uncertainty
    if not file.scenario.takes_outcomes:
        raise file.error("uncertainty", "belongs to a study that minimises one objective, or to an expansion")
    uncertainty = file.uncertainty.loaded(
        keys, lambda own: attrgetter("network", "settings")(_one_future(path, own, case_cache, True))
    )
    _, _, network, settings = uncertainty.outcomes[0]
    for refusal in refusals_of_outcomes(uncertainty):
        raise file.error("uncertainty", refusal)
    remarks = {
        kind: tuple(dict.fromkeys(each for outcome in uncertainty.outcomes for each in getattr(outcome.network, kind)))
        for kind in ("notes", "warnings")
    }
    network = replace(network, notes=remarks["notes"], warnings=remarks["warnings"])
    return Study(path, file, network, settings, uncertainty=uncertainty)


def _one_future(path: Path, keys: Keys, case_cache: dict[object, Network], is_drawn: bool) -> Study:
    file, network, beyond = file_and_network(keys, case_cache, is_drawn)
    spellings: dict[str, str] = {}
    for name in network.pollutants:
        if (first := spellings.setdefault(name.casefold(), name)) != name:
            raise file.error("generators", f"the pollutants '{first}' and '{name}' differ only in letter case")
    file.scenario.check_against(network)
    if file.scenario.optimises and not file.scenario.weighs_money:
        for refusal in Ability(EVERY_NEED - {Need.MONEY}).refused_features(network):
            raise file.error("scenario", f"an objective that is not the least cost {refusal}")
    file.output.check_against(network)
    network = file.solver.remarked(with_remarks(network, file.scenario))
    settings = file.solver.settings(file.scenario, network, file.horizon)
    if settings.windows and beyond:
        settings = replace(settings, windows=settings.windows._replace(beyond=beyond))
    return Study(path, file, network, settings)
