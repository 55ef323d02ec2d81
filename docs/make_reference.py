"""Writes the pages that are made from the code's own declarations. Run it after changing a key or a feature."""

from collections.abc import Iterator
from functools import cache
from pathlib import Path
from runpy import run_path
from tempfile import TemporaryDirectory
from types import SimpleNamespace
from typing import Any, get_args, get_origin

from opfstudy import InputError, load_study
from opfstudy.features.catalogue import FEATURES, keys_of
from opfstudy.grid.feature import Need
from opfstudy.grid.formulations import TAKES
from opfstudy.grid.network import Feature
from opfstudy.methods.abilities import ANY_OF_PYOMO, SOLVERS, Ability, Traits
from opfstudy.scenarios.catalogue import KINDS, SCENARIOS, kinds_that_ask
from opfstudy.schema.foreign_tables import ForeignTable
from opfstudy.schema.section import Section, Span, sections_in
from opfstudy.study.file import StudyFile
from opfstudy.study.json_schema import json_schema

KEYS_HEAD = """# Keys of study and case files

Made from the schema by `docs/make_reference.py`. [Study files](study-files.md) has the rules and examples.
A *range* is `[min, max]`, one number for both, or a mapping with `min` or `max`. *Rows* are a list or the path
of a CSV file. Every row may also have `origin`, a remark on where its figures come from.

For completion in an editor, take [study.schema.json](study.schema.json), or what `opfstudy schema` prints, and start a
study with the line `# yaml-language-server: $schema=study.schema.json`.
"""
pairs = SimpleNamespace(**run_path(str(Path(__file__).parents[1] / "tests" / "pairs.py")))

MODES = {name: ability for scenario in SCENARIOS for name, ability in scenario.abilities.items()}

COMPATIBILITY = """# What works with what

Use this page to see whether a solver, a scenario or a formulation can take your study. `docs/make_reference.py` makes
it from small studies, and from the declarations that decide what `opfstudy check` refuses and what `auto` chooses.

## Feature against feature

These tables come from the small studies of `tests/pairs.py`. For each "yes", `tests/features/test_pairs.py` solves
one in which every feature binds, and finds the optimum that SCIP finds on a model of its own. The studies are in DC,
or in AC for a capability curve. `secure` and `corrective` are a secure dispatch without and with `correction_mw`.
`outcomes` commits for two loads, and `sizes` chooses the size of the unit that has the feature, or of another
if that has segments. A feature that is "slack" is taken and compared, but does not bind in this small study.

{pairs}

{in_scenarios}

A corrective dispatch holds a full copy of the network for each outage, and no search chooses among those copies.

The next scenarios are in AC, on two buses and three lines with losses. `tests/features/test_pairs_in_ac.py` holds each
optimum against SCIP's global one, and each power flow against a flow of its own. `loadability` and `tie-line-planning`
have one period, and the others have two. `secure in AC` is preventive. `weighted` has a third bus, and weighs the cost,
the voltage deviation and the L-index. `evaluate` gets an optimum with the feature, and one that ignores it.

{in_ac}

- **cost only:** the feature cannot change the losses, the reactive output or the flow. The test finds no change in
  those, and finds the feature in the reported cost. It cannot change a capacity either.
  In a power flow, a committed unit is on, and pays for its start.
- **reported:** a power flow keeps no limit. The test breaks this one, and finds it listed with the right amount.
- In a `screen`, the feature binds before the outage. The test finds a limit listed afterwards only if it
  [holds after an outage](#limits-by-scenario).
- `tie-line-planning` takes a DC line that sends one way, and a store with `charge_mw: 0`. Both are tested too.

## Limits, by solver

{by_solver}

`milp` takes a study only if that has a commitment, a plan, segments or steps. Beside those it takes the other limits.

`solver: auto` chooses `highs` if that takes the study and the objective is linear, unless the study gives `options` or
`starts`. It chooses `milp` for a commitment, a plan in DC, and the segments and steps that
[it takes](proven-optima.md), `bonmin` for
tie-line planning, and `ipopt` for everything else. An external solver, `pyomo:NAME`,
is handed any model, and says itself if it cannot solve that. If it takes integers, it gets those too.

## Limits, by scenario

The scenarios that are not listed take every limit. A screen or a secure dispatch holds some limits only before an
outage, since they are rules for planned operation.

{by_mode}

## Limits, by formulation

A limit that a formulation has no place for is refused if the study states it, and is left out with a note if it comes
from the case beneath. Steps belong to a control: `dc` has only phase shifters, and `balance` has no controls at all.

{by_formulation}

## Solvers and scenarios

{abilities}

[Solvers](solvers.md), [Proven optima](proven-optima.md), [Lower bound](lower-bound.md), [Particle swarm](swarm.md),
[Two-stage LP](two-stage-lp.md) and [Areas](areas.md) name what each method needs of the network itself.
"""


def default(field: Any) -> str:
    if field.is_required():
        return "required"
    value = field.default
    return f"`{str(value).lower()}`" if isinstance(value, int | float | str) and value != "" else ""


