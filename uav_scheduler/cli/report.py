"""`uav-scheduler report`."""

import argparse
from pathlib import Path

from uav_scheduler.cli import options as shared
from uav_scheduler.cli.plan_source import add_plan_source, input_paths, plan_from
from uav_scheduler.files.output import require_other_file, write_file


def add_to(add_parser: shared.AddParser) -> argparse.ArgumentParser:
    about = "write a plan or a finished exercise as one HTML page that works offline"
    parser = add_parser("report", help=about, description=about)
    add_plan_source(parser)
    parser.add_argument("--out", metavar="FILE", type=Path, required=True, help="the HTML file")
    parser.add_argument("--title", metavar="TEXT", help="default: the name of PLAN")
    return parser


def run(options: argparse.Namespace) -> int:
    from uav_scheduler.console.report import report_html

    require_other_file(options.out, input_paths(options))
    page = report_html(plan_from(options), options.title or options.plan.name)
    # A file's name need not be valid text.
    write_file(options.out, page.encode(errors="replace"))
    print(
        f"Wrote {options.out}; open it in any browser.",
        file=shared.stream_for_messages(options.out),
    )
    return 0
