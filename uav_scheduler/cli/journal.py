"""`uav-scheduler journal`."""

import argparse
from pathlib import Path

from uav_scheduler.cli import options as shared
from uav_scheduler.cli.summary import summary
from uav_scheduler.files.journals import load_record
from uav_scheduler.files.output import require_other_file, write_files
from uav_scheduler.model.errors import InputError


def add_to(add_parser: shared.AddParser) -> argparse.ArgumentParser:
    about = "sum up a scheduler's journal, and export it as a record or as a mission to replay"
    parser = add_parser("journal", help=about, description=about)
    shared.add_journal(parser)
    parser.add_argument("--out", metavar="FILE", type=Path, help="write what was flown, as a plan")
    parser.add_argument(
        "--replay", metavar="FILE", type=Path, help="write a mission for `simulate`, as JSON"
    )
    return parser


def run(options: argparse.Namespace) -> int:
    if options.out is not None and options.out == options.replay:
        raise InputError(f"{options.out}: is both --out and --replay; give each a file of its own")
    record = load_record(options.journal)
    assert record.mission is not None
    files = {}
    if options.out is not None:
        files[options.out] = record.to_json().encode()
    if options.replay is not None:
        text = record.mission.model_dump_json(exclude_none=True, indent=1) + "\n"
        files[options.replay] = text.encode()
    for path in files:
        require_other_file(path, [options.journal])
    write_files(files)
    print(summary(record, flown=True), file=shared.stream_for_messages(*files))
    return 0
