"""The model of Li et al. (2024), sections 3 and 4, for each job and each phone in its range."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from uav_scheduler.model.offloading import Offloading
from uav_scheduler.solvers.phones.problem import Outcome, PhoneProblem

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
Flags = NDArray[np.bool_]

# Beyond this a plan cannot hold the time, and nobody is waiting for the answer.
_NEVER_S = 1e15


@dataclass(frozen=True)
class Pairs:
    """One entry for each offer and phone within range of each other, in order of offer."""

    offer: Indices
    phone: Indices
    distance_m: Floats
    # From now until the data is on the phone.
    delivery_s: Floats
    latest_finish_s: Floats
    uav_cost: Floats
    phone_utility: Floats
    incentive: Floats
    charged: Flags
    stays: Flags
    on_time: Flags
    within_limit: Flags
    # For each offer, the distance on the map to the nearest phone, in range or not.
    nearest_m: Floats

    @property
    def usable(self) -> Flags:
        return self.charged & self.stays & self.on_time & self.within_limit

    def of_offer(self, index: int) -> Indices:
        return np.arange(*np.searchsorted(self.offer, [index, index + 1]))

    def outcome(self, chosen: Indices) -> Outcome:
        return float(self.uav_cost[chosen].sum()), float(self.phone_utility[chosen].sum())


def rate_bps(distance_m: Floats, settings: Offloading) -> Floats:
    """Shannon's rate, with a gain that falls with the square of distance beyond 1 m."""
    gain = 10 ** (settings.gain_at_1m_db / 10) / np.maximum(distance_m, 1.0) ** 2
    noise_w = settings.bandwidth_hz * 10 ** (settings.noise_dbm_per_hz / 10) / 1000
    signal_to_noise = settings.transmit_power_w * gain / noise_w
    rate: Floats = settings.bandwidth_hz * np.log1p(signal_to_noise) / np.log(2)
    return rate


def pairs_of(problem: PhoneProblem) -> Pairs:
    """Needs at least one offer and one phone."""
    settings, offers, phones = problem.settings, problem.offers, problem.phones
    offer, phone, distance_m, nearest_m = _links(problem)

    bits = np.array([o.job.steps[0].data_bits for o in offers])
    cycles = np.array([o.job.steps[0].cycles for o in offers])
    delay_weight = np.array([getattr(settings.delay_weights, str(o.job.qos)) for o in offers])[
        offer
    ]
    due_s = _limits(o.due_s for o in offers)
    phone_hz = np.array([p.cpu_hz for p in phones])[phone]
    leaves_s = _limits(map(settings.leaves_s, phones))
    preprocess_s, preprocess_j = _preprocessing(problem, bits)

    transfer_s = bits[offer] / rate_bps(distance_m, settings)
    delivery_s = preprocess_s[offer] + transfer_s
    uav_j = preprocess_j[offer] + settings.transmit_power_w * transfer_s

    likely_cycles = cycles[:, 1][offer]
    allowed_s = np.maximum(due_s - problem.now_s, 1e-9)[offer]
    time_to_spare = np.maximum(1 - (delivery_s + likely_cycles / phone_hz) / allowed_s, 0.0)
    incentive = settings.incentive_per_bit * bits[offer] * time_to_spare
    computing_j = settings.phone_energy_coefficient * phone_hz**2 * likely_cycles

    longest_s = delivery_s + cycles[:, 2][offer] / phone_hz
    latest_finish_s = problem.now_s + longest_s
    return Pairs(
        offer=offer,
        phone=phone,
        distance_m=distance_m,
        delivery_s=delivery_s,
        latest_finish_s=latest_finish_s,
        uav_cost=delay_weight * delivery_s + (1 - delay_weight) * uav_j,
        phone_utility=incentive - computing_j - settings.receive_power_w * transfer_s,
        incentive=incentive,
        charged=np.array([p.battery > settings.battery_floor for p in phones])[phone],
        stays=latest_finish_s <= leaves_s[phone],
        on_time=latest_finish_s <= np.minimum(due_s, _NEVER_S)[offer],
        within_limit=longest_s <= _limits(p.work_limit_s for p in phones)[phone],
        nearest_m=nearest_m,
    )


def _limits(values: Iterable[float | None]) -> Floats:
    return np.array([np.inf if value is None else value for value in values])


def _links(problem: PhoneProblem) -> tuple[Indices, Indices, Floats, Floats]:
    """Offer, phone and distance of each pair in range; and each offer's nearest phone."""
    places = np.array([phone.position.xyz for phone in problem.phones if phone.position])
    # A UAV's offers share one position, so distances are worked out once for all of them.
    seen_from = {}
    for point in {offer.position.xyz for offer in problem.offers}:
        offset = places - point
        across_m = np.hypot(offset[:, 0], offset[:, 1])
        near = np.flatnonzero(across_m <= problem.settings.range_m)
        seen_from[point] = (near, np.hypot(across_m[near], offset[near, 2]), across_m.min())
    phones, distances_m, nearest_m = zip(
        *(seen_from[offer.position.xyz] for offer in problem.offers), strict=True
    )
    offer = np.repeat(np.arange(len(phones)), [len(near) for near in phones])
    return offer, np.concatenate(phones), np.concatenate(distances_m), np.array(nearest_m)


def _preprocessing(problem: PhoneProblem, bits: Floats) -> tuple[Floats, Floats]:
    """Each offer's time and energy on its UAV, whose processor is shared evenly by its offers."""
    settings = problem.settings
    queued = Counter(offer.uav.id for offer in problem.offers)
    share_hz = np.array(
        [(o.uav.cpu_hz or settings.preprocess_hz) / queued[o.uav.id] for o in problem.offers]
    )
    cycles = bits * settings.preprocess_cycles_per_bit
    return cycles / share_hz, settings.uav_energy_coefficient * share_hz**2 * cycles
