"""MkDocs hooks: the README becomes the start page, and opfstudy draws the figures of the examples.

A line `<!-- NAME: Caption -->` stands for the figure NAME of the last YAML study above it. A repository host hides
that line. The site shows the figure there, and is not built if the study does not draw it.
"""

import posixpath
import re
import shutil
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.exceptions import PluginError
from mkdocs.structure.files import File, Files

from opfstudy import run_study

ROOT = Path(__file__).parent.parent
STUDY_OR_FIGURE = re.compile(r"(?s:```yaml\n(?P<study>.*?)```)|^<!-- (?P<name>\w+): (?P<caption>.+) -->$", re.MULTILINE)


@cache
def figures_of(study: str) -> dict[str, bytes]:
    with TemporaryDirectory() as scratch:
        path = Path(scratch, "study.yaml")
        path.write_text(study, encoding="utf-8")
        shutil.copy(ROOT / "configs/templates/day.csv", scratch)
        result = run_study(path, out=Path(scratch, "results"))
        if not result.ok:
            raise PluginError(f"This example is not solved as it expects:\n{study}")
        return {figure.stem: figure.read_bytes() for figure in Path(scratch).glob("results/study/figures/*.svg")}


def start_page() -> str:
    """The README, with the figure that it keeps for repository hosts drawn anew."""
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    return re.sub(r"!\[(.+)\]\(docs/(\w+)\.svg\)", r"<!-- \2: \1 -->", readme).replace("](docs/", "](")


def with_figures(page: File, files: Files, config: MkDocsConfig) -> str:
    """The page's text with its figures, which are added to the site's files."""
    study, count = "", 0

    def replacement(found: re.Match[str]) -> str:
        nonlocal study, count
        if found["study"] is not None:
            study, count = found["study"], count + 1
            return found[0]
        name, drawn = found["name"], figures_of(study)
        if name not in drawn:
            raise PluginError(f"{page.src_uri}: example {count} draws no figure '{name}', only {sorted(drawn)}")
        uri = f"figures/{page.src_uri.removesuffix('.md')}-{count}-{name}.svg"
        files.append(File.generated(config, uri, content=drawn[name]))
        return f"![{found['caption']}]({posixpath.relpath(uri, posixpath.dirname(page.src_uri) or '.')})\n"

    return STUDY_OR_FIGURE.sub(replacement, page.content_string)


def on_files(files: Files, config: MkDocsConfig) -> Files:
    files.append(File.generated(config, "index.md", content=start_page()))
    for page in files.documentation_pages():
        page.content_string = with_figures(page, files, config).replace("../README.md", "index.md")
    return files
