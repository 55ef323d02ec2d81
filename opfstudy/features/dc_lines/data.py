"""Each DC line's range and losses.

A line sends `dc_forward` from its first bus or `dc_backward` from its second, and loses a share of what it sends. Its
constant loss is drawn at the second bus. A line that loses no share needs only `dc_forward`, of either sign.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from opfstudy.grid.elements import Id, Mask, Phasors
from opfstudy.grid.feature import (
    Converter,
    ExclusivePair,
    Link,
    Need,
    Renaming,
    Requirement,
    VariableGroup,
    VoltageTarget,
)
from opfstudy.grid.flows import summed
from opfstudy.grid.network import Links, Network, Window
from opfstudy.grid.point import Point
from opfstudy.grid.ranges import Range, ends

NOTHING = Range.point(0.0)
GROUPS = ("dc_forward", "dc_backward", "dc_q_from", "dc_q_to")


@dataclass(frozen=True)
class DcLine:
    id: Id
    from_bus: Id
    to_bus: Id
    p: Range  # what enters it at its first bus
    loss: float = 0.0
    loss_share: float = 0.0
    q_from: Range = NOTHING  # what each converter injects
    q_to: Range = NOTHING
    set_point: float = 0.0  # the flow at its first bus that the case was saved with
    is_out: tuple[bool, ...] = ()  # by period, if it has a dated outage
    set_points: tuple[float, ...] = ()  # by period, in place of the one
    targets: tuple[VoltageTarget | None, VoltageTarget | None] = (None, None)  # of its converters, in a power flow

    def __str__(self) -> str:
        return f"DC line {self.id}"

    def sent(self, flow: float) -> tuple[float, float]:
        """What it sends forward and backward, for this flow at its first bus."""
        return (0.0, -flow / (1 - self.loss_share)) if self.loss_share and flow < 0 else (flow, 0.0)

    @property
    def forward(self) -> Range:
        return Range(max(self.p.low, 0.0), max(self.p.high, 0.0)) if self.loss_share else self.p

    @property
    def backward(self) -> Range:
        arriving = Range(max(0.0, -self.p.high), max(0.0, -self.p.low))
        return arriving.times(1 / (1 - self.loss_share)) if self.loss_share else NOTHING


@dataclass(frozen=True)
class DcLines(Links):
    lines: tuple[DcLine, ...] = ()

    title = "DC lines"
    always_needs = frozenset({Need.BRANCHES, Need.INJECTION, Need.DECISIONS})
    may_need = frozenset({Need.DIRECTION})

    def requirements(self, network: Network) -> Iterator[Requirement]:
        for requirement in super().requirements(network):
            yield requirement._replace(reason="a row under 'dc_lines' with 'in_service: false' leaves one out")
        for pair in self.exclusive_pairs(network):
            yield Requirement(Need.DIRECTION, f"{pair.element} has losses in both directions; give its 'p_mw' one sign")

    def with_only(self, lines: Iterable[DcLine]) -> Self | None:
        kept = tuple(lines)
        return replace(self, lines=kept) if kept else None

    def in_service(self, network: Network) -> Mask:
        """By period and line."""
        return ~np.transpose([np.broadcast_to(line.is_out or False, network.periods) for line in self.lines])

    def variable_groups(self, network: Network) -> dict[str, VariableGroup]:
        groups, ids, in_service = {}, [line.id for line in self.lines], self.in_service(network)
        flows = np.broadcast_arrays(*(np.array(line.set_points or [line.set_point]) for line in self.lines))
        sent = [[(*line.sent(flow), 0, 0) for flow in own] for line, own in zip(self.lines, flows, strict=True)]
        saved = dict(zip(GROUPS, np.transpose(sent), strict=True))
        for name in GROUPS:
            is_absent = name.startswith("dc_q") and network.formulation != "ac"
            limits = ends(NOTHING if is_absent else getattr(line, name.removeprefix("dc_")) for line in self.lines)
            at = saved[name].clip(*limits) if name.startswith("dc_q") else saved[name]
            limits, at = np.where(in_service, limits[:, None], 0.0), np.where(in_service, at, 0.0)
            groups[name] = VariableGroup(limits, spread=1.0, ids=ids, saved=at)
        return groups

    def exclusive_pairs(self, network: Network) -> list[ExclusivePair]:
        return [
            ExclusivePair("dc_forward", "dc_backward", n, 1.0, str(line), "carries power both ways at once")
            for n, line in enumerate(self.lines)
            if line.loss_share and line.p.low < 0 < line.p.high
        ]

    def links(self) -> list[Link]:
        return [Link(line.from_bus, line.to_bus, line.p.low == line.p.high) for line in self.lines]

    def converters(self, network: Network) -> list[Converter]:
        in_service = self.in_service(network)
        return [
            Converter(str(line), bus, target, q, in_service[:, n], group, n)
            for n, line in enumerate(self.lines)
            for bus, target, q, group in zip(
                (line.from_bus, line.to_bus), line.targets, (line.q_from, line.q_to), GROUPS[2:], strict=True
            )
            if target and q.low < q.high
        ]

    def entering(self, point: Point) -> Phasors:
        """The power that enters each line, by end (from, to), period and line."""
        forward, backward = point["dc_forward"], point["dc_backward"]
        arrives = np.array([1 - line.loss_share for line in self.lines])
        constant_losses = (line.loss * ~np.array(line.is_out or [False]) for line in self.lines)
        at_from = forward - arrives * backward
        at_to = backward - arrives * forward + np.transpose(np.broadcast_arrays(*constant_losses))
        return np.array([at_from - 1j * point["dc_q_from"], at_to - 1j * point["dc_q_to"]])

    def delivered(self, network: Network, point: Point) -> Phasors:
        buses = [*(line.from_bus for line in self.lines), *(line.to_bus for line in self.lines)]
        places = np.array([network.position[bus] for bus in buses])
        return -summed(np.hstack(list(self.entering(point))), places, len(network.buses))

    def restricted(self, network: Network) -> Self | None:
        buses = network.position
        return self.with_only(line for line in self.lines if line.from_bus in buses and line.to_bus in buses)

    def without_ties(self, network: Network) -> Self | None:
        area = network.area_of.get
        return self.with_only(line for line in self.lines if area(line.from_bus) == area(line.to_bus))

    def renamed(self, renaming: Renaming) -> Self:
        def target(old: VoltageTarget | None) -> VoltageTarget | None:
            if old is None or old.regulated_bus is None:
                return old
            return old._replace(regulated_bus=renaming.bus(old.regulated_bus))

        def renamed_line(line: DcLine) -> DcLine:
            line = replace(line, targets=(target(line.targets[0]), target(line.targets[1])))
            return replace(line, from_bus=renaming.bus(line.from_bus), to_bus=renaming.bus(line.to_bus))

        return replace(self, lines=tuple(map(renamed_line, self.lines)))

    def as_area(self, name: str, buses: frozenset[Id]) -> Self:
        return replace(self, lines=tuple(replace(line, id=f"{line.id}@{name}") for line in self.lines))

    def joined(self, other: Self) -> Self:
        return replace(self, lines=self.lines + other.lines)

    def rebased(self, factor: float) -> Self:
        def rebased_line(line: DcLine) -> DcLine:
            q_from, q_to = line.q_from.times(factor), line.q_to.times(factor)
            line = replace(line, set_point=factor * line.set_point)
            return replace(line, p=line.p.times(factor), loss=factor * line.loss, q_from=q_from, q_to=q_to)

        return replace(self, lines=tuple(map(rebased_line, self.lines)))

    def windowed(self, window: Window) -> Self:
        return replace(
            self,
            lines=tuple(
                replace(line, is_out=window.cut(line.is_out), set_points=window.cut(line.set_points))
                for line in self.lines
            ),
        )

    def shape(self, network: Network) -> object:
        return [replace(line, is_out=(True,) * bool(line.is_out)) for line in self.lines]
