"""What is refused in archives and XML before any library sees it."""

import io
import random
import sys
import zipfile

import pytest

from opfstudy.errors import InputError
from opfstudy.readers.powsybl import archives
from opfstudy.readers.powsybl.cgmes import read_cgmes
from opfstudy.readers.powsybl.cim import RDF

TERMINAL = """<cim:Terminal rdf:ID="_t"><cim:Terminal.ConductingEquipment rdf:resource="#_load"/>
<cim:Terminal.TopologicalNode rdf:resource="#_node"/></cim:Terminal>"""
NODE = '<cim:TopologicalNode rdf:ID="_node"/>'


def rdf(body=""):
    return f'<rdf:RDF xmlns:rdf="{RDF}" xmlns:cim="urn:cim">\n{body}</rdf:RDF>'


def load(mw):
    return f'<cim:ConformLoad rdf:about="#_load"><cim:EnergyConsumer.p>{mw}</cim:EnergyConsumer.p></cim:ConformLoad>'


def zipped(files, method=zipfile.ZIP_DEFLATED):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", method) as archive:
        for name, content in files.items():
            archive.writestr(zipfile.ZipInfo(name), content, method)
    return buffer.getvalue()


@pytest.fixture
def refused(tmp_path, refusal):
    def refused(content):
        (tmp_path / "set.zip").write_bytes(content)
        return refusal("case: set.zip\nscenario: power-flow")

    return refused


@pytest.mark.parametrize(
    ("xml", "message"),
    [
        ('<!DOCTYPE a [<!ENTITY b "c">]>' + rdf("&b;"), "set.zip/a.xml, line 1: has a DOCTYPE"),
        (('<!DOCTYPE a SYSTEM "other.dtd">' + rdf()).encode("utf-16"), "a.xml, line 1: has a DOCTYPE"),
        (rdf("&b;"), "a.xml, line 2: is not well-formed XML: undefined entity"),
        (rdf('<include xmlns="http://www.w3.org/2001/XInclude" href="b.xml"/>'), "nothing is fetched"),
        (rdf("<a>" * 20 + "</a>" * 20), "more than 16 deep"),
        ('<?xml version="1.0" encoding="none"?>' + rdf(), "encoding"),
        (rdf(load("1,5")), "line 2: EnergyConsumer.p of load should be a number, and is '1,5'"),
        (rdf(load(1) + load(2)), "one point in time"),
        (rdf("<cim:DifferenceModel/>"), "only differences"),
        ("<html/>", "holds no XML files of CGMES"),
        (rdf(load(1)), "the EQ file"),
        (rdf(TERMINAL), "the SSH file"),
        (rdf(TERMINAL + load(1)), "add the boundary set"),
    ],
)
def test_faulty_xml_is_refused(refused, xml, message):
    assert message in refused(zipped({"a.xml": xml}))


def test_archives_have_limits(refused, monkeypatch):
    nested = zipped({"a.xml": rdf()})
    for _ in range(3):
        nested = zipped({"inner.zip": nested})
    assert "more than 3 deep" in refused(nested)
    assert "limit of 2000 files" in refused(zipped({f"{n}.txt": "" for n in range(2001)}))
    assert "Deflate" in refused(zipped({"a.xml": rdf()}, zipfile.ZIP_BZIP2))
    assert "is no zip" in refused(b"text")
    monkeypatch.setattr(archives, "MOST_UNPACKED_BYTES", 1_000_000)
    half = zipped({"a.xml": rdf(" " * 600_000)})
    assert "b.zip: the case unpacks to more than the limit of 1 MB" in refused(zipped({"a.zip": half, "b.zip": half}))


def test_without_the_library_the_message_says_what_to_install(refused, monkeypatch):
    monkeypatch.setitem(sys.modules, "pypowsybl", None)
    assert "the 'cgmes' extra" in refused(zipped({"a.xml": rdf(TERMINAL + NODE + load(1))}))


@pytest.mark.slow
def test_a_damaged_archive_is_refused_with_its_name(tmp_path):
    chance, path = random.Random(1), tmp_path / "set.zip"
    whole = zipped({"a.xml": rdf(TERMINAL), "b.zip": zipped({"b.xml": rdf(NODE)}, zipfile.ZIP_STORED)})
    for _ in range(1500):
        content = bytearray(whole)
        for _ in range(chance.randint(1, 3)):
            content[chance.randrange(len(content))] = chance.randrange(256)
        path.write_bytes(content)
        with pytest.raises(InputError, match=r"set\.zip"):
            read_cgmes(path, ())
