"""Schedules jobs on nodes that move, and that pay for computing with battery."""

from dataclasses import replace

from uav_scheduler.solvers import jobs
from uav_scheduler.solvers.budget import Budget
from uav_scheduler.solvers.computing import fuzzy
from uav_scheduler.solvers.computing.links import Links
from uav_scheduler.solvers.computing.rounds import Rounds
from uav_scheduler.solvers.computing.steering import steer, with_what_is_at_hand
from uav_scheduler.solvers.effort import Effort, StopSignal
from uav_scheduler.solvers.jobs.problem import JobProblem, JobResult, Objective

_STEERED_ROUNDS = 2
# Of the time limit, what the quick rounds may take from the full search.
_QUICK_SHARE = 0.5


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
    budget = Budget.of(effort)
    # Each pair of nodes has a rate, and a live problem lists every phone.
    problem = replace(problem, nodes=problem.useful_nodes())
    talkers = _talkers(problem)
    problem = replace(problem, rate_bps=links.rates_bps(talkers) if talkers else None)
    rounds = Rounds(problem, links, budget, stop, solver, objective)

    if not any(map(links.moves, talkers)) and not _runs_on_battery(problem, links):
        draft = jobs.solve(problem, budget.share(effort), stop, solver, objective)
        if not _needs_retiming(problem, draft):
            return draft
        rounds.follow(problem, draft)
        return rounds.result()

    is_repair = effort.iterations == 0
    quick = budget if is_repair else Budget.of(budget.share(effort, _QUICK_SHARE))
    repair = effort.model_copy(update={"iterations": 0})
    at_hand = with_what_is_at_hand(problem, links)
    last = rounds.run(at_hand, repair, quick)
    if rounds.has_time(quick) and (last.retimed.surprises or at_hand != problem):
        # Job by job with no draft, which sees what is worth waiting for.
        rounds.follow(problem, replace(last.retimed.result, assignments=()))
    if is_repair:
        return rounds.result()

    if rounds.has_time(quick) and at_hand != problem:
        last = rounds.run(problem, repair, quick)
    for _ in range(_STEERED_ROUNDS):
        if last.retimed.surprises and rounds.has_time(quick):
            last = rounds.run(steer(last.steered, links, last.retimed), repair, quick)
    if rounds.has_time(budget):
        best = rounds.best()
        waits = any(slot.waits for slots in best.retimed.slots.values() for slot in slots)
        routes_matter = waits or any(entry.retimed.surprises for entry in rounds.done)
        steered = steer(best.steered, links, best.retimed) if routes_matter else problem
        rounds.run(steered, effort, budget)
    return rounds.result()


def _talkers(problem: JobProblem) -> list[str]:
    """The nodes between which data may have to move."""
    if not any(step.data_bits for job in problem.jobs for step in job.open_steps):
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
