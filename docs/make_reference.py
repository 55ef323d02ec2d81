"""Writes docs/keys.md and docs/study.schema.json from the schema. Run it after changing a key."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any, get_args, get_origin

from opfstudy.schema.section import Section, Span
from opfstudy.study.json_schema import json_schema
from opfstudy.study.load import StudyFile

PAGE = Path(__file__).with_name("keys.md")
HEAD = """# Keys of study and case files

Made from the schema by `docs/make_reference.py`. [Study files](study-files.md) has the rules and examples.
A *range* is `[min, max]`, one number for both, or a mapping with `min` or `max`. *Rows* are a list or the path
of a CSV file. Every row may also have `origin`, a remark on where its figures come from.

For completion in an editor, take [study.schema.json](study.schema.json), or what `opfstudy schema` prints, and start a
study with the line `# yaml-language-server: $schema=study.schema.json`.
"""


def sections(annotation: Any) -> Iterator[type[Section]]:
    if get_origin(annotation) is None and isinstance(annotation, type) and issubclass(annotation, Section):
        yield annotation
    for argument in get_args(annotation):
        yield from sections(argument)


def default(field: Any) -> str:
    if field.is_required():
        return "required"
    value = field.default
    return f"`{str(value).lower()}`" if isinstance(value, int | float | str) and value != "" else ""


def describe(section: type[Section], path: str) -> Iterator[str]:
    yield f"\n## {f'`{path}`' if path else 'Top level'}\n"
    if section.__doc__:
        yield f"{' '.join(section.__doc__.split())}\n"
    yield "| key | default | meaning |\n|---|---|---|"
    fields = {name: field for name, field in section.model_fields.items() if name != "origin"}
    for name, field in fields.items():
        form = "*Rows.* " * ("rows" in field.metadata) + "*Range.* " * (Span in sections(field.annotation))
        yield f"| `{name}` | {default(field)} | {form}{field.description} |"
    for name, field in fields.items():
        kinds = [inner for inner in sections(field.annotation) if inner is not Span]
        for inner in kinds:
            named = ".NAME" if get_origin(field.annotation) is dict else ""
            if len(kinds) > 1:
                named = ": " + ", ".join(get_args(inner.model_fields["kind"].annotation))
            yield from describe(inner, f"{path}.{name}{named}".removeprefix("."))


def page() -> str:
    return HEAD + "\n".join(describe(StudyFile, "")) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
    PAGE.with_name("study.schema.json").write_text(json_schema(), encoding="utf-8")
