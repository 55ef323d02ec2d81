"""What the scenarios that run power flows ask of a network."""

import numpy as np

from opfstudy.grid.network import Network
from opfstudy.schema.section import Section


def require_vector_flows(network: Network, section: Section, key: str) -> None:
    """Refuse a network on which control vectors do not decide a power flow. One balance needs none."""
    if network.formulation == "balance":
        return
    if network.references != "island":
        raise section.error(key, "runs power flows, which need a network with one reference in each island")
    if (unfed := np.flatnonzero(~np.isin(network.island_of, network.island_of[network.unit_buses]))).size:
        raise section.error(key, f"only DC lines feed {network.buses[unfed[0]]}, so a power flow has no slack there")


def require_flow(network: Network, section: Section, key: str, reactive_limits: bool) -> None:
    if network.formulation == "balance" or network.references != "island":
        other = "; 'scenario: evaluate' checks a dispatch against one balance" * (network.formulation == "balance")
        raise section.error(key, f"runs power flows, which need a network with one reference in each island{other}")
    if reactive_limits and network.formulation != "ac":
        raise section.error("reactive_limits", "the formulation 'dc' has no reactive power")
