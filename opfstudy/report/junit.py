"""Results as JUnit XML, which CI systems show."""

import re
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from opfstudy.report.records import Result

_FORBIDDEN = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f]")


def junit(outcomes: list[tuple[str, Result | str]]) -> bytes:
    """A suite for each study, with a case for each run and expectation. Bad input is an error.

    Warnings fail nothing. They stand in the suite's `system-err`, and in that of its first case, since some CI
    systems show only the one and some only the other.
    """
    root = Element("testsuites", name="opfstudy")
    for name, result in outcomes:
        cases = [("input", 0.0, "error", result)] if isinstance(result, str) else _cases(result)
        suite = SubElement(root, "testsuite", name=name, time=f"{sum(case[1] for case in cases):.3f}")
        for label, seconds, trouble, message in cases:
            case = SubElement(suite, "testcase", classname=name, name=_FORBIDDEN.sub("", label), time=f"{seconds:.3f}")
            if trouble:
                SubElement(case, trouble, message=_FORBIDDEN.sub("", message))
        if not isinstance(result, str) and result.warnings:
            text = "".join(f"Warning: {_FORBIDDEN.sub('', warning)}\n" for warning in result.warnings)
            for parent in (*suite[:1], suite):
                SubElement(parent, "system-err").text = text
    for each in (root, *root):
        counts = {"tests": "testcase", "failures": "failure", "errors": "error"}
        each.attrib |= {key: str(len(each.findall(f".//{tag}"))) for key, tag in counts.items()}
    indent(root)
    return tostring(root, "utf-8", xml_declaration=True) + b"\n"


def _cases(result: Result) -> list[tuple[str, float, str, str]]:
    return [
        *(
            (run.label, sum(run.seconds.values()), "failure" * (not run.answered), f"{run.status}: {run.message}")
            for run in result.runs
        ),
        *((f"expect {each.what}", 0.0, "failure" * (not each.holds), str(each)) for each in result.expectations),
    ]
