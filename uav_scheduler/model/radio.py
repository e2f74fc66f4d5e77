"""The radio between UAVs and ground computers."""

from uav_scheduler.model.base import Frozen, Positive


class Radio(Frozen):
    """A Shannon channel whose gain falls with the square of distance, cut off at `range_m`."""

    range_m: Positive = 2000.0
    bandwidth_hz: Positive = 1e7
    transmit_power_w: Positive = 0.1
    gain_at_1m: Positive = 1e-4
    noise_w: Positive = 1e-13
