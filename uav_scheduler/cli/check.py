"""`uav-scheduler check`."""

import argparse

from uav_scheduler.cli import options as shared
from uav_scheduler.cli.plan_source import add_plan, read_plan
from uav_scheduler.model.check import check
from uav_scheduler.model.words import counted


def add_to(add_parser: shared.AddParser) -> argparse.ArgumentParser:
    about = "recompute a plan from scratch, and name each rule that it breaks"
    parser = add_parser("check", help=about, description=about)
    shared.add_mission(parser)
    add_plan(parser)
    shared.add_task_file_options(parser)
    return parser


def run(options: argparse.Namespace) -> int:
    mission, plan = shared.mission_from(options), read_plan(options.plan)
    violations = check(mission, plan)
    for violation in violations:
        print(violation)
    if plan.mission and len(plan.mission.no_fly) > len(mission.no_fly):
        print("The plan was made with more zones than these; give the same --no-fly options here.")
    if not violations:
        print("The plan breaks no rule.")
        return 0
    print(f"The plan breaks {counted(len(violations), 'rule')}.")
    if plan.mission and len(plan.mission.tasks) > len(mission.tasks):
        print("It was made with more tasks than these; give the same --tasks options here.")
    return 1
