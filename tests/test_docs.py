"""The manual says what the product does."""

import re
import runpy

import pytest
from conftest import ROOT

from opfstudy import run_study

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def studies():
    for page in PAGES:
        blocks = re.findall(r"```yaml\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)
        for number, text in enumerate(blocks, start=1):
            if re.search("^scenario:", text, re.MULTILINE):
                yield pytest.param(text, id=f"{page.stem}-{number}")


@pytest.mark.parametrize("text", list(studies()))
def test_every_study_in_the_manual_runs(write, text):
    assert run_study(write(text)).ok


def test_the_key_reference_is_up_to_date():
    maker = runpy.run_path(str(ROOT / "docs/make_reference.py"))
    assert maker["PAGE"].read_text(encoding="utf-8") == maker["page"](), "run docs/make_reference.py"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    links = re.findall(r"\]\((?!http)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [link for link in links if not (page.parent / link).exists()] == []
