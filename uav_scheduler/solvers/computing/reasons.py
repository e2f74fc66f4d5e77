"""Why a job found no place along the routes, in words for the operator."""

from collections.abc import Sequence

from uav_scheduler.model.plan import UnassignedJob
from uav_scheduler.solvers.computing.placing import Obstacle, Placer

# The later a reason stands here, the nearer the node came to taking the step.
_NEARNESS = ("work_limit", "no_link", "battery", "nodes_leaving")


def why_unplaced(placer: Placer, obstacles: Sequence[Obstacle]) -> UnassignedJob:
    """Explains the attempt that came furthest."""
    obstacle = max(obstacles, key=lambda o: (o.need.step, _NEARNESS.index(o.reason)))
    need, node, reason = obstacle
    diary = placer.diaries[node]
    duration_s = diary.node.duration_s(need.job.job.steps[need.step])
    assert duration_s is not None
    takes = f"step {need.step} may take {duration_s[2]:,.2f} s on {node}"
    if reason == "no_link":
        detail = _no_link(placer, obstacle)
    elif reason == "battery":
        most_s = max(diary.spare_s)
        detail = (
            f"{takes}, and no battery from {need.ready_s[0]:,.1f} s on has that to spare; "
            f"the best has {most_s:,.2f} s of computing above the reserve"
        )
    elif reason == "work_limit":
        detail = f"{takes}, which has {max(diary.work_left_s, 0):,.2f} s of working time left"
    else:
        detail = f"{takes}, and would not end before it leaves at {placer.leaves_s(node):,.1f} s"
    return UnassignedJob(job=need.job.job.id, reason=reason, detail=detail)


def with_refusal(entry: UnassignedJob, refusal: UnassignedJob | None) -> UnassignedJob:
    """Add why no phone took the job, which is the part that an operator can often change."""
    if refusal is None:
        return entry
    reason = "late" if entry.reason == "late" else refusal.reason
    return UnassignedJob(job=entry.job, reason=reason, detail=f"{refusal.detail}; {entry.detail}")


def _no_link(placer: Placer, obstacle: Obstacle) -> str:
    need, node, _ = obstacle
    links, holder, ready_s = placer.links, str(need.holder), need.ready_s[2]
    bits = need.job.job.steps[need.step].data_bits
    detail = f"step {need.step} needs {bits:,.0f} bits from {holder} at {ready_s:,.1f} s"
    if (distance_m := links.distance_m(holder, node, ready_s)) is not None:
        detail += f", when {node} is {distance_m:,.0f} m away"
    within = f"within the radio's {links.radio.range_m:,.0f} m"
    if (rate_bps := links.rate_bps(holder, node)) is None:
        return f"{detail}; they are never {within}"
    if links.arrival_s(holder, node, ready_s, bits / rate_bps) is None:
        return f"{detail}; from then on they are never {within} for {bits / rate_bps:,.2f} s"
    return f"{detail}; {holder} leaves at {placer.leaves_s(holder):,.1f} s, before they are across"
