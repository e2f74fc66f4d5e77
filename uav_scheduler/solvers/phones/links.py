"""Which phones each UAV reaches, and how fast."""

from typing import NamedTuple

import numpy as np

from uav_scheduler.model.offloading import Offloading
from uav_scheduler.solvers.phones.arrays import Floats, Indices
from uav_scheduler.solvers.phones.problem import PhoneProblem


class Links(NamedTuple):
    """Offer `i` has the links from `first[i]` up to `end[i]`, nearest phone first.

    Offers that are made from one position share their links.
    """

    first: Indices
    end: Indices
    # For each offer, the distance on the map to the nearest phone, in range or not.
    nearest_m: Floats
    phone: Indices
    rate_bps: Floats


def links_of(problem: PhoneProblem) -> Links:
    places = np.array([phone.position.xyz for phone in problem.phones if phone.position])
    spots: dict[tuple[float, float, float], int] = {}
    spot = np.array([spots.setdefault(offer.position.xyz, len(spots)) for offer in problem.offers])
    phones, distances_m, nearest_m = [], [], []
    for point in spots:
        offset = places - point
        across_m = np.hypot(offset[:, 0], offset[:, 1])
        near = np.flatnonzero(across_m <= problem.settings.range_m)
        distance_m = np.hypot(across_m[near], offset[near, 2])
        order = np.argsort(distance_m, kind="stable")
        phones.append(near[order])
        distances_m.append(distance_m[order])
        nearest_m.append(across_m.min())
    bounds = np.cumsum([0, *map(len, phones)])
    return Links(
        first=bounds[spot],
        end=bounds[spot + 1],
        nearest_m=np.array(nearest_m)[spot],
        phone=np.concatenate(phones),
        rate_bps=_rate_bps(np.concatenate(distances_m), problem.settings),
    )


def _rate_bps(distance_m: Floats, settings: Offloading) -> Floats:
    """Shannon's rate, with a gain that falls with the square of distance beyond 1 m."""
    gain = 10 ** (settings.gain_at_1m_db / 10) / np.maximum(distance_m, 1.0) ** 2
    noise_w = settings.bandwidth_hz * 10 ** (settings.noise_dbm_per_hz / 10) / 1000
    signal_to_noise = settings.transmit_power_w * gain / noise_w
    rate: Floats = settings.bandwidth_hz * np.log1p(signal_to_noise) / np.log(2)
    return rate
