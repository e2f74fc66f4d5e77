"""The model's equations over arrays of demands: who needs a station, how near, and at what cost."""

import math
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from uav_scheduler.solvers.stations.problem import StationProblem

Floats: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.int64]

# Stands in for 0 in a divisor.
_TINY = 1e-100


class Terms:
    """One problem's demands, in their order."""

    def __init__(self, problem: StationProblem) -> None:
        self.model = model = problem.model
        rows = [(d.position.x, d.position.y, d.cycles, d.data_bits) for d in problem.demands]
        table = np.array(rows, np.float64).reshape(-1, 4)
        self.places = np.ascontiguousarray(table[:, :2])
        self.cycles, self.bits = table[:, 2], table[:, 3]
        self.hover_j = model.hover_power_w * model.period_s
        self.local_hz = self.cycles / model.period_s
        self.heavy = self.local_hz > model.device_cpu_hz
        speed = np.where(self.heavy, 0.0, self.local_hz) ** (model.power_exponent - 1)
        self.local_j = np.where(self.heavy, 0.0, model.device_capacitance * speed * self.cycles)
        received_w = model.transmit_power_w * model.gain_at_1m * model.antenna_gain
        noise_w = model.noise_w_per_hz * model.bandwidth_hz
        self._snr_at_1_m = received_w / (noise_w * model.half_beam_rad**2)
        # How far away on the ground a station may be. Negative: even overhead it is too slow.
        self.reach_m = self._reach_m()

    def sending_s(self, demands: Any, ground_m: Any) -> Floats:
        snr = self._snr_at_1_m / (np.square(ground_m) + self.model.height_m**2)
        rate = self.model.bandwidth_hz * np.log1p(snr) / math.log(2)
        return np.asarray(self.bits[demands] / np.maximum(rate, _TINY))

    def remote_hz(self, demands: Any, ground_m: Any) -> Floats:
        """The slowest speed that meets the deadline, which is also the cheapest."""
        left_s = np.maximum(self.model.period_s - self.sending_s(demands, ground_m), _TINY)
        return np.asarray(np.minimum(self.cycles[demands] / left_s, self.model.station_cpu_hz))

    def remote_j(self, demands: Any, ground_m: Any) -> Floats:
        model = self.model
        speed = self.remote_hz(demands, ground_m) ** (model.power_exponent - 1)
        computing_j = model.station_capacitance * speed * self.cycles[demands]
        return np.asarray(model.transmit_power_w * self.sending_s(demands, ground_m) + computing_j)

    def saving_j(self, demands: Any, ground_m: Any) -> Floats:
        """What a station saves, against a device that is fast enough or against going without."""
        return np.asarray(self.local_j[demands] - self.remote_j(demands, ground_m))

    def _reach_m(self) -> Floats:
        model = self.model
        left_s = model.period_s - self.cycles / model.station_cpu_hz
        with np.errstate(all="ignore"):
            least_snr = np.expm1(math.log(2) * self.bits / (left_s * model.bandwidth_hz))
            squared = np.where(self.bits > 0, self._snr_at_1_m / least_snr, np.inf)
            reach = np.sqrt(squared - model.height_m**2)
        return np.where((left_s >= 0) & (reach >= 0), np.minimum(reach, model.cover_m), -1.0)
