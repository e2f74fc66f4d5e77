"""Fake UAVs, phones and computers.

Each knows its own entry in the mission and its own fate. All else reaches it as messages.
"""

import math
import random
from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Collection, Iterable

from uav_scheduler.model import events
from uav_scheduler.model.events import Event
from uav_scheduler.model.fleet import Device, Uav
from uav_scheduler.model.hails import Hail, HailAnswer
from uav_scheduler.model.mission import Mission
from uav_scheduler.model.offloading import Offloading
from uav_scheduler.model.orders import AssignmentsOrder, NodeOrder
from uav_scheduler.model.radio import Radio
from uav_scheduler.model.reports import Report, Telemetry
from uav_scheduler.vehicle.agent import Agent
from uav_scheduler.vehicle.backend import Backend
from uav_scheduler.vehicle.fake_airframe import FakeAirframe
from uav_scheduler.vehicle.fake_worker import FakeWorker
from uav_scheduler.vehicle.onboard import Onboard
from uav_scheduler.vehicle.pilot import Pilot
from uav_scheduler.vehicle.volunteer import Volunteer

_PHONE_STANDBY_S = 48 * 3600.0
_PHONE_COMPUTING_S = 3 * 3600.0


class FakeNode(ABC):
    """A radio, a processor and a fate."""

    def __init__(self, profile: Uav | Device, fate: Iterable[Event], seed: int, boot: int) -> None:
        self.id, self._boot = profile.id, boot
        self._fate = deque(sorted(fate, key=lambda event: event.at_s))
        self._on = not any(isinstance(event, events.NodeJoins) for event in self._fate)
        self.gone = False
        self._now_s = self._link_back_s = 0.0
        self._worker = FakeWorker(self.id, profile.cpu_hz, seed)
        self._last_words: list[Report] = []

    @property
    def next_finish_s(self) -> float:
        """When the work in hand ends, which is worth a report ahead of the regular one."""
        if self.gone:
            return self._now_s if self._last_words else math.inf
        return self._worker.next_finish_s

    def advance(self, until_s: float) -> None:
        while self._fate and self._fate[0].at_s <= until_s:
            event = self._fate.popleft()
            self._live_until(event.at_s)
            if not self.gone:
                self._befall(event)
        self._live_until(until_s)

    def suffer(self, event: Event) -> None:
        """Add to its fate. An event whose time has come befalls it at the next `advance`."""
        self._fate = deque(sorted((*self._fate, event), key=lambda event: event.at_s))

    def receive(self, order: NodeOrder) -> None:
        if self._connected:
            self._obey(order)
            self._live_until(self._now_s)

    def report(self) -> list[Report]:
        """What it sends now."""
        if not self._connected:
            last_words, self._last_words = self._last_words, []
            return last_words
        return self._reports()

    @property
    def _working(self) -> bool:
        return self._on and not self.gone

    @property
    def _connected(self) -> bool:
        return self._working and self._now_s >= self._link_back_s

    def _live_until(self, until_s: float) -> None:
        if not self.gone and until_s >= self._now_s:
            self._now_s = until_s
            self._work_until(until_s)

    @abstractmethod
    def _work_until(self, until_s: float) -> None: ...

    @abstractmethod
    def _obey(self, order: NodeOrder) -> None: ...

    @abstractmethod
    def _reports(self) -> list[Report]: ...

    def _befall(self, event: Event) -> None:
        if isinstance(event, events.NodeJoins):
            self._on = True
        elif isinstance(event, events.NodeSlowdown) and event.kind == "cpu_slowdown":
            self._worker.cpu_slowdown = event.factor
        elif isinstance(event, events.NodeSlowdown):
            self._worker.link_slowdown = event.factor
        elif isinstance(event, events.NodeLost):
            self._perish([])
        elif isinstance(event, events.LinkLost):
            self._link_back_s = max(self._link_back_s, event.at_s + (event.for_s or math.inf))

    def _perish(self, last_words: list[Report]) -> None:
        self._last_words = last_words if self._connected else []
        self.gone = True


