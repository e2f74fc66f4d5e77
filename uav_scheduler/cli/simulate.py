"""`uav-scheduler simulate`."""

import argparse

from uav_scheduler.cli import options as shared
from uav_scheduler.cli.first_run import compile_kernels
from uav_scheduler.model.orders import Outgoing
from uav_scheduler.sim.progress import Progress
from uav_scheduler.solvers.choice import Choice


def add_to(add_parser: shared.AddParser) -> argparse.ArgumentParser:
    about = "fly a mission with a fake fleet on a virtual clock, without ROS"
    parser = add_parser("simulate", help=about, description=about)
    shared.add_mission(parser)
    parser.add_argument("--verbose", action="store_true", help="print what happens as it happens")
    shared.add_solving_options(parser)
    return parser


def run(options: argparse.Namespace) -> int:
    choice, mission = Choice.of(options.solver), shared.mission_from(options)
    shared.require_usable_out(options)
    compile_kernels(choice, mission)
    from uav_scheduler.sim.simulation import Simulation

    progress = Progress()

    def watch(message: Outgoing) -> None:
        if options.verbose and (line := progress.line(message)):
            print(line)

    flown = Simulation(mission, shared.effort_from(options), watch=watch, choice=choice).run()
    shared.deliver(flown, options, flown=True)
    return 0
