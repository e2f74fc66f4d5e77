"""Runs a matcher by name, and turns the pairs that it chose into assignments and reasons."""

from collections.abc import Callable, Iterator
from functools import cache

import numpy as np

from uav_scheduler.model.fleet import Device, Uav
from uav_scheduler.model.offloading import Offloading
from uav_scheduler.model.plan import Assignment, UnassignedJob
from uav_scheduler.model.position import Position
from uav_scheduler.model.work import Job, Step
from uav_scheduler.solvers.effort import Effort
from uav_scheduler.solvers.phones import baselines
from uav_scheduler.solvers.phones.arrays import Indices
from uav_scheduler.solvers.phones.matching.matcher import match
from uav_scheduler.solvers.phones.pairs import pairs_of
from uav_scheduler.solvers.phones.problem import Match, Offer, PhoneProblem, PhoneResult
from uav_scheduler.solvers.phones.reasons import why_unmatched
from uav_scheduler.solvers.phones.request import Request, Selection
from uav_scheduler.solvers.phones.swarm import search
from uav_scheduler.solvers.phones.terms import Scene, scene_of, terms_of

_MATCHERS: dict[str, Callable[[Request], Selection]] = {
    "matching": match,
    "momib": search.momib,
    "sts": baselines.at_random,
    "etp": baselines.urgent_first,
    "bat": search.bat,
}


def solve(
    problem: PhoneProblem,
    effort: Effort = Effort(),  # noqa: B008
    *,
    solver: str = "matching",
    with_front: bool = True,
) -> PhoneResult:
    """Give each job at most one phone, and each phone at most one job.

    The matches of `matching` are exact whatever the effort; a time limit can only cost its front.
    """
    matcher = _matcher(solver)
    _require_suitable(problem)
    if not problem.offers or not problem.phones:
        unmatched = tuple(
            UnassignedJob(job=offer.job.id, reason="no_phones", detail="no phone is free")
            for offer in problem.offers
        )
        return PhoneResult((), unmatched, 0.0, 0.0, ((0.0, 0.0),) if with_front else ())

    scene = scene_of(problem)
    pairs = pairs_of(scene)
    selection = matcher(Request(problem, pairs, effort, with_front))
    chosen = np.sort(selection.pairs)
    placed = pairs.offers(chosen)
    left_over = np.delete(np.arange(len(problem.offers)), placed).tolist()
    return PhoneResult(
        tuple(_matches(problem, scene, placed, pairs.link[chosen].astype(np.intp))),
        tuple(why_unmatched(problem, scene, index) for index in left_over),
        *pairs.outcome(chosen),
        front=selection.front if with_front else (),
    )


@cache
def warm_up(solver: str = "matching") -> None:
    """Compile or load the solver's kernels, which its first matching would otherwise wait for."""
    here = Position(x=0, y=0)
    uav = Uav(id="uav", position=here, speed_mps=1, range_m=1)
    job = Job(id="job", qos="image", steps=(Step(cycles=(1, 1, 1)),))
    phone = Device(id="phone", kind="phone", position=here, cpu_hz=1)
    problem = PhoneProblem(0, [Offer(job, uav, here, None)], [phone], Offloading())
    solve(problem, Effort(iterations=1), solver=solver)


def _matcher(name: str) -> Callable[[Request], Selection]:
    if name not in _MATCHERS:
        raise ValueError(f"there is no phone solver {name!r}; choose from {', '.join(_MATCHERS)}")
    return _MATCHERS[name]


def _require_suitable(problem: PhoneProblem) -> None:
    for offer in problem.offers:
        job = offer.job
        if len(job.steps) != 1 or job.steps[0].cycles is None or job.qos is None:
            raise ValueError(f"job '{job.id}' is not one step with cycles and a qos class")
    for phone in problem.phones:
        if phone.position is None or phone.cpu_hz is None:
            raise ValueError(f"phone '{phone.id}' has no position or no cpu_hz")


def _matches(
    problem: PhoneProblem, scene: Scene, offers: Indices, links: Indices
) -> Iterator[Match]:
    terms, phones, now_s = terms_of(scene, offers, links), scene.links.phone[links], problem.now_s
    computing_s = scene.jobs.cycles[offers] / scene.phones.cpu_hz[phones, np.newaxis]
    finishes_s = now_s + (terms.delivery_s[:, np.newaxis] + computing_s)
    columns = offers, phones, finishes_s, terms.uav_cost, terms.phone_utility, terms.incentive
    for offer, phone, finish_s, *figures in zip(*(c.tolist() for c in columns), strict=True):
        assignment = Assignment(
            job=problem.offers[offer].job.id,
            node=problem.phones[phone].id,
            start_s=(now_s, now_s, now_s),
            finish_s=finish_s,
        )
        yield Match(assignment, *figures)
