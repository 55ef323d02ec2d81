"""The keys that a feature adds to a section of a study file."""

from typing import ClassVar

from opfstudy.grid.network import Network
from opfstudy.schema.section import Section


class FeatureKeys(Section):
    """A field that the section has already is not added again. Naming it lets the feature read that key."""

    within: ClassVar[str]
    """The path of the section, such as `generators` or `controls.taps`. It is empty for the top level."""


class SectionKeys(FeatureKeys):
    """Keys of a section that stands once in a file."""

    def applied(self, network: Network) -> Network:
        raise NotImplementedError


class RowKeys(FeatureKeys):
    """Keys of a row that names an element. They apply after the row's other keys."""

    def applied(self, network: Network, position: int) -> Network:
        raise NotImplementedError
