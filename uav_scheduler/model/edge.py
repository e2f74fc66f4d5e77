"""Edge stations: UAVs that hover over people and compute for their devices."""

import math
from typing import Annotated

from pydantic import Field

from uav_scheduler.model.base import Frozen, Id, NonNegative, Positive
from uav_scheduler.model.position import Position

_Metres = Annotated[float, Field(ge=0, le=1e5)]


class EdgeModel(Frozen):
    """The constants of the station model. The defaults are those of Abdel-Basset et al. (2025)."""

    # Every demand recurs, and is due, once in this time. Energies are for one period.
    period_s: Positive = 1.0

    height_m: Annotated[float, Field(ge=1, le=1e5)] = 100.0
    # From straight down to the edge of the antenna's beam.
    half_beam_rad: Annotated[float, Field(ge=0.01, le=1.55)] = math.pi / 4
    # The most demands that one station serves.
    capacity: Annotated[int, Field(ge=1, le=10**6)] = 10
    separation_m: _Metres = 10.0
    hover_power_w: NonNegative = 1000.0

    # The fastest that a device computes, and the fastest that a station does for one demand.
    device_cpu_hz: NonNegative = 0.8e9
    station_cpu_hz: Positive = 10e9
    # A cycle at f Hz costs capacitance * f ** (power_exponent - 1) joules.
    device_capacitance: NonNegative = 1e-27
    station_capacitance: NonNegative = 1e-28
    power_exponent: Annotated[float, Field(ge=1, le=5)] = 3.0

    # Each demand has a channel of its own.
    bandwidth_hz: Positive = 1e6
    transmit_power_w: Positive = 1.0
    gain_at_1m: Positive = 1.42e-4
    antenna_gain: Positive = 2.2846
    noise_w_per_hz: Annotated[float, Field(ge=1e-40, le=1)] = 1e-20

    @property
    def cover_m(self) -> float:
        """The radius on the ground that a station covers."""
        # Rounded, as the tangent of 45° comes out just short of 1.
        return round(self.height_m * math.tan(self.half_beam_rad), 9)


class Station(Frozen):
    """A place to hover, and the demands that are computed there."""

    id: Id | None = None
    position: Position
    uav: Id | None = None
    demands: tuple[Id, ...] = ()
    # Allotted to each of the demands.
    cpu_hz: tuple[float, ...] = ()


class UnservedDemand(Frozen):
    """A demand that runs nowhere: a code for programs, and a sentence for the operator."""

    demand: Id
    reason: str
    detail: str = ""
