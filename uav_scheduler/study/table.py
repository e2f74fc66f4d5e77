"""A study's findings for the terminal and for a spreadsheet."""

from collections.abc import Iterator, Sequence

from uav_scheduler.files.spreadsheet import Cell, csv_text
from uav_scheduler.sim.progress import clock_text
from uav_scheduler.study.findings import CONFIDENCE, Estimate, Findings, Row
from uav_scheduler.study.verdict import smallest_fleet, verdict

_NAMES_SHOWN = 20


def terminal_text(findings: Findings, roster: Sequence[str]) -> str:
    """`roster` has the ids of the largest fleet, in the order in which they join it."""
    names = ", ".join(roster[:_NAMES_SHOWN]) + (", ..." if len(roster) > _NAMES_SHOWN else "")
    lines = [
        f"A fleet of N is the first N of: {names}",
        f"Means over the seeds, with {CONFIDENCE:.0%} confidence intervals.",
        f"Differences are in points {findings.target.of_what}.",
    ]
    curves = findings.curves()
    for curve in curves:
        lines += ["", f"{_title(curve[0], findings)}:", *_table(curve, findings)]
    lines += ["", f"The smallest fleet that averages {findings.target} or more:"]
    lines += [f"  {_title(c[0], findings)}: {verdict(c, findings.target)}." for c in curves]
    if (seeds := findings.design.seeds) > 1:
        # Seeds that all went well give an interval of no width, which looks like certainty.
        rare = 1 - (1 - CONFIDENCE) ** (1 / seeds)
        lines.append(f"{seeds:,} seeds can miss bad luck whose chance is below {rare:.1%}.")
    return "\n".join(lines)


def spreadsheet_text(findings: Findings, roster: Sequence[str]) -> str:
    target, records = findings.target, []
    for curve in findings.curves():
        enough = smallest_fleet(curve, target)
        for row in curve:
            record: dict[str, Cell] = {
                "solver": row.solver,
                "lose": row.losses.count,
                "failure_rate": row.losses.per_hour,
                "uavs": row.uavs,
                "runs": row.runs,
                "failed": row.failed,
                "measure": target.measure,
                "target": target.share,
                "runs_on_target": row.on_target,
                "smallest_enough": int(row is enough),
            }
            for name, figure in _estimates(row):
                low, high = figure.interval if figure and figure.interval else (None, None)
                mean = figure.mean if figure else None
                values = {name: mean, f"{name}_low": low, f"{name}_high": high}
                record |= {
                    key: None if value is None else round(float(value), 6)
                    for key, value in values.items()
                }
            records.append(record | {"fleet": ", ".join(roster[: row.uavs])})
    return csv_text(list(records[0]), (list(record.values()) for record in records))


def _estimates(row: Row) -> Iterator[tuple[str, Estimate | None]]:
    yield from row.shares.items()
    yield from (("last_task_s", row.last_task_s), ("flown_s", row.flown_s), ("lost", row.lost))
    yield "over_smaller_fleet", row.over_smaller_fleet
    yield "over_no_losses", row.over_no_losses
    yield "over_first_solver", row.over_first_solver


def _title(row: Row, findings: Findings) -> str:
    several = len(findings.design.solvers) > 1
    return f"{row.solver}, {row.losses}" if several else str(row.losses).capitalize()


def _table(curve: Sequence[Row], findings: Findings) -> Iterator[str]:
    measure, first = findings.target.measure, findings.design.solvers[0]
    columns = {
        "UAVs": [str(row.uavs) for row in curve],
        f"{measure} %": [_percent(row.shares[measure], "") for row in curve],
        "on target": [f"{row.on_target}/{row.runs}" for row in curve],
        "failed": [str(row.failed or "") for row in curve],
        "last task": [_clock(row.last_task_s) for row in curve],
        "lost": [f"{row.lost.mean:.1f}" if row.lost else "" for row in curve],
        "vs row above": [_percent(row.over_smaller_fleet, "+") for row in curve],
        "vs no losses": [_percent(row.over_no_losses, "+") for row in curve],
        f"vs {first}": [_percent(row.over_first_solver, "+") for row in curve],
    }
    shown = [(heading, *cells) for heading, cells in columns.items() if any(cells)]
    widths = [max(map(len, column)) for column in shown]
    for line in zip(*shown, strict=True):
        yield "  ".join(("", *map(str.rjust, line, widths))).rstrip()


def _clock(time_s: Estimate | None) -> str:
    return clock_text(time_s.mean) if time_s and time_s.mean else ""


def _percent(figure: Estimate | None, sign: str) -> str:
    if figure is None:
        return ""
    mean, *ends = (f"{100 * value:{sign}z.1f}" for value in (figure.mean, *(figure.interval or ())))
    return f"{mean} ({ends[0]:>5}, {ends[1]:>5})" if ends else mean
