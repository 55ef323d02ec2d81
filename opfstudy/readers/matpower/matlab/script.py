"""The fields of a case file, after its assignments. Any other statement could change the data, so it is refused."""

import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np

from opfstudy.errors import InputError
from opfstudy.grid.curves import Array
from opfstudy.readers.matpower.matlab.arithmetic import Workspace
from opfstudy.readers.matpower.matlab.fields import Cells, Field, cell_array, text_value
from opfstudy.readers.matpower.matlab.source import CONTINUED, TEXT, Statement, lines_in, statements
from opfstudy.readers.text import read_text

_HEADER = re.compile(
    r"function\s+(?:(?P<struct>\w+)|\[\s*(?P<first>\w+)(?P<more>[\w\s,]*)\])\s*=\s*[\w.-]+(?:\s*\(\s*\))?"
)
_ASSIGNMENT = re.compile(r"(?P<name>[A-Za-z][\w.]*+)\s*+(?P<subscripts>\([^=]*\))?\s*=(?!=)\s*(?P<value>.*)", re.DOTALL)
_INDICES = re.compile(r"\[(?P<names>[\w\s,~]*)\]\s*=\s*(?P<function>idx_\w+)(?:\(\))?")
_TEXTS = re.compile(rf"{TEXT}|\{{(?:{TEXT}|[-+\d.\s,;\[\]])*+\}}|\[(?:[\s,;]*+(?:{TEXT}))++[\s,;]*+\]")
_OPENING = re.compile(r"(?:if|for|while|switch|try)\b")


def _numbered(names: str, first: int = 1) -> dict[str, int]:
    return {name: first + n for n, name in enumerate(names.split())}


_COLUMNS = {  # what MATPOWER's functions return, in their order
    "idx_bus": _numbered("PQ PV REF NONE")
    | _numbered("BUS_I BUS_TYPE PD QD GS BS BUS_AREA VM VA BASE_KV ZONE VMAX VMIN LAM_P LAM_Q MU_VMAX MU_VMIN"),
    "idx_brch": _numbered("F_BUS T_BUS BR_R BR_X BR_B RATE_A RATE_B RATE_C TAP SHIFT BR_STATUS")
    | _numbered("PF QF PT QT MU_SF MU_ST", 14)
    | _numbered("ANGMIN ANGMAX", 12)
    | _numbered("MU_ANGMIN MU_ANGMAX", 20),
    "idx_gen": _numbered("GEN_BUS PG QG QMAX QMIN VG MBASE GEN_STATUS PMAX PMIN")
    | _numbered("MU_PMAX MU_PMIN MU_QMAX MU_QMIN", 22)
    | _numbered("PC1 PC2 QC1MIN QC1MAX QC2MIN QC2MAX RAMP_AGC RAMP_10 RAMP_30 RAMP_Q APF", 11),
    "idx_cost": _numbered("PW_LINEAR POLYNOMIAL") | _numbered("MODEL STARTUP SHUTDOWN NCOST COST"),
}


def read_fields(path: Path) -> dict[str, Field]:
    """The fields of a .m file by name. As in MATLAB, a later assignment wins."""
    script = _Script(path)
    script.run(read_text(path))
    return {name.removeprefix(script.prefix): each for name, each in script.fields.items() if script.returns(name)}


def _plain_numbers(text: str) -> list[float] | None:
    """The numbers in a text, or None if it holds anything else."""
    if "_" in text:  # Python reads 1_000 as a number, and MATLAB does not
        return None
    try:
        return list(map(float, text.replace(",", " ").split()))
    except ValueError:
        return None


def _unquoted(text: str) -> str:
    """Inside a text, its quotation mark is written twice."""
    quote = text[0]
    return text[1:-1].replace(quote + quote, quote)


def _text_or_cells(source: str) -> str | Cells:
    """A text, a matrix of characters, or a cell array of texts and numbers. Uneven rows become one column."""
    rows: list[list[Any]] = [[]]
    for word in re.findall(rf"{TEXT}|[-+]?(?:\d+\.?\d*|\.\d+)|[;\n]", source):
        if word in ";\n":
            rows.append([])
        else:
            rows[-1].append(_unquoted(word) if word[0] in "'\"" else np.array([[float(word)]]))
    rows = [row for row in rows if row]
    if not source.startswith("{"):
        return text_value(["".join(row) for row in rows])
    if len({len(row) for row in rows}) != 1:
        rows = [[item] for row in rows for item in row]
    by_column = [item for column in zip(*rows, strict=True) for item in column]
    return cell_array(by_column, len(rows), len(rows[0]) if rows else 0)


