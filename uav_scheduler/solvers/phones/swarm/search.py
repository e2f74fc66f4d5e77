"""The generations of MOMIB, and of the bat algorithm that it extends."""

import time
from collections.abc import Iterator
from itertools import count

import numpy as np

from uav_scheduler.solvers.effort import Effort
from uav_scheduler.solvers.phones.request import NOTHING, Request, Selection
from uav_scheduler.solvers.phones.swarm.encoding import Encoding
from uav_scheduler.solvers.phones.swarm.flight import fly, scatter
from uav_scheduler.solvers.phones.swarm.immune import best_clones
from uav_scheduler.solvers.phones.swarm.population import fittest, undominated

# The paper gives neither.
_BATS = 50
_GENERATIONS = 200


def momib(request: Request) -> Selection:
    return _search(request, is_immune=True)


def bat(request: Request) -> Selection:
    return _search(request, is_immune=False)


def _search(request: Request, *, is_immune: bool) -> Selection:
    started_s = time.perf_counter()
    encoding, weight = Encoding(request.pairs), request.problem.settings.phone_weight
    if not encoding.dimensions:
        return NOTHING
    dice = np.random.default_rng(request.effort.seed)
    bats = scatter(_BATS, encoding, dice)
    leader, front = fittest(bats, 1, weight), undominated(bats.score)
    for generation, progress in enumerate(_progress(request.effort, started_s), start=1):
        bats = seen = fly(bats, leader.position[0], generation, encoding, weight, dice)
        if is_immune:
            seen = bats.joined(best_clones(bats, progress, encoding, weight, dice))
            bats = fittest(seen, _BATS, weight)
        leader = fittest(leader.joined(seen), 1, weight)
        front = undominated(np.concatenate([front, seen.score]))
    return Selection(
        encoding.matching(leader.position[0]),
        tuple((cost, utility) for _, cost, utility in front.tolist()),
    )


def _progress(effort: Effort, started_s: float) -> Iterator[float]:
    """Before each generation, the share of the effort that is spent."""
    generations, limit_s = effort.iterations, effort.time_limit_s
    if generations is None and limit_s is None:
        generations = _GENERATIONS
    for done in count() if generations is None else range(generations):
        by_time = (time.perf_counter() - started_s) / limit_s if limit_s else 0.0
        if by_time >= 1:
            return
        yield max(by_time, done / generations if generations else 0.0)
