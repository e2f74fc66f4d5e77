"""Runs a matcher by name, and turns the pairs that it chose into assignments and reasons."""

from collections.abc import Callable

from uav_scheduler.model.plan import Assignment, UnassignedJob
from uav_scheduler.solvers.effort import Effort
from uav_scheduler.solvers.phones import baselines, matching
from uav_scheduler.solvers.phones.choice import Choice, Request
from uav_scheduler.solvers.phones.pairs import Pairs, pairs_of
from uav_scheduler.solvers.phones.problem import Match, PhoneProblem, PhoneResult
from uav_scheduler.solvers.phones.reasons import why_unmatched
from uav_scheduler.solvers.phones.swarm import search

_MATCHERS: dict[str, Callable[[Request], Choice]] = {
    "matching": matching.match,
    "momib": search.momib,
    "sts": baselines.at_random,
    "etp": baselines.urgent_first,
    "bat": search.bat,
}
NAMES = tuple(_MATCHERS)


def solve(
    problem: PhoneProblem,
    effort: Effort = Effort(),  # noqa: B008
    *,
    solver: str = "matching",
    with_front: bool = True,
) -> PhoneResult:
    """Give each job at most one phone, and each phone at most one job.

    `matching` is exact and ignores `effort`. Skipping the front does not change the matches.
    """
    matcher = _matcher(solver)
    _require_suitable(problem)
    if not problem.offers or not problem.phones:
        unmatched = tuple(
            UnassignedJob(job=offer.job.id, reason="no_phones", detail="no phone is free")
            for offer in problem.offers
        )
        return PhoneResult((), unmatched, 0.0, 0.0, ((0.0, 0.0),) if with_front else ())

    pairs = pairs_of(problem)
    choice = matcher(Request(problem, pairs, effort, with_front))
    matches = {
        int(pairs.offer[pair]): _match(problem, pairs, pair)
        for pair in sorted(choice.pairs.tolist())
    }
    left_over = (index for index in range(len(problem.offers)) if index not in matches)
    return PhoneResult(
        tuple(matches.values()),
        tuple(why_unmatched(problem, pairs, index) for index in left_over),
        *pairs.outcome(choice.pairs),
        front=choice.front if with_front else (),
    )


def warm_up(solver: str = "matching") -> None:
    """Load what the first matching would otherwise have to wait for."""
    _matcher(solver)
    import scipy.optimize
    import scipy.sparse.csgraph  # noqa: F401


def _matcher(name: str) -> Callable[[Request], Choice]:
    if name not in _MATCHERS:
        raise ValueError(f"no phone solver is called '{name}'; choose from {', '.join(NAMES)}")
    return _MATCHERS[name]


def _require_suitable(problem: PhoneProblem) -> None:
    for offer in problem.offers:
        job = offer.job
        if len(job.steps) != 1 or job.steps[0].cycles is None or job.qos is None:
            raise ValueError(f"job '{job.id}' is not one step with cycles and a qos class")
    for phone in problem.phones:
        if phone.position is None or phone.cpu_hz is None:
            raise ValueError(f"phone '{phone.id}' has no position or no cpu_hz")


def _match(problem: PhoneProblem, pairs: Pairs, pair: int) -> Match:
    job, phone = problem.offers[pairs.offer[pair]].job, problem.phones[pairs.phone[pair]]
    cycles, cpu_hz = job.steps[0].cycles, phone.cpu_hz
    assert cycles is not None
    assert cpu_hz is not None
    delivered_s = problem.now_s + float(pairs.delivery_s[pair])
    least, likely, most = (delivered_s + amount / cpu_hz for amount in cycles)
    assignment = Assignment(
        job=job.id,
        node=phone.id,
        start_s=(problem.now_s, problem.now_s, problem.now_s),
        finish_s=(least, likely, most),
    )
    return Match(
        assignment,
        uav_cost=float(pairs.uav_cost[pair]),
        phone_utility=float(pairs.phone_utility[pair]),
        incentive=float(pairs.incentive[pair]),
    )
