"""A table in place of rows, with its columns renamed and scaled: `{file: gen.csv, columns: {PMax: p_mw.max}}`."""

from typing import ClassVar

from pydantic import Field

from opfstudy.readers.tables.chosen_columns import read_columns
from opfstudy.readers.tables.records import InputTable, Record
from opfstudy.schema.document import Items, Keys, Place, scalar, table_rows
from opfstudy.schema.section import Number, OneOrMore, RowSource, Section, Text, existing_file


class ColumnKey(Section):
    shorthand: ClassVar[str] = "key"

    key: Text = Field(description="The key that the column is for, like `p_mw.max`.")
    factor: Number | None = Field(None, description="Multiplies its values, as 60 does for a ramp in MW a minute.")

    def text_of(self, cell: str, place: Place) -> str:
        if self.factor is None:
            return cell
        if isinstance(number := scalar(cell), bool) or not isinstance(number, int | float):
            raise place.error(f"should be a number, not '{cell}'")
        return format(self.factor * number, ".15g")


class ForeignTable(RowSource):
    """It may stand wherever rows do, also as one item among others."""

    file: Text = Field(description="A CSV, Excel or Parquet file.")
    columns: dict[Text, OneOrMore[ColumnKey]] = Field(
        min_length=1,
        description="The columns to take, each with its key or keys. Several columns with one key make a list.",
    )
    where: dict[Text, OneOrMore[Text]] = Field(
        {}, description="Only the rows that have one of these values in a column."
    )

    @classmethod
    def expand(cls, data: Keys) -> None:
        """A column's one key is spelled out as a list, so that a shorthand has a place in it."""
        columns = data.get("columns")
        for header, keys in columns.items() if isinstance(columns, dict) else ():
            if not isinstance(keys, Items):
                data["columns"][header] = listed = Items()
                listed.append(keys)
                listed.places[0] = data["columns"].places[header]

    def rows(self) -> Items:
        path = existing_file(self.file, self.place("file"))
        rows = read_columns(path, [*self.columns, *self.where])
        for header, values in self.where.items():
            present = {cells.get(header, "").casefold() for _, cells in rows}
            for value in (value for value in values if value.casefold() not in present):
                raise self.error("where", f"no row of {self.file} has '{value}' under '{header}'")
        for header, values in self.where.items():
            rows = [row for row in rows if row[1].get(header, "").casefold() in map(str.casefold, values)]
        if not rows:
            raise self.error("where", f"no row of {self.file} has all these values")
        records = [Record(line, self._renamed(cells, Place(path, line)), ()) for line, cells in rows]
        return table_rows(InputTable(path, records, []))

    def _renamed(self, cells: dict[str, str], row: Place) -> dict[str, str]:
        by_key: dict[str, list[str]] = {}
        for header, keys in self.columns.items():
            for each in keys if header in cells else ():
                place = Place(row.file, row.line, f"column '{header}'")
                by_key.setdefault(each.key, []).append(each.text_of(cells[header], place))
        return {key: texts[0] if len(texts) == 1 else f"[{', '.join(texts)}]" for key, texts in by_key.items()}
