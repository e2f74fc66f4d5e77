"""`uav-scheduler study`."""

import argparse
import sys
from collections.abc import Sequence
from contextlib import closing
from pathlib import Path

from uav_scheduler.cli import options as shared
from uav_scheduler.cli.failure import CommandFailedError
from uav_scheduler.cli.first_run import compile_kernels
from uav_scheduler.cli.study_options import add_study_options, design_from, measure_from
from uav_scheduler.files.output import require_other_file, write_files
from uav_scheduler.model.mission import Mission
from uav_scheduler.study import variation
from uav_scheduler.study.design import Failure, Trial, choice_of
from uav_scheduler.study.measures import on_offer
from uav_scheduler.study.results import Results

_FAILURES_SHOWN = 5


def add_to(add_parser: shared.AddParser) -> argparse.ArgumentParser:
    about = "find how many UAVs a mission needs, and what losing some would cost"
    parser = add_parser("study", help=about, description=about)
    add_study_options(parser)
    return parser


def run(options: argparse.Namespace) -> int:
    mission = shared.mission_from(options)
    design, measure = design_from(options, mission), measure_from(options, mission)
    folder = options.out or Path(f"{options.mission.stem}-study")
    stored, table, plot = (folder / name for name in ("results.jsonl", "table.csv", "plot.png"))
    for path in (stored, table, plot):
        require_other_file(path, shared.input_files(options))
    from uav_scheduler.sim.simulation import DEFAULT_ITERATIONS

    if options.iterations is None:
        options.iterations = DEFAULT_ITERATIONS
    with closing(Results(stored, mission, options.iterations, options.deadline)) as results:
        if variation.scripted_losses(mission):
            _tell("The mission's own losses of UAVs are left out, since the study draws its own.")
        missing = [trial for trial in design if trial not in results.outcomes]
        if len(missing) < len(design):
            _tell(f"{stored} has {len(design) - len(missing):,} of {len(design):,} simulations.")
        failures = _simulate(missing, len(design), mission, results, options) if missing else []
    from uav_scheduler.study.findings import Target, findings_of
    from uav_scheduler.study.plot import plot_png
    from uav_scheduler.study.table import spreadsheet_text, terminal_text

    target = Target(measure, options.target)
    findings = findings_of(design, target, on_offer(mission), results.outcomes)
    roster = list(variation.roster(mission, design.fleets[-1]))
    # Without the byte-order mark, Excel garbles ids that are not ASCII.
    sheet = spreadsheet_text(findings, roster).encode("utf-8-sig")
    write_files({table: sheet, plot: plot_png(findings)})
    print(f"{terminal_text(findings, roster)}\n\nWrote {table} and {plot}.")
    if failures:
        raise CommandFailedError(
            f"{len(failures):,} of {len(design):,} simulations failed. The others are kept, and "
            "the same command tries these again"
            + "".join(f"\n  {each.trial}: {each.error}" for each in failures[:_FAILURES_SHOWN])
        )
    return 0


def _simulate(
    trials: Sequence[Trial],
    total: int,
    mission: Mission,
    results: Results,
    options: argparse.Namespace,
) -> list[Failure]:
    from tqdm import tqdm

    from uav_scheduler.study.cluster import Cluster, ClusterError
    from uav_scheduler.study.cores import Cores, usable_cores
    from uav_scheduler.study.running import run_trials

    results.require_same_build()
    if options.deadline is not None:
        mission = variation.with_deadline(mission, options.deadline)
    workers: Cores | Cluster
    try:
        if options.dask is None:
            # Once, or every process would compile them for itself.
            for solver in {trial.solver for trial in trials}:
                compile_kernels(choice_of(solver), mission)
            workers = Cores(options.processes or usable_cores())
        else:
            workers = Cluster(options.dask, lambda text: tqdm.write(text, sys.stderr))
        with closing(workers):
            bar = tqdm(
                run_trials(trials, mission, options.iterations, workers, results),
                total=total,
                initial=total - len(trials),
                unit="run",
                smoothing=0.05,
                # A log gets a line now and then, and a terminal a moving bar.
                mininterval=0.2 if sys.stderr.isatty() else 30,
                maxinterval=60,
            )
            return [result for result in bar if isinstance(result, Failure)]
    except ClusterError as error:
        raise CommandFailedError(str(error)) from None
    except KeyboardInterrupt:
        _tell(f"Interrupted. What is done is in {results.path}, and the same command resumes.")
        raise


def _tell(text: str) -> None:
    print(text, file=sys.stderr)
