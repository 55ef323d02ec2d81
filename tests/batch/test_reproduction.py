"""The scorecard. The whole reproduction is `make reproduce`; here a quick part of it runs."""

import csv
import re
from collections import Counter
from pathlib import Path

import pytest
from conftest import ROOT

from opfstudy.batch.loading import load_studies
from opfstudy.batch.scoring import Evidence, scores
from opfstudy.report.published.catalogue import LAYOUTS, PLOTS
from opfstudy.report.published.verdicts import VERDICTS
from opfstudy.study import publication as publications
from opfstudy.study.publication import PrintedFigure, read_publications
from opfstudy.study.templates import templates

SOURCES = read_publications(())


@pytest.mark.parametrize("source", SOURCES)
@pytest.mark.slow
def test_every_table_and_printed_figure_names_a_run_that_exists(source):
    publication = SOURCES[source]
    studies = {study.name: study for study in load_studies(publication.studies).studies}
    assert {table.layout for table in publication.tables} <= LAYOUTS.keys()
    assert {figure.plot for figure in publication.figures} <= PLOTS.keys()
    for shown in (shown for item in (*publication.tables, *publication.figures) for shown in item.runs):
        study = studies[shown.study]
        points = tuple(map(study.sweep.label, range(len(study.sweep)))) if study.sweep else ()
        assert shown.run in study.readable_labels or shown.run.startswith(points)
    for figure in publication.printed:
        study = studies[figure.study]
        points = map(study.sweep.label, range(len(study.sweep))) if study.sweep else ()
        figure.read.check_against(study.network, [*study.readable_labels, *points])
    assert {figure.table for figure in publication.printed} <= {table.number for table in publication.tables}


def as_claimed(figure):
    """Evidence that bears out a figure's claim. A power flow may say anything, so here it says the printed figure."""
    value = figure.printed if figure.independent is None else figure.independent
    if figure.power_flow and (figure.lower or figure.higher):
        value += figure.tolerance * (2 if figure.higher else -2)
    return Evidence(value, checked=True, by_power_flow=value)


@pytest.mark.parametrize("source", SOURCES)
def test_each_scored_figure_is_a_mismatch_when_it_is_far_off_either_way(source):
    figures = {figure.key: figure for figure in SOURCES[source].printed}
    evidence = {key: as_claimed(figure) for key, figure in figures.items()}
    assert [score for score in scores(source, list(figures.values()), evidence) if score.verdict == "mismatch"] == []
    for key, figure in figures.items():
        value = evidence[key].computed
        if figure.claim == "unscored":
            continue
        if isinstance(value, str):
            wrong = [f"{value} 1-2", ""]
        else:
            assert figure.tolerance < max(0.1 * abs(value), 0.1 * abs(figure.printed), 0.5), key  # it can fail
            low, high = sorted((value, figure.printed))
            wrong = [low - 3 * figure.tolerance - 1e-9, high + 3 * figure.tolerance + 1e-9, -1e12, 1e12]
        together = [figure, figures[figure.leader]] if figure.follows else [figure]
        for computed in (*wrong, None):
            own = {each.key: evidence[each.key] for each in together} | {key: evidence[key]._replace(computed=computed)}
            assert scores(source, together, own)[0].verdict == "mismatch", (key, computed)


def test_the_counts_in_the_readme_follow_from_the_claims():
    """A figure that is claimed as better or as an erratum counts as a match if it equals print after all."""
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    rows = re.findall(r"^\| (?:[^|]*\)|all) \|([\d,| ]+)\|$", readme, re.MULTILINE)
    *by_source, totals = ([int(cell.replace(",", "")) for cell in row.split("|")] for row in rows)
    assert totals == [sum(counts) for counts in zip(*by_source, strict=True)]
    for publication, counts in zip(SOURCES.values(), by_source, strict=True):
        claims, stated = Counter(each.claim for each in publication.printed), dict(zip(VERDICTS, counts, strict=True))
        assert sum(counts) == len(publication.printed)
        assert all(stated[verdict] == claims[verdict] for verdict in ("fitted", "stand-in", "unscored", "mismatch"))
        assert stated["better"] <= claims["better"] and stated["erratum"] <= claims["erratum"]


def figure(quantity, **keys):
    read = {"quantity": "cost"}
    return PrintedFigure(table="1", row="r", quantity=quantity, printed=100, study="s", read=read, **keys)


