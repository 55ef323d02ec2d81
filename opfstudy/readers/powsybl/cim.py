"""A first pass over the XML of a CGMES set. It refuses what is unsafe, and keeps what pypowsybl does not hand on."""

import re
from collections import defaultdict
from functools import cached_property
from math import isfinite
from urllib.parse import unquote
from xml.parsers import expat

from opfstudy.errors import InputError
from opfstudy.readers.powsybl.archives import XmlFile

MOST_LEVELS = 16
RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
_OBJECT, _PROPERTY = 2, 3  # their levels, below rdf:RDF

SET_POINTS = ("EnergyConsumer.p", "RotatingMachine.p", "EquivalentInjection.p", "ExternalNetworkInjection.p")
_KEPT = (
    *SET_POINTS,
    *("IdentifiedObject.name", "Equipment.inService", "Terminal.ConductingEquipment", "Terminal.TopologicalNode"),
    *("Terminal.ConnectivityNode", "ConnectivityNode.TopologicalNode", "EnergyConsumer.LoadResponse"),
    *("LoadResponseCharacteristic.", "SvVoltage.", "TopologicalIsland.AngleRefTopologicalNode"),
)
_NUMBERS = re.compile(
    r"(ACLineSegment|PowerTransformerEnd|SeriesCompensator|EquivalentBranch)\.(r|x|g|b|gch|bch|ratedU)"
    r"|\w+\.(p|q|nominalVoltage|targetValue|step|sections|[bg]PerSection|m(in|ax)(Q|OperatingP))|SvVoltage\.(v|angle)"
    r"|LoadResponseCharacteristic\.[pq]\w+|\w+Limit\.(value|normalValue)"
)


class CimFacts:
    """The class of each object, and some properties, by the objects' ids as pypowsybl spells them."""

    def __init__(self) -> None:
        self.classes: dict[str, str] = {}
        self.values: dict[str, dict[str, str]] = defaultdict(dict)  # by property, and then by object

    def add(self, file: XmlFile) -> bool:
        """Whether the file is RDF, and so a part of the set."""
        return _Scan(self, file).run()

    def name(self, own_id: str) -> str:
        return self.values["IdentifiedObject.name"].get(own_id, "")

    def number(self, name: str, own_id: str) -> float:
        return float(self.values[name].get(own_id, 0.0))

    def solved_voltage(self, node: str) -> tuple[float, float]:
        """In kV and degrees, or zeros if the set has none."""
        record = self._voltage_records.get(node, "")
        return self.number("SvVoltage.v", record), self.number("SvVoltage.angle", record)

    @cached_property
    def _voltage_records(self) -> dict[str, str]:
        return {node: record for record, node in self.values["SvVoltage.TopologicalNode"].items()}


class _Scan:
    def __init__(self, facts: CimFacts, file: XmlFile) -> None:
        self._facts, self._file = facts, file
        self._parser = expat.ParserCreate(namespace_separator=" ")
        self._parser.buffer_text = True
        self._level, self._is_rdf, self._object = 0, False, ""
        self._text: list[str] = []

    def run(self) -> bool:
        parser = self._parser
        parser.StartDoctypeDeclHandler = self._refuse_doctype
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self._text.append
        try:
            parser.Parse(self._file.content, True)
        except expat.ExpatError as error:
            raise self._error(f"is not well-formed XML: {expat.ErrorString(error.code)}") from None
        except (LookupError, ValueError) as error:
            raise self._error(f"its encoding cannot be read: {error}") from None
        return self._is_rdf

    def _error(self, cause: str) -> InputError:
        return InputError(f"{self._file.place}, line {self._parser.CurrentLineNumber}: {cause}")

    def _refuse_doctype(self, *_: object) -> None:
        raise self._error("has a DOCTYPE, which could declare entities or name other files; CGMES needs none")

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        self._level += 1
        self._text.clear()
        namespace, _, name = tag.rpartition(" ")
        if self._level > MOST_LEVELS:
            raise self._error(f"elements stand in each other more than {MOST_LEVELS} deep")
        if namespace == "http://www.w3.org/2001/XInclude":
            raise self._error("includes another file, and nothing is fetched")
        if self._level == 1:
            self._is_rdf = tag == f"{RDF} RDF"
        elif self._level == _OBJECT and self._is_rdf:
            if name == "DifferenceModel":
                raise self._error("holds only differences from another model; export the whole model")
            self._object = _plain_id(attributes.get(f"{RDF} ID") or attributes.get(f"{RDF} about", ""))
            if f"{RDF} ID" in attributes or self._object not in self._facts.classes:
                self._facts.classes[self._object] = name
        elif target := attributes.get(f"{RDF} resource"):
            self._text.append(_plain_id(target))

    def _end(self, tag: str) -> None:
        if self._level == _PROPERTY and self._is_rdf:
            self._keep(tag.rpartition(" ")[2], "".join(self._text).strip())
        self._level -= 1

    def _keep(self, name: str, value: str) -> None:
        if _NUMBERS.fullmatch(name) and not _is_number(value, may_be_infinite=name.endswith(("Q", "P", "alue"))):
            raise self._error(f"{name} of {self._object} should be a number, and is '{value[:40]}'")
        if name.startswith(_KEPT):
            earlier = self._facts.values[name].setdefault(self._object, value)
            if name in SET_POINTS and float(earlier) != float(value):
                cause = f"{name} of {self._object} is {value} here, and {earlier} in another place"
                raise self._error(f"{cause}; a case holds the files of one point in time")


def _plain_id(reference: str) -> str:
    return unquote(reference.rpartition("#")[2].removeprefix("urn:uuid:").removeprefix("_"))


def _is_number(text: str, may_be_infinite: bool) -> bool:
    try:
        return isfinite(float(text)) or may_be_infinite
    except ValueError:
        return False
