"""A UAV's real speed, range and endurance, learnt from its reports."""

import math
from dataclasses import dataclass

from uav_scheduler.model.fleet import Uav
from uav_scheduler.model.position import Position
from uav_scheduler.model.reports import Flight

# A measurement this close to the figure in use changes nothing, and a lowered figure is set this
# far below the measurement. So the figure in use errs on the safe side, and settles.
_TOLERANCE = 0.01
# Autopilots report whole percents, so a smaller drop says little.
_LEAST_DROP = 0.05
# A drop between such readings may be out by a percent, and by more if one of them came late.
_COARSE_ERROR = 0.02
_LEAST_SECONDS = 10.0
# A UAV that is stuck or held by its pilot must not be taken for one that cannot fly at all.
_LOWEST_SHARE = 0.2
_DOUBT = 0.03
_LEVEL_SLOPE = 0.002
_UPRIGHT_SLOPE = 0.05


@dataclass
class _Rate:
    """Output per input, over about the last three times `least_input`."""

    least_input: float
    output: float = 0.0
    input: float = 0.0
    # By how much `input` may be out. A figure that this could explain is kept.
    error: float = 0.0

    def add(self, output: float, input_: float, error: float = 0.0) -> None:
        self.error = error
        keep = min(1.0, 3 * self.least_input / self.input) if self.input > 0 else 1.0
        self.output = self.output * keep + output
        self.input = self.input * keep + input_

    def revised(self, in_use: float, rated: float) -> float:
        if self.input < self.least_input:
            return in_use
        measured = self.output / self.input
        if measured >= rated * (1 - _TOLERANCE / 10):
            return rated
        best, worst = (self.output / (self.input + sign * self.error) for sign in (-1, 1))
        if in_use <= best and worst <= in_use * (1 + 3 * _TOLERANCE):
            return in_use
        return max(measured * (1 - _TOLERANCE), rated * _LOWEST_SHARE)


class Performance:
    """Lowers a UAV's rated figures to those measured. It never raises them above the rating."""

    def __init__(self, rated: Uav) -> None:
        self._rated = rated
        self.uav = rated
        self._speed = _Rate(_LEAST_SECONDS)
        self._range = _Rate(_LEAST_DROP)
        self._endurance = _Rate(_LEAST_DROP)
        self._last: tuple[float, Flight] | None = None

    def observe(self, stamp_s: float, flight: Flight, computing: bool = False) -> bool:
        """Learn from a report, and say whether the figures changed."""
        if computing:  # What the processor takes says nothing of the airframe.
            flight = flight.model_copy(update={"battery": None})
        last, self._last = self._last, (stamp_s, flight)
        if last is None or not flight.airborne:
            return False
        before_s, before = last
        if (before.phase, before.logged) != (flight.phase, flight.logged) or stamp_s <= before_s:
            return False
        self._measure(stamp_s - before_s, before, flight)
        figures = {
            name: rate.revised(getattr(self.uav, name), getattr(self._rated, name))
            for name, rate in (
                ("speed_mps", self._speed),
                ("range_m", self._range),
                ("hover_endurance_s", self._endurance),
            )
            if getattr(self._rated, name) is not None
        }
        if all(getattr(self.uav, name) == value for name, value in figures.items()):
            return False
        self._adopt(figures)
        return True

    def doubt(self) -> None:
        """Lower every figure a step, for a UAV that knows worse of itself than we have seen."""
        self._adopt(
            {
                name: max(getattr(self.uav, name) * (1 - _DOUBT), rated * _LOWEST_SHARE)
                for name in ("speed_mps", "range_m", "hover_endurance_s")
                if (rated := getattr(self._rated, name)) is not None
            }
        )

    def _adopt(self, figures: dict[str, float]) -> None:
        # A climb is priced by its time at level speed, so it slows in step to cost the same.
        figures["climb_mps"] = self._rated.climb_mps * figures["speed_mps"] / self._rated.speed_mps
        self.uav = self.uav.model_copy(update=figures)

    def _measure(self, seconds: float, before: Flight, after: Flight) -> None:
        drop, error = None, 0.0
        if before.battery is not None and after.battery is not None:
            drop = before.battery - after.battery
            if _is_whole_percent(before.battery) and _is_whole_percent(after.battery):
                error = _COARSE_ERROR
        if after.phase != "flying":
            if drop is not None:
                self._endurance.add(seconds, drop, error)
            return
        metres = self._metres(before.position, after.position)
        if metres is None:
            return
        self._speed.add(metres, seconds)
        if drop is not None:
            self._range.add(metres, drop, error)

    def _metres(self, start: Position, end: Position) -> float | None:
        """The level flight that this stretch is worth. None where it turns a corner of a leg."""
        rated, climbed = self._rated, abs(end.z - start.z)
        across = math.dist(start.xyz[:2], end.xyz[:2])
        if rated.cruise_height_m is None or climbed <= across * _LEVEL_SLOPE:
            return math.hypot(across, climbed)
        if across <= climbed * _UPRIGHT_SLOPE:
            return across + climbed * rated.speed_mps / rated.climb_mps
        return None


def _is_whole_percent(share: float) -> bool:
    return math.isclose(100 * share, round(100 * share), abs_tol=1e-6)
