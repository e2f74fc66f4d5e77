"""Tables 1 to 6 of Li (2023) for n of 100 and more, and our measurement of a cell."""

import statistics

from uav_scheduler.sim import generators
from uav_scheduler.solvers.effort import Effort
from uav_scheduler.solvers.routing import RoutingProblem, papers
from uav_scheduler.solvers.routing.papers.li_bounds import li_bounds

TOLERANCE = 0.025
TAUS_S = (30, 50, 70, 90)
REWARD_RULES = ("hrf", "edf-sdf-lqf-hrf")
# By rule and number of tasks, a figure for each of TAUS_S.
PUBLISHED = {
    "edf": {
        100: (0.98894, 0.98999, 0.98904, 0.98138),
        120: (0.98874, 0.98923, 0.98095, 0.91100),
        140: (0.99018, 0.98584, 0.92321, 0.80585),
        160: (0.98890, 0.95761, 0.83408, 0.71618),
        180: (0.98612, 0.89413, 0.75084, 0.64512),
        200: (0.97099, 0.82152, 0.68318, 0.58864),
    },
    "sdf": {
        100: (0.95532, 0.91155, 0.86334, 0.81139),
        120: (0.93995, 0.88432, 0.82392, 0.76838),
        140: (0.92456, 0.85614, 0.79140, 0.72371),
        160: (0.90604, 0.83067, 0.75564, 0.68581),
        180: (0.89036, 0.80217, 0.72295, 0.64858),
        200: (0.87328, 0.77614, 0.69010, 0.61395),
    },
    "lqf": {
        100: (0.91255, 0.86458, 0.81323, 0.76968),
        120: (0.88618, 0.82171, 0.76416, 0.71238),
        140: (0.85169, 0.78143, 0.72001, 0.66233),
        160: (0.81928, 0.74586, 0.67831, 0.61639),
        180: (0.79194, 0.71003, 0.63661, 0.57572),
        200: (0.75945, 0.67618, 0.59904, 0.53799),
    },
    "edf-sdf-lqf": {
        100: (0.98442, 0.96106, 0.91993, 0.87167),
        120: (0.97905, 0.93774, 0.88147, 0.81223),
        140: (0.96626, 0.90575, 0.83333, 0.75970),
        160: (0.95241, 0.87554, 0.79106, 0.71064),
        180: (0.93625, 0.84094, 0.74889, 0.66408),
        200: (0.91596, 0.81025, 0.70996, 0.62270),
    },
    "hrf": {
        100: (0.95395, 0.92390, 0.88792, 0.85624),
        120: (0.93422, 0.89484, 0.85166, 0.81520),
        140: (0.91448, 0.86560, 0.82076, 0.77901),
        160: (0.89281, 0.83922, 0.79080, 0.75529),
        180: (0.87456, 0.81260, 0.76273, 0.74092),
        200: (0.85233, 0.79053, 0.74130, 0.73689),
    },
    "edf-sdf-lqf-hrf": {
        100: (0.98772, 0.96713, 0.93266, 0.89437),
        120: (0.98198, 0.94844, 0.90143, 0.84890),
        140: (0.97118, 0.92401, 0.86701, 0.80946),
        160: (0.95940, 0.90033, 0.83054, 0.77652),
        180: (0.94628, 0.87335, 0.80160, 0.76125),
        200: (0.93124, 0.84747, 0.77305, 0.74723),
    },
}


def measure(tasks, tau_s, samples, rules=tuple(PUBLISHED)):
    """For each rule, the mean of N / N_ub or of R / R_ub. Each cell has seeds of its own."""
    ratios = {rule: [] for rule in rules}
    for sample in range(samples):
        seed = (1000 * tasks + tau_s) * 10_000 + sample
        mission = generators.li(tasks=tasks, tau_s=tau_s, seed=seed)
        problem, bounds = RoutingProblem.of(mission), li_bounds(mission)
        for rule, own in ratios.items():
            result = papers.solve(rule, problem, Effort())
            if rule in REWARD_RULES:
                own.append(result.reward / bounds.reward)
            else:
                own.append((tasks - len(result.unassigned)) / bounds.tasks)
    return {rule: statistics.fmean(own) for rule, own in ratios.items()}
