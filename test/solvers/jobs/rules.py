"""What every answer must obey, and brute force. Neither shares code with the solvers."""

import math
from collections import Counter
from itertools import combinations, permutations, product

REASONS = {"no_node", "no_link", "nodes_leaving", "work_limit"}


def expected(times):
    return (times[0] + 2 * times[1] + times[2]) / 4


def later(problem, *times):
    if problem.maximum == "rank":
        return max(times, key=lambda time: (expected(time), time[1], time[2] - time[0]))
    return tuple(max(cases) for cases in zip(*times, strict=True))


def _from_now(problem, time):
    return tuple(max(case, problem.now_s) for case in (time if type(time) is tuple else [time] * 3))


def _duration(job, number, node):
    step = job.job.steps[number]
    barred = node.id in job.barred or (number, node.id) in job.barred_steps
    if barred or job.pinned not in (None, node.id):
        return None
    if step.duration_s is not None:
        return step.duration_s.get(node.id)
    return node.cpu_hz and tuple(cycles / node.cpu_hz for cycles in step.cycles)


def _moving_s(problem, bits, source, target):
    if problem.rate_bps is None or not bits or source in (None, target):
        return 0
    rate_bps = problem.rate_bps.get((source, target))
    return bits / rate_bps if rate_bps else math.inf


class Replay:
    """Runs steps one after another, each as early as its data and its node allow."""

    def __init__(self, problem):
        self.problem, self.worked_s = problem, Counter()
        self.free = {node.id: _from_now(problem, node.free_s) for node in problem.nodes}
        self.data = {
            job.job.id: (job.first_step, job.holder, _from_now(problem, job.ready_s))
            for job in problem.jobs
        }

    def run(self, job, node):
        """The start and finish of the job's next step, or the rule that it would break."""
        number, source, ready = self.data[job.job.id]
        if (duration := _duration(job, number, node)) is None:
            return "is not allowed there"
        moving_s = _moving_s(self.problem, job.job.steps[number].data_bits, source, node.id)
        if moving_s == math.inf:
            return "has no link"
        start = later(self.problem, tuple(case + moving_s for case in ready), self.free[node.id])
        finish = tuple(map(sum, zip(start, duration, strict=True)))
        self.worked_s[node.id] += duration[2]
        if node.work_s is not None and self.worked_s[node.id] > node.work_s + 1e-8:
            return "passes the node's working time"
        if node.leaves_s is not None and finish[2] > node.leaves_s:
            return "outlasts the node"
        self.free[node.id], self.data[job.job.id] = finish, (number + 1, node.id, finish)
        return start, finish

    def outcome(self):
        """The jobs left unfinished, the late jobs, and the makespan."""
        unfinished, late, makespan = set(), set(), (self.problem.now_s,) * 3
        for job in self.problem.jobs:
            number, _, finish = self.data[job.job.id]
            if number < len(job.job.steps):
                unfinished.add(job.job.id)
            elif number > job.first_step:
                makespan = later(self.problem, makespan, finish)
                if job.due_s is not None and finish[2] > job.due_s:
                    late.add(job.job.id)
        return unfinished, late, makespan


def _differ(one, other):
    return not all(math.isclose(a, b, abs_tol=1e-9) for a, b in zip(one, other, strict=True))


def violations(problem, result):
    """Replay the assignments in their order, and list whatever the result gets wrong."""
    jobs = {job.job.id: job for job in problem.jobs}
    nodes = {node.id: node for node in problem.nodes}
    replay = Replay(problem)
    for step in result.assignments:
        if step.step != replay.data[step.job][0]:
            return [f"{step} is out of turn"]
        times = replay.run(jobs[step.job], nodes[step.node])
        if isinstance(times, str):
            return [f"{step} {times}"]
        if _differ(times[0] + times[1], step.start_s + step.finish_s):
            return [f"{step} should run at {times}"]
    unfinished, late, makespan = replay.outcome()
    listed = {entry.job: entry.reason for entry in result.unassigned_jobs if entry.detail}
    faults = {
        "a job is partly assigned": unfinished & {step.job for step in result.assignments},
        "a job is listed twice, or without a detail": len(listed) != len(result.unassigned_jobs),
        "wrong jobs left out": unfinished != {job for job in listed if listed[job] in REASONS},
        "wrong jobs late": late != {job for job in listed if listed[job] not in REASONS},
        f"the makespan is {makespan}": _differ(makespan, result.makespan_s),
    }
    return [fault for fault, found in faults.items() if found]


def merit(result):
    """Jobs left out, jobs late, and the expected makespan."""
    late = sum(entry.reason == "late" for entry in result.unassigned_jobs)
    return len(result.unassigned_jobs) - late, late, expected(result.makespan_s)


def best_merit(problem):
    """Try every choice of jobs, every order of their steps, and every node for each."""
    for count in range(len(problem.jobs), -1, -1):
        merits = [
            found
            for chosen in combinations(range(len(problem.jobs)), count)
            for found in _merits(problem, chosen)
        ]
        if merits:
            return min(merits)
    raise AssertionError("the empty schedule is always valid")


def _merits(problem, chosen):
    jobs = problem.jobs
    turns = [n for n in chosen for _ in jobs[n].job.steps[jobs[n].first_step :]]
    for order, nodes in product(
        set(permutations(turns)), product(problem.nodes, repeat=len(turns))
    ):
        replay = Replay(problem)
        runs = (replay.run(jobs[n], node) for n, node in zip(order, nodes, strict=True))
        if not any(isinstance(times, str) for times in runs):
            unfinished, late, makespan = replay.outcome()
            yield len(unfinished), len(late), expected(makespan)