class FakeDevice(FakeNode):
    def __init__(
        self, device: Device, fate: Iterable[Event], seed: int, boot: int, radio: Radio
    ) -> None:
        super().__init__(device, fate, seed, boot)
        self._rated = self._device = device
        self._volunteer, self._earshot_m = Volunteer(self._worker), radio.range_m

    def answer(self, hail: Hail) -> HailAnswer | None:
        device = self._device
        if device.kind != "phone" or device.position is None or not self._working:
            return None
        if math.dist(device.position.xyz, hail.position.xyz) > self._earshot_m:
            return None
        return self._volunteer.answer(hail, self._telemetry())

    def _work_until(self, until_s: float) -> None:
        self._worker.advance(until_s)
        if self._rated.kind == "phone":
            used = until_s / _PHONE_STANDBY_S + self._worker.busy_s / _PHONE_COMPUTING_S
            battery = self._rated.battery - used
            self._device = self._rated.model_copy(update={"battery": max(0.0, battery)})
            if battery < 0:
                self._perish([])

    def _obey(self, order: NodeOrder) -> None:
        if isinstance(order, AssignmentsOrder):
            self._worker.accept(order)

    def _reports(self) -> list[Report]:
        return [self._telemetry()]

    def _telemetry(self) -> Telemetry:
        return Telemetry(
            profile=self._device,
            boot=self._boot,
            stamp_s=self._now_s,
            assignments_revision=self._worker.revision,
            results=self._worker.results,
        )


class FakeUav(FakeNode):
    def __init__(
        self,
        uav: Uav,
        fate: Iterable[Event],
        seed: int,
        boot: int,
        offloading: Offloading = Offloading(),  # noqa: B008 (it is frozen)
        needs_go_ahead: bool = False,
    ) -> None:
        super().__init__(uav, fate, seed, boot)
        self.airframe = FakeAirframe(uav)
        self.agent = Agent(uav, self._new_backend(uav), boot, needs_go_ahead)
        self._onboard = Onboard(self.agent, offloading, self._worker)

    def _new_backend(self, uav: Uav) -> Backend:
        return Pilot(self.airframe)

    @property
    def next_finish_s(self) -> float:
        return super().next_finish_s if self.gone else self._onboard.next_finish_s

    def report(self) -> list[Report]:
        if not self._connected and not self.gone:
            self.agent.measure()  # Out of contact it still watches its own battery.
        return super().report()

    def hear_ground(self) -> None:
        if self._connected:
            self._onboard.hear_ground()

    def hail(self) -> Hail | None:
        return self._onboard.hail() if self._working else None

    def hear(self, answer: HailAnswer) -> None:
        self._onboard.hear(answer)

    def _work_until(self, until_s: float) -> None:
        busy_s = self._worker.busy_s
        self._worker.advance(until_s)
        computed_s = self._worker.busy_s - busy_s
        # During a swap the base provides the power.
        on_battery = computed_s and self.agent.progress.phase != "swapping"
        if on_battery and self.airframe.compute(computed_s):
            self.agent.note_computing()
        self.agent.advance(until_s)
        if self.airframe.dead:
            self._crash("its battery is empty")

    def _obey(self, order: NodeOrder) -> None:
        self._onboard.receive(order)

    def _reports(self) -> list[Report]:
        return self._onboard.report()

    def _befall(self, event: Event) -> None:
        super()._befall(event)
        if isinstance(event, events.UavLost) and event.silent:
            self._perish([])
        elif isinstance(event, events.UavLost):
            self._crash("")
        elif isinstance(event, events.BatteryDrain):
            self.airframe.drain = event.factor
        elif isinstance(event, events.Slowdown):
            self.airframe.slowdown = event.factor
        elif isinstance(event, events.PartialCharge):
            self.airframe.next_battery = event.battery
        elif isinstance(event, events.CapabilityLost):
            self.agent.alarms.sound("capability", subject=event.capability)

    def _crash(self, detail: str) -> None:
        self.agent.alarms.sound("lost", detail)
        self._perish(self._reports())


def _departure(device: Device, offloading: Offloading, seed: int) -> events.NodeLost | None:
    """A stay in a queue is exponential, and the scheduler knows only its mean."""
    leaves_s = offloading.leaves_s(device)
    if leaves_s is None:
        return None
    if device.leaves_s is None:
        mean_s = leaves_s - device.arrived_s
        stay_s = mean_s * random.Random(f"{seed}/{device.id}").expovariate(1.0)
        leaves_s = max(0.0, device.arrived_s) + stay_s
    return events.NodeLost(at_s=leaves_s, kind="node_lost", node=device.id)


def fake_fleet(
    mission: Mission, seed: int, boot: int = 1, cautious: Collection[str] = ()
) -> dict[str, FakeNode]:
    """The UAVs named in `cautious` wait for a go-ahead, as real ones do."""
    departures = [_departure(device, mission.offloading, seed) for device in mission.devices]
    mishaps = (*mission.events, *filter(None, departures))

    def fate(id_: str) -> list[Event]:
        return [event for event in mishaps if events.node_of(event) == id_]

    nodes: list[FakeNode] = [
        FakeUav(uav, fate(uav.id), seed, boot, mission.offloading, uav.id in cautious)
        for uav in mission.uavs
    ]
    nodes += [FakeDevice(one, fate(one.id), seed, boot, mission.radio) for one in mission.devices]
    return {node.id: node for node in nodes}
