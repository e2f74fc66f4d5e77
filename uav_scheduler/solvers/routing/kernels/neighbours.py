"""Each task's nearest tasks, found when first needed and in memory linear in the tasks."""

import numpy as np

from uav_scheduler.solvers.jit import inline, step
from uav_scheduler.solvers.routing.kernels.layout import NONE, Search


@inline
def _squared_m(search: Search, rank: int, other: int) -> float:
    xy = search.swept_xy
    return float((xy[rank, 0] - xy[other, 0]) ** 2 + (xy[rank, 1] - xy[other, 1]) ** 2)


@step
def find_neighbours(search: Search, task: int) -> None:
    """Fill the task's row by sweeping outwards, until that alone is beyond the farthest kept."""
    if search.neighbours[task, 0] != NONE:
        return
    row, rank, along = search.neighbours[task], search.rank[task], search.swept_xy[:, 0]
    row[0], found, farthest = rank, 1, np.inf
    low, high = rank - 1, rank + 1
    while low >= 0 or high < len(along):
        downwards = high == len(along) or (
            low >= 0 and along[rank] - along[low] < along[high] - along[rank]
        )
        other = low if downwards else high
        low, high = (low - 1, high) if downwards else (low, high + 1)
        if (along[other] - along[rank]) ** 2 >= farthest:
            break
        squared_m = _squared_m(search, rank, other)
        if squared_m >= farthest:
            continue
        found = min(found + 1, len(row))
        place = found - 1
        while place > 1 and _squared_m(search, rank, row[place - 1]) > squared_m:
            row[place] = row[place - 1]
            place -= 1
        row[place] = other
        if found == len(row):
            farthest = _squared_m(search, rank, row[found - 1])
    for place in range(len(row)):
        row[place] = search.swept[row[place]]