class _Script:
    def __init__(self, path: Path) -> None:
        self.path, self.workspace = path, Workspace()
        self.fields: dict[str, Field] = {}
        self.prefix = "mpc."
        self.returned: set[str] = set()

    def returns(self, name: str) -> bool:
        return name in self.returned if self.returned else name.startswith(self.prefix)

    def run(self, text: str) -> None:
        open_ifs: list[int] = []  # the line of each
        skip_depth = 0  # how many blocks deep this statement is in an `if` that is false
        for n, statement in enumerate(statements(text)):
            written = statement.text
            is_end = written in ("end", "endif", "endfunction")
            is_else_of_false_if = skip_depth == 1 and re.match(r"else(if)?\b", written)
            if skip_depth > 0 and not is_else_of_false_if:
                if _OPENING.match(written):
                    skip_depth += 1
                elif is_end:
                    skip_depth -= 1
                if skip_depth == 0:
                    open_ifs.pop()
            elif written == "return":
                return
            elif is_end:
                open_ifs = open_ifs[:-1]
            elif n == 0 and (header := _HEADER.fullmatch(written)):
                self._read_header(header)
            elif re.match(r"if\b", written):
                open_ifs.append(statement.line)
                condition = self._value(statement, written.removeprefix("if"))
                is_true = condition.size > 0 and condition.all()
                skip_depth = 0 if is_true else 1
            else:
                self._execute(statement)
        if open_ifs:
            raise InputError(f"{self.path}, line {open_ifs[-1]}: this 'if' has no 'end'")

    def _read_header(self, header: re.Match[str]) -> None:
        """Format version 1 returns its matrices one by one, and version 2 returns one struct."""
        first = header["struct"] or header["first"]
        more = re.findall(r"\w+", header["more"] or "")
        if more:
            self.prefix, self.returned = "", {first, *more}
        else:
            self.prefix = f"{first}."

    def _execute(self, statement: Statement) -> None:
        indices = _INDICES.fullmatch(statement.text)
        if statement.text == "define_constants":
            for columns in _COLUMNS.values():
                self._define(columns.keys(), columns.values())
        elif indices and indices["function"] in _COLUMNS:
            names = re.findall(r"[\w~]+", indices["names"])
            self._define(names, _COLUMNS[indices["function"]].values())
        elif assignment := _ASSIGNMENT.fullmatch(statement.text):
            self._assign(statement, assignment)
        else:
            raise self._refusal(statement, "it is not an assignment")

    def _define(self, names: Iterable[str], numbers: Iterable[int]) -> None:
        for name, number in zip(names, numbers, strict=False):
            self.workspace.variables[name] = np.array([[number]], dtype=float)

    def _assign(self, statement: Statement, assignment: re.Match[str]) -> None:
        name, source, variables = assignment["name"], assignment["value"], self.workspace.variables
        if f"{name}." == self.prefix:
            if any(map(self.returns, self.fields)) or not re.fullmatch(r"struct(\(\))?|\[\]", source):
                raise self._refusal(statement, f"it replaces the whole of {name}")
        elif assignment["subscripts"]:
            try:
                self.workspace.assign(name, assignment["subscripts"], self._value(statement, source))
            except ValueError as error:
                raise self._refusal(statement, str(error)) from None
            changed = self.fields.setdefault(name, Field(self.path, name, statement.line))
            changed.numbers = variables[name]
        elif _TEXTS.fullmatch(source):
            texts = [_unquoted(text) for text in re.findall(TEXT, source)]
            self.fields[name] = Field(self.path, name, statement.line, texts=texts, other=_text_or_cells(source))
            variables.pop(name, None)
        else:
            before_value = statement.text[: assignment.start("value")]
            found = Field(self.path, name, statement.line + lines_in(before_value))
            self.fields[name] = found
            if re.fullmatch(r"\[[^\[\]]*\]", source):
                self._fill(found, source[1:-1])
            else:
                found.numbers = self._value(statement, source)
            variables[name] = found.numbers

    def _fill(self, found: Field, source: str) -> None:
        """A matrix row by row, so that each keeps its line, and plain numbers need no parser."""
        rows: list[list[float]] = []
        line = found.line
        for text in source.split("\n"):
            for part in text.split(";"):
                try:
                    read = self._rows_in(part)
                except ValueError as error:
                    raise found.error(str(error), line) from None
                for numbers in read:
                    if rows and len(numbers) != len(rows[0]):
                        raise found.error(f"{len(numbers)} columns, where the first row has {len(rows[0])}", line)
                    rows.append(numbers)
                    found.lines.append(line)
                line += part.count(CONTINUED)
            line += 1
        if rows:
            found.numbers = np.array(rows)

    def _rows_in(self, part: str) -> list[list[float]]:
        numbers = _plain_numbers(part)
        if numbers is None:
            return self.workspace.value(f"[{part}]").tolist()
        return [numbers] if numbers else []

    def _value(self, statement: Statement, source: str) -> Array:
        try:
            return self.workspace.value(source)
        except ValueError as error:
            raise self._refusal(statement, str(error)) from None

    def _refusal(self, statement: Statement, cause: str) -> InputError:
        start = re.split("[\n\v]", statement.text[:60])[0].strip()
        return InputError(
            f"{self.path}, line {statement.line}: '{start}' cannot be read: {cause}. "
            "Case files are not run; let MATPOWER's savecase write the data out"
        )
