"""The model of Li et al. (2024), sections 3 and 4: what it means for a phone to take a job."""

from collections import Counter
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from uav_scheduler.solvers.phones.arrays import Flags, Floats
from uav_scheduler.solvers.phones.links import Links, links_of
from uav_scheduler.solvers.phones.problem import PhoneProblem

# Beyond this a plan cannot hold the time, and nobody is waiting for the answer.
_NEVER_S = 1e15


class _Jobs(NamedTuple):
    bits: Floats
    # A row of least, likely and most.
    cycles: Floats
    due_s: Floats
    delay_weight: Floats
    preprocess_s: Floats
    preprocess_j: Floats


class _Phones(NamedTuple):
    cpu_hz: Floats
    is_charged: Flags
    leaves_s: Floats
    work_limit_s: Floats


class Scene(NamedTuple):
    """A problem as arrays and numbers."""

    jobs: _Jobs
    phones: _Phones
    links: Links
    now_s: float
    transmit_power_w: float
    receive_power_w: float
    incentive_per_bit: float
    phone_energy_coefficient: float


class Terms(NamedTuple):
    """Numbers for one job and link, or arrays for many."""

    # From now until the data is on the phone.
    delivery_s: Any
    latest_finish_s: Any
    uav_cost: Any
    phone_utility: Any
    incentive: Any
    charged: Any
    on_time: Any
    stays: Any
    within_limit: Any


def terms_of(scene: Scene, job: Any, link: Any) -> Terms:
    """Takes indices in a kernel, and arrays of them in Python, so that both use one formula."""
    jobs, phones, phone = scene.jobs, scene.phones, scene.links.phone[link]
    bits, cpu_hz, due_s = jobs.bits[job], phones.cpu_hz[phone], jobs.due_s[job]
    likely_cycles, most_cycles = jobs.cycles[job, 1], jobs.cycles[job, 2]

    transfer_s = bits / scene.links.rate_bps[link]
    delivery_s = jobs.preprocess_s[job] + transfer_s
    uav_j = jobs.preprocess_j[job] + scene.transmit_power_w * transfer_s
    delay_weight = jobs.delay_weight[job]

    likely_s = delivery_s + likely_cycles / cpu_hz
    time_to_spare = np.maximum(1 - likely_s / np.maximum(due_s - scene.now_s, 1e-9), 0.0)
    incentive = scene.incentive_per_bit * bits * time_to_spare
    computing_j = scene.phone_energy_coefficient * cpu_hz * cpu_hz * likely_cycles

    longest_s = delivery_s + most_cycles / cpu_hz
    latest_finish_s = scene.now_s + longest_s
    return Terms(
        delivery_s=delivery_s,
        latest_finish_s=latest_finish_s,
        uav_cost=delay_weight * delivery_s + (1 - delay_weight) * uav_j,
        phone_utility=incentive - computing_j - scene.receive_power_w * transfer_s,
        incentive=incentive,
        charged=phones.is_charged[phone],
        on_time=(latest_finish_s <= due_s) & (latest_finish_s <= _NEVER_S),
        stays=latest_finish_s <= phones.leaves_s[phone],
        within_limit=longest_s <= phones.work_limit_s[phone],
    )


def scene_of(problem: PhoneProblem) -> Scene:
    """Needs at least one offer and one phone."""
    settings, phones = problem.settings, problem.phones
    return Scene(
        jobs=_jobs(problem),
        phones=_Phones(
            cpu_hz=_floats(phone.cpu_hz for phone in phones),
            is_charged=_floats(phone.battery for phone in phones) > settings.battery_floor,
            leaves_s=_floats(map(settings.leaves_s, phones)),
            work_limit_s=_floats(phone.work_limit_s for phone in phones),
        ),
        links=links_of(problem),
        now_s=float(problem.now_s),
        transmit_power_w=float(settings.transmit_power_w),
        receive_power_w=float(settings.receive_power_w),
        incentive_per_bit=float(settings.incentive_per_bit),
        phone_energy_coefficient=float(settings.phone_energy_coefficient),
    )


def _jobs(problem: PhoneProblem) -> _Jobs:
    settings, offers = problem.settings, problem.offers
    bits = _floats(offer.job.steps[0].data_bits for offer in offers)
    # A UAV's processor is shared evenly by its offers.
    queued = Counter(offer.uav.id for offer in offers)
    share_hz = _floats((o.uav.cpu_hz or settings.preprocess_hz) / queued[o.uav.id] for o in offers)
    preprocess_cycles = bits * settings.preprocess_cycles_per_bit
    return _Jobs(
        bits=bits,
        cycles=np.array([offer.job.steps[0].cycles for offer in offers], dtype=float),
        due_s=_floats(offer.due_s for offer in offers),
        delay_weight=_floats(getattr(settings.delay_weights, str(o.job.qos)) for o in offers),
        preprocess_s=preprocess_cycles / share_hz,
        preprocess_j=settings.uav_energy_coefficient * share_hz**2 * preprocess_cycles,
    )


def _floats(values: Iterable[float | None]) -> Floats:
    """A limit that is not given is infinite."""
    return np.array([np.inf if value is None else value for value in values], dtype=float)
