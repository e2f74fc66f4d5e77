"""The settings of offloading to phones, after Li, Wang, Zhu and Ma (2024)."""

from typing import Annotated

from pydantic import Field, model_validator

from uav_scheduler.model.base import Frozen, NonNegative, Positive, Share
from uav_scheduler.model.fleet import Device

Decibels = Annotated[float, Field(ge=-300, le=300)]


class DelayWeights(Frozen):
    """The weight of delay in the UAV's cost, by QoS class. Energy weighs the rest.

    The levels l1 to l4 of the paper's Table 2 score 4 to 1, and each pair is scaled to sum to 1.
    """

    realtime: Share = 2 / (2 + 1)
    image: Share = 4 / (4 + 4)
    audio: Share = 3 / (3 + 2)
    raw_video: Share = 1 / (1 + 2)
    video: Share = 4 / (4 + 3)


class ReliefQueue(Frozen):
    """The M/M/1 queue at a relief centre, where people collect supplies and go home."""

    arrivals_per_s: NonNegative
    served_per_s: Positive

    @model_validator(mode="after")
    def _settles(self) -> "ReliefQueue":
        if self.arrivals_per_s >= self.served_per_s:
            raise ValueError(
                f"arrivals_per_s ({self.arrivals_per_s:g}) is not below served_per_s "
                f"({self.served_per_s:g}), so the queue grows without end; "
                "leave out relief_queue if people stay"
            )
        return self

    @property
    def mean_stay_s(self) -> float:
        """Waiting and being served: the paper's equation 1."""
        return 1 / (self.served_per_s - self.arrivals_per_s)


class Offloading(Frozen):
    """Which phones may be asked, what a match costs and earns, and whose interest counts."""

    # On the map, whatever the UAV's height.
    range_m: Positive = 30.0
    # A phone is asked only while its battery is above this share.
    battery_floor: Share = 0.2
    # 0 picks the matching that costs the UAVs least, and 1 the one that earns the phones most.
    phone_weight: Share = 0.5
    # With a queue the disaster is mild, and people leave. Without, it is severe, and they stay.
    relief_queue: ReliefQueue | None = None

    delay_weights: DelayWeights = DelayWeights()
    incentive_per_bit: NonNegative = 1e-5

    bandwidth_hz: Positive = 1e7
    transmit_power_w: Positive = 10.0
    receive_power_w: NonNegative = 0.1
    noise_dbm_per_hz: Decibels = -95.0
    gain_at_1m_db: Decibels = -30.0

    # A processor spends coefficient * hz² joules on each cycle.
    phone_energy_coefficient: NonNegative = 1e-27
    uav_energy_coefficient: NonNegative = 1e-28
    # Work on the UAV before it sends. The paper's 1550.7 is as much as the whole job.
    preprocess_cycles_per_bit: NonNegative = 0.0
    # For a UAV that has no `cpu_hz`.
    preprocess_hz: Positive = 8e8

    def leaves_s(self, device: Device) -> float | None:
        """The mission time at which the device is expected to leave, or None if it stays.

        It is negative for a phone that should have left before the mission began.
        """
        if device.leaves_s is not None or device.kind != "phone" or self.relief_queue is None:
            return device.leaves_s
        return device.arrived_s + self.relief_queue.mean_stay_s