def form(field: Any) -> str:
    if "rows" in field.metadata:
        return "*Rows.* "
    return "*Range.* " if any(issubclass(each, Span) for each in sections_in(field.annotation)) else ""


def describe(section: type[Section], path: str) -> Iterator[str]:
    yield f"\n## {f'`{path}`' if path else 'Top level'}\n"
    if section.__doc__:
        yield f"{' '.join(section.__doc__.split())}\n"
    yield "| key | default | meaning |\n|---|---|---|"
    fields = {name: field for name, field in section.model_fields.items() if name != "origin"}
    for name, field in fields.items():
        yield f"| `{name}` | {default(field)} | {form(field)}{field.description} |"
    for name, field in fields.items():
        kinds = [inner for inner in sections_in(field.annotation) if not issubclass(inner, Span)]
        for inner in kinds:
            named = ".NAME" if get_origin(field.annotation) is dict else ""
            if len(kinds) > 1:
                named = ": " + ", ".join(get_args(inner.model_fields["kind"].annotation))
            yield from describe(inner, f"{path}.{name}{named}".removeprefix("."))


def table(heads: list[str], rows: list[list[str]]) -> str:
    return "\n".join(f"| {' | '.join(cells)} |" for cells in (heads, ["---"] * len(heads), *rows))


def verdict(feature: type[Feature], takes: frozenset[Need]) -> str:
    if not feature.always_needs <= takes:
        return "no"
    doubts = [need.value for need in Need if need in feature.may_need - takes]
    return f"unless it {' or '.join(doubts)}" if doubts else "yes"


def by_feature(takers: dict[str, frozenset[Need]], after_outage: bool = False) -> str:
    """A row for each feature that a study can state."""
    heads, rows = ["limit", *(f"`{name}`" for name in takers)], []
    for feature in filter(keys_of, FEATURES):
        rows.append([feature.title, *(verdict(feature, takes) for takes in takers.values())])
        if after_outage:
            rows[-1].append(yes_or_no(feature.holds_after_outage))
    return table([*heads, "holds after an outage"] if after_outage else heads, rows)


def yes_or_no(holds: bool) -> str:
    return "yes" if holds else "no"


def ability_row(name: str, ability: Ability) -> list[str]:
    formulations = ", ".join(f"`{each}`" for each in ability.formulations)
    return [f"`{name}`", formulations, yes_or_no(Need.LINKED_PERIODS in ability.takes)]


def solver_row(name: str, traits: Traits) -> list[str]:
    kinds = [kind for kind in kinds_that_ask(*traits.asks) if kind != "emission" or traits.weighs_emission]
    scenarios = "all in those formulations" if len(kinds) == len(KINDS) else ", ".join(f"`{each}`" for each in kinds)
    return [*ability_row(name, traits.ability), scenarios, yes_or_no(traits.maximises)]


@cache
def outcome(features: frozenset[str], scenario: str) -> str:
    data = pairs.drawn_in_ac(0, scenario) if scenario in pairs.AC_SCENARIOS else pairs.drawn(0)
    with TemporaryDirectory() as folder:
        try:
            load_study(pairs.written(Path(folder), features, scenario, data))
        except InputError:
            return "refused"
    case = (*features, scenario)
    kinds = {"cost only": pairs.COST_ONLY, "reported": pairs.REPORTED, "slack": pairs.SLACK}
    return next((kind for kind, cases in kinds.items() if case in cases), "yes")


def pair_row(one: str) -> list[str]:
    return [one, *("" if other == one else outcome(frozenset((one, other)), "economic") for other in pairs.FEATURES)]


def by_scenario(scenarios: tuple[str, ...]) -> str:
    rows = [[name, *(outcome(frozenset([name]), scenario) for scenario in scenarios)] for name in pairs.FEATURES]
    return table(["", *scenarios], rows)


def compatibility() -> str:
    rows = [solver_row(name, traits) for name, traits in (SOLVERS | {"pyomo:NAME": ANY_OF_PYOMO}).items()]
    rows += [[*ability_row(name, ability), "", ""] for name, ability in MODES.items()]
    heads = ["name", "formulations", "several periods", "scenarios", "`maximise`"]
    return COMPATIBILITY.format(
        pairs=table(["", *pairs.FEATURES], [pair_row(one) for one in pairs.FEATURES]),
        in_scenarios=by_scenario(pairs.SCENARIOS),
        in_ac=by_scenario(pairs.AC_SCENARIOS),
        by_solver=by_feature({name: traits.ability.takes for name, traits in SOLVERS.items()}),
        by_mode=by_feature({name: ability.takes for name, ability in MODES.items()}, after_outage=True),
        by_formulation=by_feature(dict(TAKES)),
        abilities=table(heads, rows),
    )


def pages() -> dict[Path, str]:
    keys = KEYS_HEAD + "\n".join([*describe(StudyFile, ""), *describe(ForeignTable, "{file, columns}")]) + "\n"
    return {Path(__file__).with_name("keys.md"): keys, Path(__file__).with_name("compatibility.md"): compatibility()}


if __name__ == "__main__":
    for path, text in (pages() | {Path(__file__).with_name("study.schema.json"): json_schema()}).items():
        path.write_text(text, encoding="utf-8")
