"""Triangular fuzzy times."""

from uav_scheduler.solvers.jit import inline
from uav_scheduler.solvers.jobs.kernels.layout import Floats, Times


@inline
def row(table: Floats, index: int) -> Times:
    return table[index, 0], table[index, 1], table[index, 2]


@inline
def set_row(table: Floats, index: int, times: Times) -> None:
    table[index, 0], table[index, 1], table[index, 2] = times


@inline
def expected(times: Times) -> float:
    return (times[0] + 2 * times[1] + times[2]) / 4


@inline
def plus(one: Times, other: Times) -> Times:
    return one[0] + other[0], one[1] + other[1], one[2] + other[2]


@inline
def delayed(times: Times, seconds: float) -> Times:
    return times[0] + seconds, times[1] + seconds, times[2] + seconds


@inline
def outranks(one: Times, other: Times) -> bool:
    """By expected value, then by the likely case, then by spread."""
    if expected(one) != expected(other):
        return expected(one) > expected(other)
    if one[1] != other[1]:
        return one[1] > other[1]
    return one[2] - one[0] > other[2] - other[0]


@inline
def later(one: Times, other: Times, by_rank: bool) -> Times:
    if by_rank:
        return one if outranks(one, other) else other
    return max(one[0], other[0]), max(one[1], other[1]), max(one[2], other[2])
