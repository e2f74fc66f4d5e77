"""The slow half of scheduling jobs. It reads only its own snapshot, so any thread can run it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from uav_scheduler.model.mission import Mission
from uav_scheduler.model.plan import Assignment, UnassignedJob
from uav_scheduler.solvers import computing, jobs, phones
from uav_scheduler.solvers.choice import Choice
from uav_scheduler.solvers.computing import fuzzy
from uav_scheduler.solvers.computing.reasons import with_refusal
from uav_scheduler.solvers.effort import Effort, StopSignal


@dataclass(frozen=True)
class JobAnswer:
    matches: Sequence[phones.Match]
    assignments: Sequence[Assignment]
    unplaced: Sequence[UnassignedJob]
    # Jobs unplaced, jobs late, and the rank of the makespan. Less is better.
    score: tuple[int, int, float]


@dataclass(frozen=True)
class JobSearch:
    """Offers small jobs to phones, and schedules all other open steps."""

    mission: Mission
    choice: Choice
    phone_effort: Effort
    job_effort: Effort
    offers: phones.PhoneProblem
    problem: jobs.JobProblem
    links: computing.Links
    # A long search, whose answer is only a proposal, as the world moves on meanwhile.
    improves: bool = False

    def run(self, stop: StopSignal | None = None) -> JobAnswer:
        offered = phones.solve(
            self.offers, self.phone_effort, solver=self.choice.phones, with_front=False
        )
        refused = {left.job: left for left in offered.unmatched}
        busy = {match.assignment.node: match.assignment for match in offered.matches}
        taken = {assignment.job for assignment in busy.values()}
        problem = replace(
            self.problem,
            jobs=[
                replace(job, pinned=job.holder) if job.job.id in refused else job
                for job in self.problem.jobs
                if job.job.id not in taken
            ],
            nodes=[node for node in self.problem.nodes if node.id not in busy],
        )
        objective = self.mission.job_scheduling.objective
        result = computing.schedule(
            problem, self.links, self.job_effort, stop, self.choice.jobs, objective
        )
        unplaced = [
            with_refusal(left, refused.get(left.job))
            for left in result.unassigned_jobs
            if left.reason != "late"
        ]
        late = len(result.unassigned_jobs) - len(unplaced)
        score = (len(unplaced), late, fuzzy.expected(result.makespan_s))
        return JobAnswer(offered.matches, result.assignments, unplaced, score)
