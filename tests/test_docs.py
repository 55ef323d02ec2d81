"""The manual says what the product does."""

import json
import re
import runpy

import pytest
from conftest import ROOT
from jsonschema import Draft202012Validator
from pypsa_files import TWO_BUSES, write_folder
from raw_files import whole_case

from opfstudy import run_study
from opfstudy.schema.document import read_yaml

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
GENERATED = {"keys.md", "compatibility.md"}
INFEASIBLE = "# infeasible"


def blocks_of(page, language):
    return re.findall(f"```{language}\n(.*?)```", (ROOT / f"docs/{page}.md").read_text(encoding="utf-8"), re.DOTALL)


def studies():
    for page in PAGES:
        blocks = re.findall(r"```yaml\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)
        for number, text in enumerate(blocks, start=1):
            if re.search("^scenario:", text, re.MULTILINE):
                yield pytest.param(text, id=f"{page.stem}-{number}")


@pytest.mark.parametrize("text", list(studies()))
def test_every_study_in_the_manual_runs(write, tmp_path, text):
    write_folder(TWO_BUSES, tmp_path / "network")
    write((ROOT / "configs/templates/day.csv").read_text(encoding="utf-8"), "day.csv")
    write(blocks_of("psse", "csv")[0], "costs.csv")
    write(blocks_of("spreadsheet", "csv")[0], "units.csv")
    write("", "grid.raw").write_text(whole_case(33), encoding="utf-8")
    assert run_study(write(text)).ok == (INFEASIBLE not in text)


def test_the_diagnosis_says_what_its_page_quotes(write):
    quoted = "branch 1-2 needs 16.4 MW more than its 10"
    assert quoted in (ROOT / "docs/diagnosis.md").read_text(encoding="utf-8")
    (run,) = run_study(write(blocks_of("diagnosis", "yaml")[0])).runs
    assert run.status == "infeasible" and quoted in run.message


def test_the_written_pages_have_at_most_34000_words():
    written = [page for page in PAGES if page.name not in GENERATED]
    assert sum(len(page.read_text(encoding="utf-8").split()) for page in written) <= 34_000


@pytest.mark.parametrize("code", blocks_of("python", "python"), ids=lambda _: "example")
def test_every_python_example_runs_and_its_assertions_hold(code):
    assert "assert " in code
    exec(code, {})


def test_no_other_page_has_python_that_is_not_tested():
    with_python = {page.stem for page in PAGES if "```python" in page.read_text(encoding="utf-8")}
    assert with_python == {"python", "architecture"}


def test_the_readme_leads_to_every_page():
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    assert [page.name for page in PAGES[1:] if f"({page.relative_to(ROOT).as_posix()}" not in readme] == []


def test_the_generated_pages_are_up_to_date():
    maker = runpy.run_path(str(ROOT / "docs/make_reference.py"))
    for path, text in maker["pages"]().items():
        assert path.read_text(encoding="utf-8") == text, "run docs/make_reference.py"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for file, heading in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / file if file else page
        assert target.exists(), file
        titles = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE) if heading else []
        assert not heading or heading in [re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in titles]


def test_the_json_schema_takes_every_shipped_study_and_no_typo(cli, write):
    validator = Draft202012Validator(json.loads(cli("schema").stdout))
    files = [
        path for folder in ("cases", "configs") for path in (ROOT / folder).rglob("*.yaml") if path.stem != "tables"
    ]
    documents = [*map(read_yaml, files), *(read_yaml(write(each.values[0])) for each in studies())]
    assert [error.json_path for each in documents for error in validator.iter_errors(each)] == []
    assert not validator.is_valid({"solver": {"particels": 3}}) and not validator.is_valid({"scenario": "economy"})
    assert validator.schema.keys() == json.loads((ROOT / "docs/study.schema.json").read_bytes()).keys()
