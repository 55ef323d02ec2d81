"""The scorecard. The whole reproduction is `make reproduce`; here a quick part of it runs."""

import csv
from pathlib import Path

import pytest

from opfstudy.batch.loading import load_studies
from opfstudy.batch.reproduction import LAYOUTS
from opfstudy.study import publication as publications
from opfstudy.study.publication import PrintedFigure, read_publications

SOURCES = read_publications(())


@pytest.mark.parametrize("source", SOURCES)
def test_every_table_and_printed_figure_names_a_run_that_exists(source):
    publication = SOURCES[source]
    studies = {study.name: study for study in load_studies(publication.studies).studies}
    for table in publication.tables:
        assert table.layout in LAYOUTS
        for shown in table.runs:
            sweep = studies[shown.study].sweep
            assert shown.run in (map(sweep.label, range(len(sweep))) if sweep else studies[shown.study].readable_labels)
    for figure in publication.printed:
        figure.read.suit(studies[figure.study].network, studies[figure.study].readable_labels)
    assert {figure.table for figure in publication.printed} <= {table.number for table in publication.tables}


@pytest.mark.parametrize(
    ("keys", "verdicts"),
    [
        ({"claim": "match", "tolerance": 1}, {100.5: "match", 98: "mismatch", None: "mismatch"}),
        ({"claim": "erratum", "tolerance": 1, "independent": 110}, {100: "match", 110: "erratum", 105: "mismatch"}),
        ({"claim": "better", "lower": True}, {90: "better", 101: "mismatch"}),
        ({"claim": "better", "lower": True, "tolerance": 1, "independent": 90}, {90: "better", 80: "mismatch"}),
        ({"claim": "stand-in", "tolerance": 5}, {100: "stand-in", 110: "mismatch"}),
        ({"claim": "better", "tolerance": 1, "follows": "cost"}, {100: "match", 50: "mismatch"}),
        ({"claim": "stand-in"}, {7: "stand-in", None: "mismatch"}),
    ],
)
def test_a_claim_is_granted_only_on_evidence(keys, verdicts):
    figure = PrintedFigure(table="1", row="r", quantity="q", printed=100, study="s", read={"quantity": "cost"}, **keys)
    assert {computed: figure.verdict(computed) for computed in verdicts} == verdicts


def only(monkeypatch, source, numbers, **changes):
    whole = SOURCES[source]
    part = {
        "tables": [table for table in whole.tables if table.number in numbers],
        "printed": [each.model_copy(update=changes) for each in whole.printed if each.table in numbers],
    }
    monkeypatch.setattr(publications, "read_publications", lambda _: {source: whole.model_copy(update=part)})


def test_table_2_reproduces_and_says_what_stands_in(cli, monkeypatch):
    only(monkeypatch, "pourakbari2015", ["2"])
    assert cli("reproduce").exit_code == 0
    with Path("results/scorecard.csv").open() as file:
        scores = {(row["row"], row["quantity"]): row for row in csv.DictReader(file)}
    assert list(scores["min cost", "cost"]) == ["source", "table", "row", "quantity", "printed", "computed", "verdict"]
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
