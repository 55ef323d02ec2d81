"""The fields of a case file, after its assignments. Any other statement could change the data, so it is refused."""

import re
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from opfstudy.errors import InputError
from opfstudy.grid.curves import Array
from opfstudy.readers.matlab.arithmetic import Workspace
from opfstudy.readers.matlab.source import CONTINUED, TEXT, Statement, lines_in, statements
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


@dataclass
class Field:
    """One field of the case, with the line on which it is assigned and those of its rows."""

    path: Path
    name: str
    line: int
    numbers: Array = field(default_factory=lambda: np.zeros((0, 0)))
    lines: list[int] = field(default_factory=list)
    texts: list[str] = field(default_factory=list)

    def error(self, cause: str, line: int | None = None) -> InputError:
        return InputError(f"{self.path}, line {line or self.line}: {self.name}: {cause}")

    def rows(self) -> list[tuple[int, list[float]]]:
        if self.texts:
            raise self.error("should hold numbers, not text")
        return list(zip(self.lines or [self.line] * len(self.numbers), self.numbers.tolist(), strict=True))


def read_fields(path: Path) -> dict[str, Field]:
    """As in MATLAB, a later assignment wins."""
    script = _Script(path)
    script.run(read_text(path))
    return {name.removeprefix(script.prefix): each for name, each in script.fields.items() if script.returns(name)}


class _Script:
    def __init__(self, path: Path) -> None:
        self.path, self.workspace = path, Workspace()
        self.fields: dict[str, Field] = {}
        self.prefix, self.returned = "mpc.", set[str]()

    def returns(self, name: str) -> bool:
        return name in self.returned if self.returned else name.startswith(self.prefix)

    def run(self, text: str) -> None:
        skipped, opened, begun = 0, list[int](), False  # blocks that are skipped, and the lines of all open ones
        for statement in statements(text):
            written, closing = statement.text, statement.text in ("end", "endif", "endfunction")
            if skipped and not (skipped == 1 and written.startswith("else")):
                skipped += bool(_OPENING.match(written)) - closing
                opened = opened if skipped else opened[:-1]
            elif written == "return":
                return
            elif closing:
                opened = opened[:-1]
            elif not begun and (header := _HEADER.fullmatch(written)):
                self._return(header["struct"] or header["first"], re.findall(r"\w+", header["more"] or ""))
            elif re.match(r"if\b", written):
                opened.append(statement.line)
                condition = self._value(statement, written[2:])
                skipped = int(not (condition.size and condition.all()))
            else:
                self._execute(statement)
            begun = True
        if opened:
            raise InputError(f"{self.path}, line {opened[-1]}: this 'if' has no 'end'")

    def _return(self, first: str, more: list[str]) -> None:
        """Format version 1 returns its matrices one by one."""
        self.prefix, self.returned = ("", {first, *more}) if more else (f"{first}.", set())

    def _execute(self, statement: Statement) -> None:
        variables, indices = self.workspace.variables, _INDICES.fullmatch(statement.text)
        if statement.text == "define_constants":
            variables |= {name: np.array([[n]], float) for columns in _COLUMNS.values() for name, n in columns.items()}
        elif indices and indices["function"] in _COLUMNS:
            pairs = zip(re.findall(r"[\w~]+", indices["names"]), _COLUMNS[indices["function"]].values(), strict=False)
            variables |= {name: np.array([[n]], float) for name, n in pairs}
        elif assignment := _ASSIGNMENT.fullmatch(statement.text):
            self._assign(statement, assignment)
        else:
            raise self._refusal(statement, "it is not an assignment")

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
            self.fields.setdefault(name, Field(self.path, name, statement.line)).numbers = variables[name]
        elif _TEXTS.fullmatch(source):
            texts = [text[1:-1].replace(text[0] * 2, text[0]) for text in re.findall(TEXT, source)]
            self.fields[name] = Field(self.path, name, statement.line, texts=texts)
            variables.pop(name, None)
        else:
            self.fields[name] = found = Field(
                self.path, name, statement.line + lines_in(statement.text[: assignment.start("value")])
            )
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
                    read = self._row(part)
                except ValueError as error:
                    raise found.error(str(error), line) from None
                for numbers in read:
                    if rows and len(numbers) != len(rows[0]):
                        raise found.error(f"{len(numbers)} columns, where the first row has {len(rows[0])}", line)
                    rows.append(numbers)
                    found.lines.append(line)
                line += part.count(CONTINUED)
            line += 1
        found.numbers = np.array(rows) if rows else found.numbers

    def _row(self, part: str) -> list[list[float]]:
        try:
            numbers = None if "_" in part else list(map(float, part.replace(",", " ").split()))
        except ValueError:
            numbers = None
        return self.workspace.value(f"[{part}]").tolist() if numbers is None else [numbers] * bool(numbers)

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
