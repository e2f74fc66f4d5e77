"""When two nodes can talk, and how fast."""

import math
from collections.abc import Iterable, Mapping
from itertools import combinations
from types import MappingProxyType

from uav_scheduler.model.radio import Radio
from uav_scheduler.solvers.computing.contacts import Contacts
from uav_scheduler.solvers.computing.itinerary import Itinerary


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
        self._contacts: dict[tuple[str, str], Contacts] = {}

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
        if a not in self.itineraries or b not in self.itineraries:
            return from_s + seconds
        pair = (a, b) if a < b else (b, a)
        contacts = self._contacts.get(pair)
        if contacts is None or from_s < contacts.from_s:
            one, other = self.itineraries[a], self.itineraries[b]
            contacts = self._contacts[pair] = Contacts(one, other, self.radio.range_m, from_s)
        return contacts.arrival_s(from_s, seconds)

    def distance_m(self, a: str, b: str, time_s: float) -> float | None:
        if a not in self.itineraries or b not in self.itineraries:
            return None
        here, there = self.itineraries[a].line_from(time_s), self.itineraries[b].line_from(time_s)
        return math.hypot(here[0] - there[0], here[1] - there[1])

    def least_wait_s(self, a: str, b: str, time_s: float) -> float:
        """A quick lower bound on how long it is until they are in range."""
        beyond_m = (self.distance_m(a, b, time_s) or 0.0) - self.radio.range_m
        if beyond_m <= 0:
            return 0.0
        closing_mps = self.itineraries[a].top_speed_mps + self.itineraries[b].top_speed_mps
        return beyond_m / closing_mps if closing_mps else math.inf

    def _shannon_bps(self, distance_m: float) -> float:
        radio = self.radio
        signal_w = radio.transmit_power_w * radio.gain_at_1m / max(distance_m, 1.0) ** 2
        return radio.bandwidth_hz * math.log1p(signal_w / radio.noise_w) / math.log(2)
