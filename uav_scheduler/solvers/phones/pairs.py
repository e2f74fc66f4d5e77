"""Every way to give a job to a phone that can do it."""

from typing import NamedTuple

import numpy as np

from uav_scheduler.solvers.jit import inline, kernel
from uav_scheduler.solvers.phones.arrays import Floats, Indices, SmallIndices
from uav_scheduler.solvers.phones.problem import Outcome
from uav_scheduler.solvers.phones.terms import Scene, terms_of

_terms_of = inline(terms_of)


class Pairs(NamedTuple):
    """Offer `i` has the pairs from `first[i]` up to `first[i + 1]`, nearest phone first."""

    first: Indices
    phone: SmallIndices
    link: SmallIndices
    uav_cost: Floats
    phone_utility: Floats

    def offers(self, chosen: Indices) -> Indices:
        return np.searchsorted(self.first, chosen, side="right") - 1

    def outcome(self, chosen: Indices) -> Outcome:
        return float(self.uav_cost[chosen].sum()), float(self.phone_utility[chosen].sum())


def pairs_of(scene: Scene) -> Pairs:
    most = (scene.links.end - scene.links.first).sum()
    first = np.zeros(len(scene.links.first) + 1, dtype=np.intp)
    phone, link = np.empty((2, most), dtype=np.uint32)
    cost, utility = np.empty((2, most))
    _fill(scene, Pairs(first, phone, link, cost, utility))
    count = first[-1]
    return Pairs(first, phone[:count], link[:count], cost[:count], utility[:count])


@kernel
def _fill(scene: Scene, pairs: Pairs) -> None:
    links, count = scene.links, 0
    for job in range(len(links.first)):
        for link in range(links.first[job], links.end[job]):
            terms = _terms_of(scene, job, link)
            pairs.phone[count] = links.phone[link]
            pairs.link[count] = link
            pairs.uav_cost[count] = terms.uav_cost
            pairs.phone_utility[count] = terms.phone_utility
            # The next pair overwrites one that is not usable.
            count += terms.charged & terms.on_time & terms.stays & terms.within_limit
        pairs.first[job + 1] = count
