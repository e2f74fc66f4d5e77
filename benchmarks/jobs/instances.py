"""The problems of the benchmark: public job shops, and cases drawn as Luan et al. draw theirs."""

import csv
import math
import random
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from uav_scheduler.model.work import Job, Step
from uav_scheduler.solvers.jobs import JobProblem, JobResult, Node, OpenJob

# Jobs and nodes in Table III of the paper. Each job has four steps.
TABLE_III = ((8, 10), (16, 10), (8, 20), (16, 20))
_UAV_HZ, _GROUND_HZ = 3.6e9, 1e9


def job_shops(data: Path) -> Iterator[tuple[str, JobProblem, float]]:
    """Brandimarte's instances, each with its best known makespan."""
    folder = data / "job-shop"
    for row in csv.DictReader((folder / "best_known.csv").read_text().splitlines()):
        header, *lines = (folder / f"{row['instance']}.txt").read_text().strip().splitlines()
        jobs = [_job_shop_steps(map(int, line.split())) for line in lines]
        yield row["instance"], _shop(jobs, int(header.split()[1])), float(row["best_known"])


def _job_shop_steps(numbers: Iterator[int]) -> list[dict]:
    return [
        {f"m{next(numbers)}": next(numbers) for _ in range(next(numbers))}
        for _ in range(next(numbers))
    ]


def fuzzy_job_shops(data: Path) -> Iterator[tuple[str, JobProblem, float]]:
    """The instances that have published results, each with the best expected makespan."""
    folder = data / "fuzzy-job-shop"
    rows = list(csv.DictReader((folder / "published.csv").read_text().splitlines()))
    for name in sorted({row["instance"] for row in rows}):
        text = (folder / f"{name}.txt").read_text()
        lines = (line.split() for line in text.splitlines() if line.strip())
        job_count, node_count = map(int, next(lines)[:2])
        jobs = [
            [_fuzzy_step(next(lines)) for _ in range(int(next(lines)[0]))] for _ in range(job_count)
        ]
        best = min(float(row["expected_value"]) for row in rows if row["instance"] == name)
        yield name, replace(_shop(jobs, node_count), maximum="rank"), best


def _fuzzy_step(fields: list[str]) -> dict:
    return {f"m{n}": [float(x) for x in times.split(",")] for n, times in enumerate(fields[1:], 1)}


def _shop(jobs: list[list[dict]], node_count: int) -> JobProblem:
    open_jobs = [
        OpenJob(Job(id=f"j{number}", steps=[Step(duration_s=times) for times in steps]))
        for number, steps in enumerate(jobs)
    ]
    return JobProblem(0.0, open_jobs, [Node(f"m{n}") for n in range(1, node_count + 1)])


def paper_jobs(dice: random.Random, count: int, prefix: str = "j") -> list[OpenJob]:
    """Four steps of 2 to 8 Mbit at 1.2 cycles a bit. The paper gives no spread, so this is ours."""

    def step() -> Step:
        bits = dice.uniform(2e6, 8e6)
        shares = (dice.uniform(0.7, 1), 1, dice.uniform(1, 1.5))
        return Step(cycles=[1.2 * bits * share for share in shares], data_bits=bits)

    return [OpenJob(Job(id=f"{prefix}{n}", steps=[step() for _ in range(4)])) for n in range(count)]


def paper_problem(dice: random.Random, jobs: int, nodes: int) -> JobProblem:
    """One node in five is a UAV, and the rest run at the 1 GHz of the paper's text.

    As in the paper's equations, data moves in no time.
    """
    fleet = [Node(f"n{n}", _UAV_HZ if n % 5 == 0 else _GROUND_HZ) for n in range(nodes)]
    return JobProblem(0.0, paper_jobs(dice, jobs), fleet)


def after_event(
    dice: random.Random, problem: JobProblem, planned: JobResult, event: str
) -> JobProblem:
    """The problem once jobs have arrived (`insertion`) or nodes are lost (`destruction`)."""
    span_s = planned.makespan_s[1]
    now_s = min(dice.expovariate(4 / span_s), span_s / 2)
    arrivals, lost = [], []
    if event == "insertion":
        arrivals = paper_jobs(dice, dice.randint(1, len(problem.jobs)), "new")
    else:
        lost = dice.sample([n.id for n in problem.nodes], dice.randint(1, len(problem.nodes) // 5))
    jobs = {job.job.id: job for job in problem.jobs}
    nodes = {node.id: node for node in problem.nodes if node.id not in lost}
    for step in planned.assignments:
        done = step.finish_s[1] <= now_s
        if step.start_s[1] > now_s or not (done or step.node in nodes):
            continue
        free_s = now_s if done else step.finish_s
        jobs[step.job] = replace(jobs[step.job], first_step=step.step + 1, ready_s=free_s)
        if not done:
            nodes[step.node] = replace(nodes[step.node], free_s=free_s)
    open_jobs = [*jobs.values(), *arrivals]
    return JobProblem(now_s, open_jobs, list(nodes.values()), warm_start=planned.assignments)


def field_problem(dice: random.Random, jobs: int, nodes: int) -> JobProblem:
    """The paper's fleet in a 400 m square, with links, due times, departures and work limits."""
    problem = paper_problem(dice, jobs, nodes)
    spots = {node.id: (dice.uniform(0, 400), dice.uniform(0, 400)) for node in problem.nodes}
    rates = {
        (one, other): 5e6 * math.log2(1 + 1e7 / (1 + math.dist(here, there) ** 2))
        for one, here in spots.items()
        for other, there in spots.items()
        if one != other and math.dist(here, there) < 300
    }
    # A thousandth of the speed, so that computing takes seconds and is worth moving data for.
    fleet = [
        replace(node, cpu_hz=node.cpu_hz / 1000, work_s=dice.uniform(20, 60), leaves_s=leaves_s)
        for node in problem.nodes
        for leaves_s in [dice.choice([None, None, dice.uniform(10, 40)])]
    ]
    open_jobs = [
        replace(job, holder=dice.choice(fleet).id, due_s=dice.uniform(15, 60))
        for job in problem.jobs
    ]
    return JobProblem(0.0, open_jobs, fleet, rates)
