"""Arithmetic on times that have an earliest, a likely and a latest case."""

from collections.abc import Callable

from uav_scheduler.solvers.jobs.problem import Times

Later = Callable[[Times, Times], Times]


def three_cases(time_s: float | Times) -> Times:
    return time_s if isinstance(time_s, tuple) else (time_s, time_s, time_s)


def plus(a: Times, b: Times) -> Times:
    return a[0] + b[0], a[1] + b[1], a[2] + b[2]


def expected(times: Times) -> float:
    return (times[0] + 2 * times[1] + times[2]) / 4


def rank(times: Times) -> Times:
    return expected(times), times[1], times[2] - times[0]


def later_by_component(a: Times, b: Times) -> Times:
    return max(a[0], b[0]), max(a[1], b[1]), max(a[2], b[2])


def later_by_rank(a: Times, b: Times) -> Times:
    return b if rank(b) > rank(a) else a


# By the setting `maximum`.
LATER: dict[str, Later] = {"component": later_by_component, "rank": later_by_rank}
