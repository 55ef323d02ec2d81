"""The keys of study and case files as a JSON Schema, for editors. `opfstudy check` is stricter."""

import json
from typing import Any

from pydantic.json_schema import GenerateJsonSchema

from opfstudy.schema.section import ROWS, Section, Span
from opfstudy.study.file import StudyFile

_PATH = {"type": "string", "description": "The path of a CSV, .xlsx or .parquet file."}
_FOREIGN_TABLE = {"type": "object", "required": ["file", "columns"]}


class _SchemaGenerator(GenerateJsonSchema):
    """Adds the shorter spellings that the sections take beside their full form."""

    def model_schema(self, schema: Any) -> Any:
        full, section = super().model_schema(schema), schema["cls"]
        for name, field in section.model_fields.items():
            own = full["properties"][name]
            own.pop("title", None)
            if ROWS in field.metadata or name in ("sweep", "b"):
                if ROWS in field.metadata:
                    own["items"] = {"anyOf": [own["items"], _FOREIGN_TABLE]}
                forms = [own, _PATH, _FOREIGN_TABLE] if ROWS in field.metadata else [own, _PATH]
                full["properties"][name] = {"description": own.pop("description", ""), "anyOf": forms}
        if section.shorthand:
            return {"anyOf": [full, full["properties"][section.shorthand]]}
        if section.spelled_out.__func__ is Section.spelled_out.__func__:  # type: ignore[attr-defined]
            return full
        pair = {"type": "array", "items": {"type": "number"}, "minItems": 2, "maxItems": 2}
        return {"anyOf": [full, {"type": "number"}, pair] if issubclass(section, Span) else [full, {"type": "number"}]}

    def function_before_schema(self, schema: Any) -> Any:
        inner = super().function_before_schema(schema)
        if inner.get("type") == "object":  # columns, as a mapping or a list
            return {"type": ["object", "array"]}
        if inner.get("type") != "array":
            return {"anyOf": [inner, {"type": ["number", "boolean"]}]}
        if any(
            each.get("type") == "array" for each in inner["items"].get("anyOf", ())
        ):  # buses, as numbers, ranges and names
            return {"type": ["array", "string", "integer"]}
        return {"anyOf": [inner, inner["items"], {"type": "string"}]}

    def default_schema(self, schema: Any) -> Any:
        found = super().default_schema(schema)
        return {key: value for key, value in found.items() if key != "default" or value is not None}


def json_schema() -> str:
    schema = StudyFile.model_json_schema(schema_generator=_SchemaGenerator)
    schema.pop("required")  # a case file has no scenario
    return (
        json.dumps(
            {"$schema": _SchemaGenerator.schema_dialect, **schema, "title": "opfstudy"}, indent=1, ensure_ascii=False
        )
        + "\n"
    )
