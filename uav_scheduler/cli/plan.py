"""`uav-scheduler plan`."""

import argparse

from uav_scheduler.cli import options as shared
from uav_scheduler.cli.failure import CommandFailedError
from uav_scheduler.cli.first_run import compile_kernels
from uav_scheduler.model.check import check
from uav_scheduler.solvers.choice import Choice


def add_to(add_parser: shared.AddParser) -> argparse.ArgumentParser:
    about = "make one plan for a mission, with all its work known at the start"
    parser = add_parser("plan", help=about, description=about)
    shared.add_mission(parser)
    shared.add_solving_options(parser)
    return parser


def run(options: argparse.Namespace) -> int:
    choice, mission = Choice.of(options.solver), shared.mission_from(options)
    shared.require_usable_out(options)
    compile_kernels(choice, mission)
    from uav_scheduler.solvers.planner import plan_mission

    plan = plan_mission(mission, shared.effort_from(options), choice)
    if violations := check(mission, plan):
        raise CommandFailedError(
            f"the plan failed its own check, so it is withheld: {violations[0]} "
            "This is a bug; please report it with the mission file."
        )
    shared.deliver(plan, options, flown=False)
    return 0
