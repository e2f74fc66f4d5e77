"""The largest matchings, restated as an assignment problem in which every bidder gets a lot.

Some jobs may be crowded: they have too few phones between them. Every largest matching gives all of
those phones to crowded jobs, and places all other jobs (Dulmage and Mendelsohn). So those phones
bid for jobs, and the other jobs bid for phones. Unlike a large penalty for a job that is left
out, this loses no precision.
"""

from typing import NamedTuple

import numpy as np

from uav_scheduler.solvers.jit import kernel, step
from uav_scheduler.solvers.phones.arrays import Flags, Floats, Indices, SmallIndices
from uav_scheduler.solvers.phones.pairs import Pairs

NONE = -1


class Market(NamedTuple):
    """Bidder `i` has the options from `first[i]` up to `first[i + 1]`, and has at least one."""

    first: Indices
    lot: SmallIndices
    cost: Floats
    utility: Floats
    lots: int


class _Search(NamedTuple):
    """A matching that grows by augmenting paths."""

    # The pairs.
    first: Indices
    phone: SmallIndices
    job_on: Indices
    phone_of: Indices
    # For each phone, the job from which a search came to it. A search that fails leaves its marks.
    reached_from: Indices
    queue: Indices
    is_crowded: Flags


def market_of(pairs: Pairs, phones: int) -> tuple[Market, Indices | None]:
    """Also gives the pair behind each option, unless the two are numbered alike."""
    jobs = len(pairs.first) - 1
    job_on, reached_from = np.full((2, phones), NONE)
    phone_of, queue = np.full((2, jobs), NONE)
    is_crowded = np.zeros(jobs, dtype=bool)
    _find_crowded(
        _Search(pairs.first, pairs.phone, job_on, phone_of, reached_from, queue, is_crowded)
    )
    is_scarce = reached_from != NONE
    if not is_scarce.any():
        first = np.unique(pairs.first)
        return Market(first, pairs.phone, pairs.uav_cost, pairs.phone_utility, phones), None

    job = np.repeat(np.arange(jobs), np.diff(pairs.first))
    plain, turned = np.flatnonzero(~is_scarce[pairs.phone]), np.flatnonzero(is_crowded[job])
    turned = turned[np.argsort(pairs.phone[turned], kind="stable")]
    pair = np.concatenate([plain, turned])
    counts = np.concatenate([np.bincount(job[plain]), np.bincount(pairs.phone[turned])])
    first = np.unique(np.append(0, np.cumsum(counts)))
    lot = np.concatenate([pairs.phone[plain], phones + job[turned]]).astype(np.uint32)
    return Market(first, lot, pairs.uav_cost[pair], pairs.phone_utility[pair], phones + jobs), pair


@kernel
def _find_crowded(search: _Search) -> None:
    for job in range(len(search.phone_of)):
        search.queue[0] = job
        queued, free_phone = _seek_free_phone(search)
        if free_phone == NONE:
            for place in range(queued):
                search.is_crowded[search.queue[place]] = True
        else:
            _shift_towards(search, free_phone)
            # Between them, the queued jobs now hold just the phones that this search reached.
            for place in range(queued):
                search.reached_from[search.phone_of[search.queue[place]]] = NONE


@step
def _seek_free_phone(search: _Search) -> tuple[int, int]:
    """Breadth first from the job at the head of the queue. Also says how many jobs it queued."""
    done, queued = 0, 1
    while done < queued:
        job = search.queue[done]
        done += 1
        for pair in range(search.first[job], search.first[job + 1]):
            phone = search.phone[pair]
            if search.reached_from[phone] == NONE:
                search.reached_from[phone] = job
                if search.job_on[phone] == NONE:
                    return queued, phone
                search.queue[queued] = search.job_on[phone]
                queued += 1
    return queued, NONE


@step
def _shift_towards(search: _Search, phone: int) -> None:
    while phone != NONE:
        job = search.reached_from[phone]
        search.job_on[phone] = job
        search.phone_of[job], phone = phone, search.phone_of[job]
