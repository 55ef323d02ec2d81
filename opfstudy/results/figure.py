"""A figure that has been drawn. Holding one needs no matplotlib."""

from dataclasses import dataclass, field

USUAL_WIDTH = 6.3  # inches: the text of an A4 page


@dataclass
class Figure:
    name: str  # the stem of its files
    caption: str
    files: dict[str, bytes] = field(default_factory=dict)  # by suffix
