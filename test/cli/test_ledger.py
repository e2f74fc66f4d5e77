import csv
import io
from contextlib import closing

import pytest

from uav_scheduler.cli.main import main
from uav_scheduler.dispatch.computing.progress import Earning
from uav_scheduler.dispatch.journal import Journal


@pytest.fixture
def journal(tmp_path):
    with closing(Journal(tmp_path / "journal")) as written:
        for phone, job, incentive in (("b", "=1+1", 2), ("a", "one, two", 1), ("b", "x", 0.5)):
            costs = {"uav_cost": 0, "phone_utility": 0}
            line = Earning(phone=phone, job=job, finish_s=incentive, incentive=incentive, **costs)
            written.put("earning", f"{phone}/{job}", line)
        written.commit()
    return str(tmp_path / "journal")


def rows(capsys):
    return list(csv.reader(io.StringIO(capsys.readouterr().out)))


def test_totals(journal, capsys):
    assert main(["ledger", journal]) == 0
    assert rows(capsys) == [["phone", "jobs", "earned"], ["a", "1", "1.0"], ["b", "2", "2.5"]]


def test_ids_stay_text_in_a_spreadsheet(journal, capsys):
    assert main(["ledger", journal, "--by-job"]) == 0
    assert [row[1] for row in rows(capsys)] == ["job", "one, two", "x", "'=1+1"]


def test_a_missing_journal_is_not_created(tmp_path, capsys):
    assert main(["ledger", str(tmp_path / "typo")]) == 2
    assert "no journal here" in capsys.readouterr().err
    assert not (tmp_path / "typo").exists()
