"""The rules for moving a step's data to its node."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from uav_scheduler.model.check.channel import Channel
from uav_scheduler.model.check.replay import Replay
from uav_scheduler.model.check.tracks import Track
from uav_scheduler.model.check.violation import EPSILON, ROUNDING_S, UNHEARD_S, figure
from uav_scheduler.model.fleet import Device, Uav
from uav_scheduler.model.plan import Assignment
from uav_scheduler.model.radio import Radio


class Delivery(NamedTuple):
    """The data's earliest arrival in each case, and the rule that an earlier start breaks."""

    arrives_s: Sequence[float]
    rule: str
    # Completes "starts at 5 s, before ...".
    cause: str


class Transfers:
    def __init__(
        self, radio: Radio, nodes: Mapping[str, Uav | Device], replays: Mapping[str, Replay]
    ) -> None:
        self._radio = radio
        self._nodes = nodes
        self._replays = replays
        self._tracks: dict[str, Track] = {}

    def deliver(
        self, assignment: Assignment, bits: float, sender: str, ready_s: Sequence[float]
    ) -> Delivery:
        channel = Channel(self._radio, self._track(sender), self._track(assignment.node))
        data = f"its {bits:,.0f} bits can come from '{sender}'"
        if assignment.measured:
            arrives_s = [self._really_s(channel, bits, ready_s[0], assignment, sender)] * 3
        else:
            arrives_s = [channel.earliest_arrival_s(bits, time_s) for time_s in ready_s[:3]]

        for from_s, start_s, arrival_s in zip(ready_s, assignment.start_s, arrives_s, strict=False):
            if start_s >= arrival_s - ROUNDING_S - EPSILON:
                continue
            until_s = max(start_s, from_s) + ROUNDING_S
            in_range_s = sum(p.until_s - p.from_s for p in channel.slices(from_s, until_s))
            if arrival_s == math.inf or in_range_s < until_s - from_s - EPSILON:
                distance_m = channel.distance_m(start_s)
                cause = (
                    f"{data}, which is {distance_m:,.0f} m from '{assignment.node}' "
                    f"and not within the range of {figure(self._radio.range_m)} m for long enough"
                )
                return Delivery(arrives_s, "radio_range", cause)

        node = self._nodes[sender]
        leaves_s = node.leaves_s if isinstance(node, Device) and not assignment.measured else None
        if leaves_s is not None and arrives_s[2] > leaves_s + EPSILON:
            cause = f"{data}, which leaves at {figure(leaves_s)} s"
            return Delivery([math.inf] * 3, "node_leaves", cause)
        return Delivery(arrives_s, "transfer", data)

    def _really_s(
        self, channel: Channel, bits: float, ready_s: float, assignment: Assignment, sender: str
    ) -> float:
        """A record does not say when the data moved, so it gets the best moment of any."""
        slices = channel.slices(
            ready_s - UNHEARD_S, max(assignment.start_s[2], ready_s) + ROUNDING_S
        )
        nearest_m = min((piece.nearest_m for piece in slices), default=None)
        if nearest_m is None:
            return math.inf
        placed = self._track(sender) and self._track(assignment.node)
        rate_bps = channel.rate_bps(nearest_m if placed else 0.0)
        return ready_s + bits / rate_bps if rate_bps else math.inf

    def _track(self, node: str) -> Track | None:
        position = self._nodes[node].position
        if position is not None and node not in self._tracks:
            self._tracks[node] = Track(position, self._replays.get(node))
        return self._tracks.get(node)
