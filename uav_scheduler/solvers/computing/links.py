"""When two nodes can talk, and how fast."""

import math
from bisect import bisect_left
from collections.abc import Iterable, Mapping
from itertools import combinations, pairwise
from types import MappingProxyType

from uav_scheduler.model.radio import Radio
from uav_scheduler.solvers.computing.itinerary import Itinerary

# (from_s, until_s)
Contact = tuple[float, float]

_ALWAYS = [(-math.inf, math.inf)]
# Contacts this close together are one, split only by floating-point error.
_SEAM_S = 1e-9


class Links:
    """Range is distance on the map. A node with no itinerary is in range of all."""

    def __init__(
        self,
        radio: Radio,
        itineraries: Mapping[str, Itinerary],
        slowdown: Mapping[str, float] = MappingProxyType({}),
    ) -> None:
        self.radio = radio
        self.itineraries = itineraries
        self._slowdown = slowdown
        self._spots = {node: itinerary.fixed_spot for node, itinerary in itineraries.items()}
        self._edge_bps = self._shannon_bps(radio.range_m)
        self._contacts: dict[tuple[str, str], list[Contact]] = {}

    def moves(self, node: str) -> bool:
        return node in self._spots and self._spots[node] is None

    def rate_bps(self, a: str, b: str) -> float | None:
        """The true rate of a pair that stands still, and otherwise the slowest that can occur."""
        here, there = self._spots.get(a), self._spots.get(b)
        rate_bps = self._edge_bps
        if here is not None and there is not None:
            distance_m = math.dist(here, there)
            if distance_m > self.radio.range_m:
                return None
            rate_bps = self._shannon_bps(distance_m)
        if self._slowdown:
            rate_bps /= max(self._slowdown.get(a, 1.0), self._slowdown.get(b, 1.0))
        return rate_bps or None

    def rates_bps(self, nodes: Iterable[str]) -> dict[tuple[str, str], float]:
        """The rate of each ordered pair that has one."""
        rates = {}
        for a, b in combinations(nodes, 2):
            if rate_bps := self.rate_bps(a, b):
                rates[a, b] = rates[b, a] = rate_bps
        return rates

    def arrival_s(self, a: str, b: str, from_s: float, seconds: float) -> float | None:
        """The end of the first unbroken stretch of `seconds` in range, from `from_s` on."""
        contacts = self._contacts_of(a, b)
        first = bisect_left(contacts, from_s, key=lambda contact: contact[1])
        for begins_s, ends_s in contacts[first:]:
            if (done_s := max(begins_s, from_s) + seconds) <= ends_s:
                return done_s
        return None

    def distance_m(self, a: str, b: str, time_s: float) -> float | None:
        if a not in self.itineraries or b not in self.itineraries:
            return None
        return math.dist(*(self.itineraries[node].line_from(time_s)[:2] for node in (a, b)))

    def _shannon_bps(self, distance_m: float) -> float:
        radio = self.radio
        signal_w = radio.power_w * radio.gain_at_1m / max(distance_m, 1.0) ** 2
        return radio.bandwidth_hz * math.log1p(signal_w / radio.noise_w) / math.log(2)

    def _contacts_of(self, a: str, b: str) -> list[Contact]:
        if a == b or a not in self.itineraries or b not in self.itineraries:
            return _ALWAYS
        pair = (a, b) if a < b else (b, a)
        if pair not in self._contacts:
            one, other = self.itineraries[a], self.itineraries[b]
            self._contacts[pair] = _contacts(one, other, self.radio.range_m)
        return self._contacts[pair]


def _contacts(one: Itinerary, other: Itinerary, range_m: float) -> list[Contact]:
    contacts: list[Contact] = []
    for begins_s, ends_s in pairwise(sorted({-math.inf, *one.times_s, *other.times_s, math.inf})):
        # Between two turns, each moves in a straight line as seen from the other.
        mine, theirs = one.line_from(begins_s), other.line_from(begins_s)
        x, y = mine[0] - theirs[0], mine[1] - theirs[1]
        east_mps, north_mps = mine[2] - theirs[2], mine[3] - theirs[3]
        speed_squared = east_mps**2 + north_mps**2
        if speed_squared == 0:
            if math.hypot(x, y) > range_m:
                continue
            from_s, until_s = begins_s, ends_s
        else:
            nearest_s = -(x * east_mps + y * north_mps) / speed_squared
            nearest_m = math.hypot(x + east_mps * nearest_s, y + north_mps * nearest_s)
            if nearest_m > range_m:
                continue
            half_s = math.sqrt((range_m**2 - nearest_m**2) / speed_squared)
            from_s = begins_s + max(nearest_s - half_s, 0.0)
            until_s = min(begins_s + nearest_s + half_s, ends_s)
            if from_s > until_s:
                continue
        if contacts and from_s <= contacts[-1][1] + _SEAM_S:
            from_s = contacts.pop()[0]
        contacts.append((from_s, until_s))
    return contacts
