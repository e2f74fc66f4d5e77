"""A receipt is a promise."""

import sqlite3
from contextlib import closing

import pytest

from support.live import EFFORT, REAL_LINKS, mission, task
from uav_scheduler.dispatch.dispatcher import Dispatcher
from uav_scheduler.dispatch.journal import JOURNAL_VERSION, Journal, JournalWriteError
from uav_scheduler.model.errors import InputError
from uav_scheduler.model.work import Task


@pytest.fixture
def path(tmp_path):
    return tmp_path / "journal.db"


def dispatcher_on(journal, **sections):
    return Dispatcher(mission(**sections), journal, 0, REAL_LINKS, EFFORT)


def write_two_tasks(path):
    with closing(Journal(path)) as journal:
        dispatcher = dispatcher_on(journal)
        for id_ in ("kept", "cancelled"):
            dispatcher.submit_task(Task(**task(id_, 100)), 0)
        dispatcher.cancel("cancelled", 0)
        dispatcher.flush()


def execute(path, statement):
    with closing(sqlite3.connect(path)) as db, db:
        db.execute(statement)


def test_a_reopened_file_has_every_task_in_its_state(path):
    write_two_tasks(path)
    with closing(Journal(path)) as journal:
        dispatcher = dispatcher_on(journal)
        assert dispatcher.tasks.open == {"kept": Task(**task("kept", 100))}
        assert dispatcher.submit_task(Task(**task("cancelled", 100)), 1).accepted
        assert not dispatcher.submit_task(Task(**task("kept", 999)), 1).accepted
        assert dispatcher.tasks.status["cancelled"].state == "cancelled"


@pytest.mark.parametrize("used", [False, True])
def test_a_second_scheduler_is_kept_out(path, used):
    if used:
        write_two_tasks(path)
    with closing(Journal(path)), pytest.raises(InputError, match="another scheduler"):
        Journal(path)


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda path: path.write_text("shelter,people\n" * 100), "damaged or no journal"),
        (lambda path: path.write_bytes(path.read_bytes()[:5000]), "damaged or no journal"),
        (lambda path: execute(path, "UPDATE records SET body = '{'"), "damaged or no journal"),
        (lambda path: execute(path, "DELETE FROM records WHERE kind = 'task_status'"), "damaged"),
        (lambda path: execute(path, "PRAGMA application_id = 7"), "other program's database"),
        (lambda path: execute(path, f"PRAGMA user_version = {JOURNAL_VERSION + 1}"), "upgrade"),
    ],
    ids=["text", "cut short", "bad record", "missing record", "foreign", "newer"],
)
def test_an_unusable_file_is_named_and_left_as_it_is(path, spoil, cause):
    write_two_tasks(path)
    spoil(path)
    before = path.read_bytes()
    with pytest.raises(InputError, match=f"journal.db.*{cause}"), closing(Journal(path)) as journal:
        dispatcher_on(journal)
    assert path.read_bytes() == before


def test_a_missing_folder_is_named(tmp_path):
    with pytest.raises(InputError, match="check the folder"):
        Journal(tmp_path / "absent" / "journal.db")


def test_a_journal_is_refused_for_a_mission_with_another_origin(path):
    write_two_tasks(path)
    with closing(Journal(path)) as journal, pytest.raises(InputError, match="another origin"):
        dispatcher_on(journal, origin={"lat": 37, "lon": 137})


def test_a_failed_write_gives_no_receipt_and_loses_nothing(path):
    with closing(Journal(path)) as journal:
        dispatcher = dispatcher_on(journal)
        dispatcher.submit_task(Task(**task("t", 100)), 0)
        journal._db.execute("PRAGMA query_only = ON")
        with pytest.raises(JournalWriteError):
            dispatcher.flush()
        assert dispatcher.flush_without_journal() == []
        journal._db.execute("PRAGMA query_only = OFF")
        status, accepted = dispatcher.flush()
        assert (accepted.id, status.id, status.state) == ("t", "t", "pending")
    with closing(Journal(path)) as journal:
        assert list(dispatcher_on(journal).tasks.open) == ["t"]


def test_while_writes_fail_the_operator_is_told_and_no_backlog_of_states_grows(path):
    with closing(Journal(path)) as journal:
        dispatcher = dispatcher_on(journal)
        journal._db.execute("PRAGMA query_only = ON")
        for _ in range(50):
            dispatcher.submit_task(Task(**task("t", 100)), 0)
        dispatcher.cancel("t", 0)
        dispatcher.refuse("task", "bad", "no position", 0)
        notice, refusal = dispatcher.flush_without_journal()
        assert "no position" in notice.text
        assert (refusal.id, refusal.state) == ("bad", "rejected")
        journal._db.execute("PRAGMA query_only = OFF")
        status, accepted = dispatcher.flush()
        assert (accepted.id, status.id, status.state) == ("t", "t", "cancelled")
