"""The features' keys, added to the sections of a study file."""

from collections.abc import Callable
from typing import Any, TypeVar

from pydantic import create_model

from opfstudy.features.catalogue import FEATURES, keys_of
from opfstudy.grid.network import Network
from opfstudy.schema.section import Section

S = TypeVar("S", bound=Section)


def takes_feature_keys(path: str) -> Callable[[type[S]], type[S]]:
    """A class decorator for the section at this path. The features' keys follow the section's own."""

    def extended(section: type[S]) -> type[S]:
        kinds = tuple(kind for feature in FEATURES for kind in keys_of(feature) if kind.within == path)
        fields: dict[str, Any] = {
            name: (field.annotation, field)
            for kind in kinds
            for name, field in kind.model_fields.items()
            if name not in section.model_fields
        }
        whole = create_model(
            section.__name__, __base__=section, __module__=section.__module__, __doc__=section.__doc__, **fields
        )
        whole.feature_keys = kinds
        return whole

    return extended


def with_features_of(section: Section, network: Network) -> Network:
    """The network with the `SectionKeys` of this section applied."""
    for keys in section.feature_sections():
        network = keys.applied(network)
    return network
