"""Gives a UAV's own jobs to the phones that it can hear, while the ground cannot."""

import math
from collections.abc import Iterable

from uav_scheduler.model.fleet import Device
from uav_scheduler.model.hails import Hail, HailAnswer
from uav_scheduler.model.offloading import Offloading
from uav_scheduler.model.reports import Handover
from uav_scheduler.model.work import Job
from uav_scheduler.vehicle.agent import Agent

# The scheduler's default for `silent_after_s`, after which it gives this UAV's jobs to nobody.
_ALONE_AFTER_S = 5.0
# A phone that has missed this many seconds of hails has left, or is out of reach.
_FORGET_S = 5.0


class Offloader:
    def __init__(self, agent: Agent, settings: Offloading) -> None:
        self._agent, self._settings = agent, settings
        self._jobs: dict[str, Job] = {}
        self._handovers: dict[str, Handover] = {}
        # The first hail that carried each handover. An answer to an earlier one is no refusal.
        self._hailed_in: dict[str, int] = {}
        self._hails = 0
        self._free: dict[str, Device] = {}
        self._heard_s: dict[str, float] = {}
        self._ground_s = 0.0

    @property
    def handovers(self) -> tuple[Handover, ...]:
        return tuple(self._handovers.values())

    def hear_ground(self) -> None:
        self._ground_s = self._now_s

    def own(self, jobs: Iterable[Job]) -> None:
        """A job that the ground no longer lists has been credited, or is no longer ours."""
        self._jobs = {job.id: job for job in jobs}
        self._handovers = {id_: h for id_, h in self._handovers.items() if id_ in self._jobs}

    def hail(self) -> Hail | None:
        """Phones are called before any job appears, as the UAV flies on when one does."""
        if not self._jobs:
            return None
        self._give_up_on_silent_phones()
        waiting = [job for id_, job in self._jobs.items() if id_ not in self._handovers]
        looking = bool(waiting) and self._now_s > self._ground_s + _ALONE_AFTER_S
        if looking and self._agent.progress.reading is not None:
            self._match(waiting)
        unfinished = tuple(self._unfinished())
        if not looking and not unfinished:
            return None
        self._hails += 1
        position = self._agent.progress.position
        return Hail(uav=self._agent.id, number=self._hails, position=position, handovers=unfinished)

    def hear(self, answer: HailAnswer) -> None:
        phone = answer.phone.profile
        if not isinstance(phone, Device) or phone.kind != "phone":
            return
        self._heard_s[phone.id] = self._now_s
        self._free.pop(phone.id, None)
        if not answer.busy:
            self._free[phone.id] = phone
        results = {result.job: result for result in answer.phone.results}
        for handover in self._unfinished():
            job = handover.job
            if handover.phone != phone.id or answer.hail < self._hailed_in[job]:
                continue
            if job in results:
                self._handovers[job] = handover.model_copy(update={"result": results[job]})
            elif job not in answer.jobs:
                del self._handovers[job]

    @property
    def _now_s(self) -> float:
        return self._agent.progress.now_s

    def _unfinished(self) -> list[Handover]:
        return [handover for handover in self._handovers.values() if handover.result is None]

    def _give_up_on_silent_phones(self) -> None:
        for handover in self._unfinished():
            if self._now_s > max(handover.finish_s, self._heard_s[handover.phone]) + _FORGET_S:
                del self._handovers[handover.job]

    def _match(self, jobs: Iterable[Job]) -> None:
        now_s, here = self._now_s, self._agent.progress.position
        engaged = {handover.phone for handover in self._unfinished()}
        free = [
            phone
            for id_, phone in sorted(self._free.items())
            if id_ not in engaged and now_s <= self._heard_s[id_] + _FORGET_S
        ]
        ready = [(job, at_s) for job in jobs if (at_s := self._appears_s(job)) <= now_s]
        if not ready or not free:
            return
        from uav_scheduler.solvers import phones  # Slow to load, and most flights never need it.

        offers = [
            phones.Offer(job, self._agent.uav, here, job.due_s(at_s))
            for job, at_s in ready
            if phones.suits_phone(job)
        ]
        problem = phones.PhoneProblem(now_s, offers, free, self._settings)
        for match in phones.solve(problem, with_front=False).matches:
            planned = match.assignment
            (work,), phone = self._jobs[planned.job].steps, self._free[planned.node]
            assert work.cycles is not None
            assert phone.cpu_hz is not None
            self._hailed_in[planned.job] = self._hails + 1
            self._handovers[planned.job] = Handover(
                job=planned.job,
                phone=phone.id,
                work=work,
                start_s=now_s,
                transfer_s=max(0.0, planned.finish_s[1] - now_s - work.cycles[1] / phone.cpu_hz),
                finish_s=planned.finish_s[2],
                incentive=match.incentive,
                uav_cost=match.uav_cost,
                phone_utility=match.phone_utility,
            )

    def _appears_s(self, job: Job) -> float:
        if job.after_task is None:
            return job.release_s
        return max(job.release_s, self._agent.log.tasks_done.get(job.after_task, math.inf))
