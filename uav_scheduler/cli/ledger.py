"""`uav-scheduler ledger`."""

import argparse

from uav_scheduler.cli import options as shared


def add_to(add_parser: shared.AddParser) -> argparse.ArgumentParser:
    about = "print what each volunteer has earned, as CSV"
    parser = add_parser("ledger", help=about, description=about)
    shared.add_journal(parser)
    parser.add_argument("--by-job", action="store_true", help="a row for each job, not each phone")
    return parser


def run(options: argparse.Namespace) -> int:
    from uav_scheduler.dispatch.computing.progress import Earning
    from uav_scheduler.files.journals import copy_of
    from uav_scheduler.files.ledger import ledger_csv

    with copy_of(options.journal) as journal:
        earnings = journal.read("earning", Earning).values()
    print(ledger_csv(earnings, options.by_job), end="")
    return 0
