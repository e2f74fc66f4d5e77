"""Tells from one system id's packets which are late, and whether two vehicles are sending them."""

import math
from collections import deque
from collections.abc import Hashable
from dataclasses import dataclass

# A sender counts its packets. One that is further than this from the count is somebody else's.
_NEAR = 32
_STREAM_LASTS_S = 3.0
_LATE_FOR_S = 1.5
_EVIDENCE_LASTS_S = 10.0
_ENOUGH_EVIDENCE = 3
# About two metres, which is as near as two aircraft stand.
_APART_E7 = 200


@dataclass(eq=False)
class _Stream:
    peer: Hashable
    count: int
    heard_s: float
    has_heartbeats: bool = False

    def ahead(self, sequence: int) -> int:
        return (sequence - self.count + 128) % 256 - 128


class Senders:
    def __init__(self) -> None:
        self._streams: list[_Stream] = []
        self._beating: _Stream | None = None
        self._newest: dict[str, tuple[_Stream, int, float]] = {}
        self._places: deque[tuple[int, int]] = deque(maxlen=3)
        self._evidence_s: deque[float] = deque(maxlen=_ENOUGH_EVIDENCE)

    def are_two(self, now_s: float) -> bool:
        evidence = self._evidence_s
        return len(evidence) == _ENOUGH_EVIDENCE and now_s - evidence[0] < _EVIDENCE_LASTS_S

    def is_newest(self, kind: str, peer: Hashable, sequence: int, now_s: float) -> bool:
        """Count a packet, and say whether no later one of its kind has overtaken it."""
        stream = self._stream_of(peer, sequence, now_s)
        number = stream.count + stream.ahead(sequence)
        stream.count, stream.heard_s = max(stream.count, number), now_s
        if kind == "HEARTBEAT":
            # A restart or a new address changes the stream once. Two vehicles take turns.
            if stream.has_heartbeats and self._beating and self._beating is not stream:
                weight = 1 if peer == self._beating.peer else _ENOUGH_EVIDENCE
                self._evidence_s.extend([now_s] * weight)
            self._beating, stream.has_heartbeats = stream, True
        last_stream, last_number, last_s = self._newest.get(kind, (None, 0, 0.0))
        if stream is last_stream and number < last_number and now_s - last_s < _LATE_FOR_S:
            return False
        self._newest[kind] = (stream, number, now_s)
        return True

    def stands_at(self, lat_e7: int, lon_e7: int, now_s: float) -> None:
        """Two that count in step give themselves away by standing in two places."""
        if not self._places or math.dist(self._places[-1], (lat_e7, lon_e7)) > _APART_E7:
            self._places.append((lat_e7, lon_e7))
            if len(self._places) == 3 and math.dist(self._places[0], self._places[2]) < _APART_E7:
                self._evidence_s.append(now_s)

    def _stream_of(self, peer: Hashable, sequence: int, now_s: float) -> _Stream:
        self._streams = [s for s in self._streams if now_s - s.heard_s < _STREAM_LASTS_S]
        near = [s for s in self._streams if s.peer == peer and abs(s.ahead(sequence)) <= _NEAR]
        if not near:
            self._streams.append(_Stream(peer, sequence, now_s))
            return self._streams[-1]
        return min(near, key=lambda stream: abs(stream.ahead(sequence) - 1))
