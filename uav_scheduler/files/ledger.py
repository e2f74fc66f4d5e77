"""The volunteers' ledger as CSV."""

import csv
import io
from collections import defaultdict
from collections.abc import Iterable

from uav_scheduler.dispatch.computing.progress import Earning

_FORMULA_STARTS = ("=", "+", "-", "@")


def ledger_csv(earnings: Iterable[Earning], by_job: bool) -> str:
    """A row for each volunteer's total, or for each job that one ran."""
    text = io.StringIO()
    rows = csv.writer(text)
    in_order = sorted(earnings, key=lambda earning: (earning.phone, earning.finish_s))
    if by_job:
        rows.writerow(("phone", "job", "finish_s", "earned"))
        rows.writerows(
            (_as_text(line.phone), _as_text(line.job), round(line.finish_s, 3), line.incentive)
            for line in in_order
        )
        return text.getvalue()
    incentives = defaultdict(list)
    for line in in_order:
        incentives[line.phone].append(line.incentive)
    rows.writerow(("phone", "jobs", "earned"))
    rows.writerows((_as_text(phone), len(paid), sum(paid)) for phone, paid in incentives.items())
    return text.getvalue()


def _as_text(cell: str) -> str:
    """A spreadsheet would run an id that looks like a formula."""
    return f"'{cell}" if cell.lstrip().startswith(_FORMULA_STARTS) else cell
