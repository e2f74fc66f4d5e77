"""All the nodes that compute: who is there, and who can be given a step."""

from uav_scheduler.dispatch.computing.workers import Worker, WorkerRecord
from uav_scheduler.dispatch.outbox import Outbox
from uav_scheduler.dispatch.settings import DispatchSettings
from uav_scheduler.model.fleet import Device
from uav_scheduler.model.mission import Mission
from uav_scheduler.model.reports import Telemetry


class Crew:
    def __init__(self, mission: Mission, outbox: Outbox, settings: DispatchSettings) -> None:
        self._outbox, self._settings = outbox, settings
        self.workers = {
            id_: Worker(id_, record, outbox, settings)
            for id_, record in outbox.journal.read("worker", WorkerRecord).items()
        }
        self.devices = {device.id for device in mission.devices}
        self._listed_devices = frozenset(self.devices)
        self._listed_uavs = {uav.id: uav for uav in mission.uavs}

    @property
    def mustered(self) -> bool:
        """Whether every device in the mission file has reported to this run of the scheduler."""
        return all(
            id_ in self.workers and self.workers[id_].profile for id_ in self._listed_devices
        )

    def runners(self) -> dict[str, Worker]:
        """The node of each job that has a step running."""
        return {worker.running.job: worker for worker in self.workers.values() if worker.running}

    def handed_over(self) -> dict[str, str]:
        """The phone of each job that a UAV in contact has offloaded by itself."""
        return {
            handover.job: handover.phone
            for worker in self.workers.values()
            if worker.handovers and worker.available
            for handover in worker.handovers
        }

    def may_have_offloaded(self, job: str) -> bool:
        """Whether a UAV that is out of contact had the job as its own."""
        return any(
            own.id == job
            for worker in self.workers.values()
            if worker.contact.silent and not worker.lost
            for own in worker.record.own_jobs
        )

    def worker(self, id_: str) -> Worker:
        if id_ not in self.workers:
            self.workers[id_] = Worker(id_, WorkerRecord(), self._outbox, self._settings)
        return self.workers[id_]

    def usable(self) -> list[Worker]:
        return [worker for _, worker in sorted(self.workers.items()) if self._is_usable(worker)]

    def is_there(self, id_: str) -> bool:
        """Whether the data that the node holds can be had."""
        if (worker := self.workers.get(id_)) is None:
            return False
        # Just after a restart no node has had time to report.
        unheard_s = self._outbox.now_s - worker.contact.heard_s
        patient = worker.profile is None and unheard_s <= self._settings.silent_after_s
        return (patient and not worker.lost) or self._is_usable(worker)

    def hear(self, telemetry: Telemetry) -> Worker | None:
        """The node that reports, unless a newer report from it has already come."""
        worker = self.worker(telemetry.node)
        stamp_s = min(telemetry.stamp_s, self._outbox.now_s)
        if worker.contact.is_stale(stamp_s):
            return None
        if isinstance(telemetry.profile, Device):
            self.devices.add(telemetry.node)
        profile = self._listed_uavs.get(worker.id, telemetry.profile)
        if profile.cpu_hz is not None and telemetry.profile.cpu_hz is None:
            profile = profile.model_copy(update={"cpu_hz": None})  # Nothing aboard runs steps.
        worker.hear(telemetry, profile, stamp_s)
        return worker

    def tick(self) -> None:
        now_s = self._outbox.now_s
        for worker in self.workers.values():
            if worker.contact.falls_silent(now_s) and worker.id in self.devices:
                self._outbox.tell(f"{worker.id} has left")
            if worker.contact.needs_resend(now_s):
                worker.send()

    def _is_usable(self, worker: Worker) -> bool:
        return worker.available and not worker.contact.ignores_orders(self._outbox.now_s)
