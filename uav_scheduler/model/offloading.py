"""The settings of offloading to phones."""

from uav_scheduler.model.base import Frozen, Positive, Share


class Offloading(Frozen):
    range_m: Positive = 30.0
    battery_floor: Share = 0.2
    phone_weight: Share = 0.5