@pytest.mark.parametrize(
    ("keys", "verdicts"),
    [
        ({"claim": "match"}, {100.5: "match", 98: "mismatch", None: "mismatch"}),
        ({"claim": "fitted"}, {100.5: "fitted", 98: "mismatch"}),
        ({"claim": "erratum", "independent": 110}, {100: "match", 110: "erratum", 105: "mismatch"}),
        ({"claim": "better", "lower": True, "independent": 90}, {90: "better", 80: "mismatch"}),
        ({"claim": "better", "lower": True, "independent": 110}, {110: "mismatch"}),
        ({"claim": "better", "higher": True, "independent": 110}, {110: "better"}),
        ({"claim": "stand-in"}, {100: "stand-in", 110: "mismatch"}),
        ({"claim": "stand-in", "independent": 110}, {100: "mismatch", 110: "stand-in"}),
        ({"claim": "unscored"}, {100: "unscored", 7: "unscored", None: "mismatch"}),
    ],
)
def test_a_claim_is_granted_only_on_evidence(keys, verdicts):
    own = figure("q", tolerance=1, **keys)
    assert {n: scores("s", [own], {own.key: Evidence(n, checked=True)})[0].verdict for n in verdicts} == verdicts


@pytest.mark.parametrize(
    ("cost", "checked", "flow", "verdict"),
    [
        (90, True, 50.5, "better"),
        (90, False, 50, "mismatch"),
        (80, True, 50, "mismatch"),
        (100.5, True, 50, "mismatch"),
        (90, True, 55, "mismatch"),
        (90, True, None, "mismatch"),
    ],
)
def test_better_needs_a_better_checked_objective_and_a_number_of_its_own(cost, checked, flow, verdict):
    objective = figure("cost", claim="better", tolerance=1, independent=90, lower=True)
    output = figure("p", claim="better", tolerance=1, power_flow=True, follows="cost")
    evidence = {objective.key: Evidence(cost, checked), output.key: Evidence(50, checked, flow)}
    score = scores("s", [objective, output], evidence)[1]
    assert (score.verdict, score.reference, score.tolerance, score.basis) == (verdict, flow, 1, "power flow")


def only(monkeypatch, source, numbers, **changes):
    whole = SOURCES[source]
    part = {
        "tables": [table for table in whole.tables if table.number in numbers],
        "figures": [],
        "printed": [each.model_copy(update=changes) for each in whole.printed if each.table in numbers],
    }
    monkeypatch.setattr(publications, "read_publications", lambda _: {source: whole.model_copy(update=part)})


def test_table_2_reproduces_and_says_what_stands_in(cli, monkeypatch):
    only(monkeypatch, "pourakbari2015", ["2"])
    assert cli("reproduce").exit_code == 0
    with Path("results/scorecard.csv").open() as file:
        scores = {(row["row"], row["quantity"]): row for row in csv.DictReader(file)}
    columns = [
        "source",
        "table",
        "row",
        "quantity",
        "printed",
        "computed",
        "verdict",
        "reference",
        "tolerance",
        "basis",
    ]
    assert list(scores["min cost", "cost"]) == columns
    assert float(scores["min cost", "cost"]["computed"]) == pytest.approx(55913.5, abs=0.05)
    assert float(scores["min emission", "emission_t"]["computed"]) == pytest.approx(1.0658, abs=5e-5)
    for suffix in ("csv", "md", "tex"):
        assert "Stand-in data" in Path(f"results/pourakbari2015/tables/table_2.{suffix}").read_text()


def test_a_mismatch_fails(cli, monkeypatch):
    only(monkeypatch, "pourakbari2015", ["7"], printed=1.0)
    done = cli("reproduce")
    assert (done.exit_code, "Mismatch: pourakbari2015, Table 7" in done.stderr) == (1, True)


def test_an_unknown_source_is_bad_input(cli):
    done = cli("reproduce", "pourakbari")
    assert (done.exit_code, "did you mean 'pourakbari201" in done.stderr) == (2, True)


def test_one_table_is_shown_beside_print_and_leads_to_its_study(cli, tmp_path):
    done = cli("reproduce", "literature", "--table", "9")
    assert done.exit_code == 0 and re.search(r"110 +110 +match", done.stdout)
    (folder,) = (tmp_path / "results").glob("literature.table_*")
    assert "opfstudy init literature/garver" in (folder / "report.html").read_text(encoding="utf-8")
    assert len((folder / "scorecard.csv").read_text().splitlines()) == 3
    assert "there is no table 'XI'" in cli("reproduce", "pourakbari2019", "--table", "XI").stderr
    assert cli("reproduce", "--table", "II").exit_code == 2


@pytest.mark.parametrize(
    "name", ["literature/garver", "ali1990/cost_a_decomposed", "alrashidi2007/four_objectives_literature"]
)
def test_the_copy_of_a_study_brings_its_tables(cli, name):
    assert cli("init", name).exit_code == 0
    assert cli("check", f"{name.split('/')[1]}.yaml").exit_code == 0


def test_the_help_of_init_lists_every_template(cli):
    shown = "".join(cli("init", "--help").stdout.split())
    assert [name for name in templates() if name not in shown] == []
