"""A phone's side of a hail: it takes a job straight from a UAV if it is idle."""

from uav_scheduler.model.hails import Hail, HailAnswer
from uav_scheduler.model.reports import Handover, StepResult, Telemetry
from uav_scheduler.vehicle.fake_worker import FakeWorker

# By then a UAV that was in range when it chose this phone has flown on.
_STALE_S = 5.0


class Volunteer:
    """Keeps these jobs apart from the scheduler's, with which they share only the processor."""

    def __init__(self, worker: FakeWorker) -> None:
        self._worker = worker
        self._runs: dict[str, dict[Handover, StepResult]] = {}

    def answer(self, hail: Hail, telemetry: Telemetry) -> HailAnswer:
        now_s, taken = telemetry.stamp_s, self._runs.get(hail.uav, {})
        runs = {}
        for handover in hail.handovers:
            if handover.work.cycles is None:
                continue
            if handover in taken:
                runs[handover] = taken[handover]
            elif self._takes(handover, telemetry):
                runs[handover] = self._worker.run_aside(handover)
        self._runs[hail.uav] = runs
        results = tuple(run for run in runs.values() if run.finish_s <= now_s)
        profile = telemetry.profile
        if profile.work_limit_s is not None:
            left_s = max(0.0, profile.work_limit_s - self._worker.busy_s)
            profile = profile.model_copy(update={"work_limit_s": left_s})
        return HailAnswer(
            uav=hail.uav,
            hail=hail.number,
            phone=telemetry.model_copy(update={"profile": profile, "results": results}),
            busy=not self._worker.idle,
            jobs=tuple(handover.job for handover in runs),
        )

    def _takes(self, handover: Handover, telemetry: Telemetry) -> bool:
        fresh = telemetry.stamp_s <= handover.start_s + _STALE_S
        return handover.phone == telemetry.node and fresh and self._worker.idle
