"""Tables whose rows count in order, where a row that goes missing would move every later one up."""

from bisect import bisect

from opfstudy.errors import InputError
from opfstudy.readers.tables.records import TIME, Gap, InputTable, Record


def require_no_gaps(table: InputTable, *, counter: str, owner: str) -> None:
    """Refuse a gap, or an index out of step, before a row that has no `counter` or time.

    Each `owner` has its own series.
    """
    owners = [record.cells.get(owner, "").removesuffix(".0") for record in table.records]
    series_count = len(set(owners))
    gap_lines = [gap.line for gap in table.gaps]
    remedy = f"number the rows in a column '{counter}'"

    def is_placed(record: Record) -> bool:
        return counter in record.cells or TIME in record.cells

    def first_gap(after: int, before: int) -> Gap | None:
        n = bisect(gap_lines, after)
        return table.gaps[n] if n < len(gap_lines) and gap_lines[n] < before else None

    def gap_error(gap: Gap) -> InputError:
        cause = f"{gap.what} stands in a series whose rows count in order"
        return InputError(f"{table.path}, line {gap.line}: {cause}; give it a value, remove it, or {remedy}")

    latest: dict[str, int] = {}
    for n, (record, name) in enumerate(zip(table.records, owners, strict=True)):
        before = latest.get(name)
        latest[name] = n
        if is_placed(record):
            continue
        if before is None:
            if n == 0 and (gap := first_gap(after=0, before=record.line)):
                raise gap_error(gap)
            continue
        previous = table.records[before]
        if gap := first_gap(after=previous.line, before=record.line):
            raise gap_error(gap)
        if jump := _jump(previous, record, strides={1, series_count, n - before}):
            raise InputError(
                f"{table.path}, line {record.line}: the index goes from {jump}, so rows may be missing or out of "
                f"order; remove the index to take the rows as they stand, or {remedy}"
            )
    if not all(map(is_placed, table.records)):
        for gap in table.gaps:
            if gap.is_missing_value:
                raise gap_error(gap)


def _jump(previous: Record, record: Record, strides: set[int]) -> str | None:
    """Where an index skips, if it does. It counts one series or the whole table, which may be sorted by series."""
    for earlier, later in zip(previous.positions, record.positions, strict=False):
        if later - earlier not in strides:
            return f"{earlier} to {later}"
    return None
