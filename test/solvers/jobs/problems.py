"""Problems for the tests: written by hand, or drawn with every kind of constraint."""

import random

from uav_scheduler.model.work import Job
from uav_scheduler.solvers.jobs import JobProblem, Node, OpenJob


def job(name, *cycles, bits=0, **state):
    steps = [{"cycles": amount, "data_bits": bits} for amount in cycles]
    return OpenJob(Job(id=name, steps=steps), **state)


def drawn_problem(seed, steps, nodes, maximum="component"):
    """A job for each count in `steps`. Limits grow with the load, so that many of them bind."""
    dice = random.Random(seed)
    names, load_s = [f"n{n}" for n in range(nodes)], 6 + 5 * sum(steps) / nodes

    def sometimes(value, chance=0.35, otherwise=None):
        return value if dice.random() < chance else otherwise

    def times(most):
        return sometimes((0, 0, 0), 0.08, tuple(sorted(dice.randint(1, most) for _ in range(3))))

    def step():
        named = {name: times(9) for name in dice.sample(names, dice.randint(1, nodes))}
        size = sometimes({"duration_s": named}, 0.4, {"cycles": times(9)})
        return size | {"data_bits": dice.choice([0, 1, 4])}

    def open_job(number, count):
        done = dice.randint(0, 1)
        return OpenJob(
            Job(id=f"j{number}", steps=[step() for _ in range(done + count)]),
            first_step=done,
            ready_s=sometimes(times(6), otherwise=0),
            due_s=sometimes(dice.uniform(4, 2 * load_s), 0.6),
            pinned=sometimes(dice.choice(names), 0.05),
            barred=frozenset(sometimes([dice.choice(names)], 0.1, [])),
            holder=dice.choice([None, "outside", *names]),
            barred_steps=frozenset(sometimes([(done, dice.choice(names))], 0.2, [])),
        )

    fleet = [
        Node(
            name,
            cpu_hz=sometimes(dice.choice([1, 1.5, 3]), 0.9),
            free_s=sometimes(times(6), otherwise=0),
            leaves_s=sometimes(dice.uniform(4, 2 * load_s)),
            work_s=sometimes(dice.uniform(2, load_s)),
        )
        for name in names
    ]
    pairs = [(one, other) for one in [*names, "outside"] for other in names if one != other]
    rates = {pair: dice.choice([0.5, 1, 3]) for pair in pairs if dice.random() < 0.75}
    jobs = [open_job(number, count) for number, count in enumerate(steps)]
    return JobProblem(dice.choice([0, 2]), jobs, fleet, sometimes(rates, 0.7), maximum=maximum)
