"""Schedules jobs on nodes that move, and that pay for computing with battery."""

import time
from dataclasses import replace

from uav_scheduler.solvers import jobs
from uav_scheduler.solvers.computing import fuzzy
from uav_scheduler.solvers.computing.budget import Budget
from uav_scheduler.solvers.computing.links import Links
from uav_scheduler.solvers.computing.retiming import Retimed, retime
from uav_scheduler.solvers.computing.steering import steer
from uav_scheduler.solvers.effort import Effort, StopSignal
from uav_scheduler.solvers.jobs.problem import JobProblem, JobResult, Objective

_QUICK_ROUNDS = 4
# Of the time limit, what the quick rounds may take from the full search.
_QUICK_SHARE = 0.4
# The last retiming may be this many times as slow as the slowest before it.
_RETIMING_MARGIN = 1.5


def schedule(
    problem: JobProblem,
    links: Links,
    effort: Effort,
    stop: StopSignal | None = None,
    solver: str = "tabu",
    objective: Objective = "makespan",
) -> JobResult:
    """In each of the three cases, data moves only within range and no battery is overdrawn.

    The solvers know neither routes nor batteries. So a few quick answers are retimed, each
    steering the next, and the steering that did best gets the full effort.
    """
    budget = Budget(effort)
    talkers = _talkers(problem)
    problem = replace(problem, rate_bps=links.rates_bps(talkers) if talkers else None)

    def draft(steered: JobProblem, effort: Effort) -> JobResult:
        return jobs.solve(steered, effort, stop, solver, objective)

    def merit(retimed: Retimed) -> tuple[int, int, tuple[float, ...]]:
        result = retimed.result
        by_fgm = objective == "fgm" and solver != "tabu"
        cost = (result.fgm,) if by_fgm else fuzzy.rank(result.makespan_s)
        return -len(retimed.slots), len(result.unassigned_jobs), cost

    if not any(map(links.moves, talkers)) and not _runs_on_battery(problem, links):
        result = draft(problem, budget.effort())
        return retime(problem, links, result).result if _needs_retiming(problem, result) else result

    quick = Budget(budget.effort(_QUICK_SHARE).model_copy(update={"iterations": 0}))
    rounds: list[tuple[Retimed, JobProblem]] = []
    steered, retiming_s = problem, 0.0
    for _ in range(_QUICK_ROUNDS):
        began_s = time.perf_counter()
        result = draft(steered, quick.effort())
        solved_s = time.perf_counter()
        retimed = retime(problem, links, result)
        rounds.append((retimed, steered))
        now_s = time.perf_counter()
        retiming_s = max(retiming_s, now_s - solved_s)
        round_s, stopped = now_s - began_s, stop is not None and stop.is_set()
        if not retimed.surprises or stopped or round_s > quick.left_s:
            break
        steered = steer(steered, retimed)

    # Of equals the last, whose steering says most about the routes.
    best, steered = min(reversed(rounds), key=lambda entry: merit(entry[0]))
    if effort.iterations == 0 or stopped or round_s > budget.left_s:
        return best.result
    result = draft(steered, budget.effort(keep_s=_RETIMING_MARGIN * retiming_s))
    return min(retime(problem, links, result), best, key=merit).result


def _talkers(problem: JobProblem) -> list[str]:
    """The nodes between which data may have to move."""
    if not any(step.data_bits for job in problem.jobs for step in job.job.steps[job.first_step :]):
        return []
    holders = (job.holder for job in problem.jobs if job.holder is not None)
    return list(dict.fromkeys([*(node.id for node in problem.nodes), *holders]))


def _runs_on_battery(problem: JobProblem, links: Links) -> bool:
    itineraries = (links.itineraries.get(node.id) for node in problem.nodes)
    return any(itinerary is not None and itinerary.spare for itinerary in itineraries)


def _needs_retiming(problem: JobProblem, result: JobResult) -> bool:
    """Whether a node leaves before it has sent its data, or a missing link wants explaining."""
    if problem.rate_bps is None:
        return False
    if any(entry.reason == "no_link" for entry in result.unassigned_jobs):
        return True
    leaves_s = {node.id: node.leaves_s for node in problem.nodes if node.leaves_s is not None}
    placed = {(step.job, step.step): step for step in result.assignments} if leaves_s else {}
    for job in problem.jobs:
        holder, ready_s = job.holder, max(fuzzy.three_cases(job.ready_s)[2], problem.now_s)
        for number in range(job.first_step, len(job.job.steps)):
            if (step := placed.get((job.job.id, number))) is None:
                break
            bits = job.job.steps[number].data_bits
            if bits and holder in leaves_s and holder != step.node:
                sent_s = ready_s + bits / problem.rate_bps[holder, step.node]
                if sent_s > leaves_s[holder]:
                    return True
            holder, ready_s = step.node, step.finish_s[2]
    return False
