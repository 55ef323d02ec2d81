"""The hand-over to pypowsybl, and what it says about a file."""

import io
import json
import logging
import re
import tempfile
import zipfile
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path
from typing import Any

from opfstudy.errors import InputError
from opfstudy.readers.case_remarks import CaseRemarks

_WITHOUT_EFFECT = ("badVoltageTargetValueRegulatingControl",)  # a control that this turns off is named by the reader
_WHEN_ZERO = {"negativeLineResistance": "resistance"}  # it reports a resistance of zero as a negative one


def _imported(path: Path) -> Any:
    logger = logging.getLogger("powsybl")
    if not logger.handlers:  # or its import prints a remark on extras of its own
        logger.addHandler(logging.NullHandler())
    try:
        return import_module("pypowsybl")
    except ImportError:
        cause = "CGMES and UCTE files need the 'cgmes' extra; install it with `pip install pypowsybl`"
        raise InputError(f"{path}: {cause}") from None


def converted(path: Path, files: dict[str, bytes], parameters: dict[str, str], remarks: CaseRemarks) -> Any:
    """pypowsybl's network. It gets only these checked files, in memory, and an empty folder to look for others in."""
    library, buffer = _imported(path), io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    report = library.report.ReportNode()
    with tempfile.TemporaryDirectory() as empty:
        parameters = {"iidm.import.cgmes.boundary-location": empty, **parameters}
        try:
            grid = library.network.load_from_binary_buffer(buffer, parameters, report_node=report)
        except library.PyPowsyblError as error:
            raise InputError(f"{path}: pypowsybl cannot convert it: {_cause(error)}") from None
    _pass_on(json.loads(report.to_json()), remarks)
    return grid


def _cause(error: Exception) -> str:
    """Without the names of Java's classes. Where Java itself trips over missing data, its words help no user."""
    cause = re.sub(r"\b(\w+\.)+\w+(Exception|Error): ", "", " ".join(str(error).split()))
    if re.search("Stack trace is imprecise|NullPointerException|out of bounds for length", cause):
        return "it names no place, but a required property, or an object that one refers to, is likely to be missing"
    return cause[:400]


def _pass_on(report: dict[str, Any], remarks: CaseRemarks) -> None:
    """One warning for each kind of fault that it has mended or passed over."""
    templates = report["dictionaries"].get("default", {})
    faults: dict[str, list[str]] = {}
    for key, values in _faults(report["reportRoot"]):
        text = templates.get(key, key)
        for name, value in values.items():
            text = text.replace(f"${{{name}}}", str(value))
        faults.setdefault(key, []).append(" ".join(text.split()).rstrip("."))
    for first, *others in faults.values():
        remarks.warn("pypowsybl reports:", first + (f" (and {len(others)} more of this kind)" if others else ""))


def _faults(node: dict[str, Any]) -> Iterator[tuple[str, dict[str, Any]]]:
    values = {name: each.get("value") for name, each in node.get("values", {}).items()}
    kind = node.get("messageKey", "").rpartition(".")[2]
    is_harmless = kind in _WITHOUT_EFFECT or (kind in _WHEN_ZERO and values.get(_WHEN_ZERO[kind]) == 0)
    if values.get("reportSeverity") in ("WARN", "ERROR") and not is_harmless:
        yield node["messageKey"], values
    for child in node.get("children", ()):
        yield from _faults(child)
