"""`uav-scheduler ledger`."""

import argparse
from contextlib import closing
from pathlib import Path

from uav_scheduler.cli import options as shared
from uav_scheduler.model.errors import InputError


def add_to(add_parser: shared.AddParser) -> argparse.ArgumentParser:
    about = "print what each volunteer has earned, as CSV"
    parser = add_parser("ledger", help=about, description=about)
    parser.add_argument(
        "journal", metavar="JOURNAL", type=Path, help="the journal of a scheduler that has stopped"
    )
    parser.add_argument("--by-job", action="store_true", help="a row for each job, not each phone")
    return parser


def run(options: argparse.Namespace) -> int:
    from uav_scheduler.dispatch.computing.progress import Earning
    from uav_scheduler.dispatch.journal import Journal
    from uav_scheduler.files.ledger import ledger_csv

    # Opening a journal would begin one.
    if not options.journal.is_file() or not options.journal.stat().st_size:
        raise InputError(f"{options.journal}: there is no journal here; check the path")
    with closing(Journal(options.journal)) as journal:
        earnings = journal.read("earning", Earning).values()
    print(ledger_csv(earnings, options.by_job), end="")
    return 0
