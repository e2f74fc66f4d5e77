"""The answer to "how many drones do we need?", and what it rests on."""

from collections.abc import Iterator, Sequence

from uav_scheduler.model.words import counted
from uav_scheduler.study.findings import Row, Target

_REASONS_SHOWN = 3


def smallest_fleet(curve: Sequence[Row], target: Target) -> Row | None:
    return next((row for row in curve if surely_reaches(row, target)), None)


def surely_reaches(row: Row, target: Target) -> bool:
    """The runs that failed may have been the bad ones, so a row with any proves nothing."""
    share = row.shares[target.measure]
    return bool(share and share.interval and not row.failed and target.is_met_by(share.interval[0]))


def verdict(curve: Sequence[Row], target: Target) -> str:
    enough = smallest_fleet(curve, target)
    below = [row for row in curve if enough is None or row.uavs < enough.uavs]
    open_ = [row for row in below if _may_reach(row, target)]
    if enough:
        parts = [*_enough(enough, curve, below, target)]
    else:
        parts = ["not settled"] if open_ else [_none_enough(curve, target)]
    if open_:
        remedy = "some simulations failed" if any(r.failed for r in open_) else "add seeds to tell"
        parts.append(f"{_sizes(open_)} may do ({remedy})")
    return "; ".join(parts)


def _may_reach(row: Row, target: Target) -> bool:
    share = row.shares[target.measure]
    if row.failed or share is None or share.interval is None:
        return True
    return target.is_met_by(share.interval[1])


def _enough(row: Row, curve: Sequence[Row], below: Sequence[Row], target: Target) -> Iterator[str]:
    yield f"{counted(row.uavs, 'UAV')}, on target in {row.on_target} of {row.runs} runs"
    least, most = below[-1].uavs + 1 if below else 1, row.uavs - 1
    if least <= most:
        yield f"{most} was not tried" if least == most else f"{least} to {most} were not tried"
    if worse := [r for r in curve if r.uavs > row.uavs and not surely_reaches(r, target)]:
        yield f"yet {_sizes(worse)} may fall short"


def _none_enough(curve: Sequence[Row], target: Target) -> str:
    means = [(share.mean, row) for row in curve if (share := row.shares[target.measure])]
    mean, best = max(means, key=lambda pair: pair[0])
    text = f"none of those tried; the best is {mean:.1%}, with {counted(best.uavs, 'UAV')}"
    if target.measure == "jobs" or not best.left_out:
        return text
    reasons = best.left_out.most_common(_REASONS_SHOWN)
    each = ", ".join(f"{round(count / best.runs, 2):g} {reason}" for reason, count in reasons)
    return f"{text} (tasks left out per run: {each})"


def _sizes(rows: Sequence[Row]) -> str:
    *others, last = (str(row.uavs) for row in rows)
    return f"{', '.join(others)} or {last}" if others else last
