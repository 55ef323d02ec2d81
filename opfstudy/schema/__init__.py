"""What the keys of study files are made from: YAML that remembers its lines, sections, and rows that name elements."""

from opfstudy.schema.foreign_tables import ForeignTable

__all__ = ["ForeignTable"]
