"""A mission's offers to phones, matched in the order in which they appear."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

from uav_scheduler.model.fleet import Device
from uav_scheduler.model.mission import Mission
from uav_scheduler.model.plan import Assignment
from uav_scheduler.solvers import phones
from uav_scheduler.solvers.budget import Budget
from uav_scheduler.solvers.computing.arrivals import Arrival
from uav_scheduler.solvers.computing.course import Course
from uav_scheduler.solvers.effort import Effort
from uav_scheduler.solvers.phones.front import combine, total


class Matchings:
    """One matching for each moment at which jobs appear, and what they leave of the phones."""

    def __init__(self, mission: Mission) -> None:
        self._mission = mission
        self.results: list[phones.PhoneResult] = []
        # Each with the working time that it has left.
        self.phones: dict[str, Device] = {d.id: d for d in mission.devices if d.kind == "phone"}
        self.busy_until_s: dict[str, float] = {}

    def match(
        self,
        arrivals: Sequence[Arrival],
        courses: Mapping[str, Course],
        effort: Effort,
        solver: str,
    ) -> None:
        offers_at: dict[float, list[phones.Offer]] = defaultdict(list)
        for arrival in arrivals:
            course = courses[str(arrival.source)]
            uav, position = course.uav, course.position_at(arrival.at_s)
            due_s = arrival.job.due_s(arrival.at_s)
            offers_at[arrival.at_s].append(phones.Offer(arrival.job, uav, position, due_s))

        budget, to_come = Budget.of(effort), len(arrivals)
        for now_s, offers in sorted(offers_at.items()):
            free = [p for p in self.phones.values() if self.busy_until_s.get(p.id, 0.0) <= now_s]
            problem = phones.PhoneProblem(now_s, offers, free, self._mission.offloading)
            share = budget.share(effort, len(offers) / to_come)
            self.results.append(phones.solve(problem, share, solver=solver))
            to_come -= len(offers)
            for match in self.results[-1].matches:
                self._occupy(match.assignment)

    def metrics(self) -> dict[str, Any]:
        if not self.phones:
            return {}
        cost, utility = total((result.uav_cost, result.phone_utility) for result in self.results)
        metrics: dict[str, Any] = {"uav_cost": cost, "phone_utility": utility}
        if all(result.front for result in self.results):
            metrics["front"] = list(map(list, combine(result.front for result in self.results)))
        return metrics

    def _occupy(self, step: Assignment) -> None:
        phone = self.phones[step.node]
        self.busy_until_s[phone.id] = step.finish_s[2]
        if phone.work_limit_s is not None:
            left_s = max(phone.work_limit_s - (step.finish_s[2] - step.start_s[2]), 0.0)
            self.phones[phone.id] = phone.model_copy(update={"work_limit_s": left_s})
