"""How much memory this machine has, and the least that a schedule needs."""

import sys
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from opfstudy.grid.network import Network
from opfstudy.schema.section import Section

GIGABYTE = 1e9


BASELINE = 0.3 * GIGABYTE  # the libraries


MAPPED = 0.9 * GIGABYTE  # address space that they take on top of that, and never fill


_CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


class MemoryUse(NamedTuple):
    """The bytes that one kind of solve takes for each period and element, and what would take fewer."""

    active: float  # in the formulations `dc` and `balance`
    ac: float
    advice: str

    def of(self, network: Network) -> float:
        return self.ac if network.formulation == "ac" else self.active


_SHORTER = "Solve the schedule in shorter studies, or use longer periods"


INDEPENDENT_PERIODS = MemoryUse(active=250, ac=400, advice=f"{_SHORTER}.")


def available() -> float:
    """The least of the machine's memory, a container's limit and this process's limit, in bytes."""
    import psutil  # only a large study asks

    limits = [float(psutil.virtual_memory().total)]
    for path in _CONTAINER_LIMITS:
        with suppress(OSError, ValueError):
            limits.append(float(Path(path).read_text(encoding="ascii")))
    if sys.platform != "win32":
        import resource

        address_space, _ = resource.getrlimit(resource.RLIMIT_AS)
        if address_space != resource.RLIM_INFINITY:
            limits.append(address_space - MAPPED)
    return min(limits)


def require_memory_for_loads(network: Network, periods: int, section: Section) -> None:
    """Refuse a schedule that even the leanest solve could not hold, before its loads are made."""
    needed = INDEPENDENT_PERIODS.active * periods * network.size
    require_memory(
        needed,
        f"{periods:,} periods of {network.size:,} elements need at least",
        INDEPENDENT_PERIODS.advice,
        section,
        key=None,
    )


def require_memory(needed: float, what: str, advice: str, section: Section, *, key: str | None) -> None:
    if needed < BASELINE:
        return
    needed, limit = needed + BASELINE, available()
    if needed > limit:
        figures = f"{needed / GIGABYTE:.1f} GB of memory, and {limit / GIGABYTE:.1f} GB can be had here"
        raise section.error(key, f"{what} {figures}. {advice}")
