"""Why no phone took a job."""

import numpy as np

from uav_scheduler.model.plan import UnassignedJob
from uav_scheduler.solvers.phones.problem import PhoneProblem
from uav_scheduler.solvers.phones.terms import Scene, terms_of


def why_unmatched(problem: PhoneProblem, scene: Scene, index: int) -> UnassignedJob:
    """Name the test that the last of the phones failed."""
    offer, settings, links = problem.offers[index], problem.settings, scene.links
    near = np.arange(links.first[index], links.end[index])
    terms = terms_of(scene, index, near)
    charged = np.flatnonzero(terms.charged)
    fast = charged[terms.on_time[charged]]
    staying = fast[terms.stays[fast]]
    willing = staying[terms.within_limit[staying]]
    if not near.size:
        reason = "no_phone_in_range"
        detail = (
            f"the nearest free phone is {links.nearest_m[index]:,.1f} m from {offer.uav.id}, "
            f"which reaches {settings.range_m:g} m"
        )
    elif not charged.size:
        reason = "phone_battery"
        detail = (
            f"no phone in range has more than {100 * settings.battery_floor:g} % of its battery"
        )
    elif not fast.size:
        reason = "phones_too_slow"
        finish_s = terms.latest_finish_s[charged].min()
        detail = f"the fastest phone in range may take until {finish_s:,.2f} s"
        if offer.due_s is not None:
            detail += f", and the job is due at {offer.due_s:,.2f} s"
    elif not staying.size:
        reason = "phones_leaving"
        detail = (
            "every phone that could do it leaves too soon; the fastest would have to stay until "
            f"{terms.latest_finish_s[fast].min():,.2f} s"
        )
    elif not willing.size:
        reason = "phone_work_limit"
        detail = (
            "every phone that could do it has too little working time left; the fastest would "
            f"need {terms.latest_finish_s[staying].min() - problem.now_s:,.2f} s"
        )
    else:
        reason = "phones_taken"
        detail = f"every phone that could do it ({willing.size}) has another job"
    return UnassignedJob(job=offer.job.id, reason=reason, detail=detail)
