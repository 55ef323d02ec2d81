"""Results as JUnit XML, which CI systems show."""

import re
from typing import NamedTuple
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from opfstudy.results.records import Result

_FORBIDDEN = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f]")


class _TestCase(NamedTuple):
    name: str
    seconds: float
    problem: str | None  # the XML element that reports it: "failure" or "error"
    message: str


def junit(results: list[tuple[str, Result | str]]) -> bytes:
    """A suite for each study, with a case for each run and expectation. Bad input is an error.

    Warnings fail nothing. They stand in the suite's `system-err`, and in that of its first case, since some CI
    systems show only the one and some only the other.
    """
    root = Element("testsuites", name="opfstudy")
    for name, result in results:
        if isinstance(result, str):
            bad_input = _TestCase("input", seconds=0.0, problem="error", message=result)
            root.append(_suite(name, [bad_input], warnings=[]))
        else:
            root.append(_suite(name, _cases(result), result.warnings))
    for element in (root, *root):
        for attribute, tag in (("tests", "testcase"), ("failures", "failure"), ("errors", "error")):
            element.set(attribute, str(len(element.findall(f".//{tag}"))))
    indent(root)
    return tostring(root, "utf-8", xml_declaration=True) + b"\n"


def _suite(name: str, cases: list[_TestCase], warnings: list[str]) -> Element:
    suite = Element("testsuite", name=name, time=f"{sum(case.seconds for case in cases):.3f}")
    for case in cases:
        element = SubElement(suite, "testcase", classname=name, name=_for_xml(case.name), time=f"{case.seconds:.3f}")
        if case.problem:
            SubElement(element, case.problem, message=_for_xml(case.message))
    if warnings:
        text = "".join(f"Warning: {_for_xml(warning)}\n" for warning in warnings)
        if cases:
            SubElement(suite[0], "system-err").text = text
        SubElement(suite, "system-err").text = text
    return suite


def _cases(result: Result) -> list[_TestCase]:
    cases = []
    for run in result.runs:
        problem = None if run.answered else "failure"
        seconds = sum(run.seconds.values())
        cases.append(_TestCase(run.label, seconds=seconds, problem=problem, message=f"{run.status}: {run.message}"))
    for expected in result.expectations:
        problem = None if expected.holds else "failure"
        cases.append(_TestCase(f"expect {expected.what}", seconds=0.0, problem=problem, message=str(expected)))
    return cases


def _for_xml(text: str) -> str:
    """Without the control characters that XML forbids."""
    return _FORBIDDEN.sub("", text)
