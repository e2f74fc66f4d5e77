"""The most that the radio can carry between two nodes, at their true distance."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from uav_scheduler.model.check.tracks import Track
from uav_scheduler.model.check.violation import EPSILON
from uav_scheduler.model.radio import Radio

# A straight stretch is cut into this many slices, and each gets the rate of its nearest point.
_SLICES = 32


class Slice(NamedTuple):
    """A while in which two nodes are in range."""

    from_s: float
    until_s: float
    nearest_m: float


class Channel:
    """A node without a track has no position, and counts as being at the edge of range."""

    def __init__(self, radio: Radio, one: Track | None, other: Track | None) -> None:
        self.radio = radio
        self._tracks = None if one is None or other is None else (one, other)

    def rate_bps(self, distance_m: float) -> float:
        radio = self.radio
        ratio = (
            radio.transmit_power_w * radio.gain_at_1m / max(distance_m, 1.0) ** 2 / radio.noise_w
        )
        return radio.bandwidth_hz * math.log1p(ratio) / math.log(2)

    def distance_m(self, time_s: float) -> float:
        if self._tracks is None:
            return self.radio.range_m
        one, other = self._tracks
        return abs(one.at(time_s).spot - other.at(time_s).spot)

    def earliest_arrival_s(self, bits: float, from_s: float) -> float:
        """When one unbroken contact has carried the bits, or infinity if none ever does."""
        left, contact_ends_s = bits, from_s
        for piece in self.slices(from_s):
            if piece.from_s > contact_ends_s + EPSILON:
                left = bits
            contact_ends_s = piece.until_s
            if rate_bps := self.rate_bps(piece.nearest_m):
                if left / rate_bps <= piece.until_s - piece.from_s:
                    return piece.from_s + left / rate_bps
                left -= rate_bps * (piece.until_s - piece.from_s)
        return math.inf

    def slices(self, from_s: float, until_s: float = math.inf) -> Iterator[Slice]:
        """All the time in range between the two times, in order."""
        if self._tracks is None:
            yield Slice(from_s, until_s, self.radio.range_m)
            return
        one, other = self._tracks
        while from_s < until_s:
            turn_s = min(one.next_turn_s(from_s), other.next_turn_s(from_s), until_s)
            mine, theirs = one.at(from_s), other.at(from_s)
            offset, velocity = mine.spot - theirs.spot, 0j
            # Taken midway, since a broken route may jump at a turn.
            if from_s < (midway_s := (from_s + turn_s) / 2) < turn_s:
                moved = one.at(midway_s).spot - other.at(midway_s).spot - offset
                velocity = moved / (midway_s - from_s)
            yield from self._straight(
                from_s, turn_s, offset, velocity, mine.doubt_m + theirs.doubt_m
            )
            from_s = turn_s

    def _straight(
        self, from_s: float, until_s: float, offset: complex, velocity: complex, doubt_m: float
    ) -> Iterator[Slice]:
        reach_m, speed_mps = self.radio.range_m + doubt_m + EPSILON, abs(velocity)
        if speed_mps == 0:
            if abs(offset) <= reach_m:
                yield Slice(from_s, until_s, abs(offset) - doubt_m)
            return
        # Turned so that the motion runs along the real axis.
        offset *= speed_mps / velocity
        if abs(offset.imag) > reach_m:
            return
        half_chord_m = math.sqrt(reach_m**2 - offset.imag**2)
        enters_m = max(offset.real, -half_chord_m)
        exits_m = min(offset.real + speed_mps * (until_s - from_s), half_chord_m)
        if enters_m > exits_m:
            return
        enters_s = from_s + (enters_m - offset.real) / speed_mps
        exits_s = until_s
        if exits_m == half_chord_m:
            exits_s = from_s + (exits_m - offset.real) / speed_mps
        slice_m, slice_s = (exits_m - enters_m) / _SLICES, (exits_s - enters_s) / _SLICES
        for n in range(_SLICES):
            along_m = min(max(enters_m + n * slice_m, 0.0), enters_m + (n + 1) * slice_m)
            nearest_m = math.hypot(along_m, offset.imag) - doubt_m
            yield Slice(enters_s + n * slice_s, enters_s + (n + 1) * slice_s, nearest_m)
