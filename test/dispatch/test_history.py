"""A journal as a record and as a mission to replay, and the stored sample of its format."""

import resource
import shutil
import signal
from contextlib import closing, contextmanager
from pathlib import Path

import pytest

from support.live import EFFORT, REAL_LINKS, task
from uav_scheduler import check, load_mission, load_plan, simulate
from uav_scheduler.cli.main import main
from uav_scheduler.dispatch.dispatcher import Dispatcher
from uav_scheduler.dispatch.journal import Journal, JournalWriteError
from uav_scheduler.model.errors import InputError
from uav_scheduler.model.mission import Mission
from uav_scheduler.model.work import Task

SAMPLE = Path(__file__).parent / "samples" / "format-1.journal"


@pytest.fixture
def sample(tmp_path):
    return Path(shutil.copy(SAMPLE, tmp_path))


def resumed(journal):
    return Dispatcher(journal.read("mission", Mission)[""], journal, 200, REAL_LINKS, EFFORT)


def test_the_stored_sample_resumes_whole(sample):
    with closing(Journal(sample)) as journal:
        dispatcher = resumed(journal)
        dispatcher.tick(201)
        dispatcher.flush()
    states = {id_: status.state for id_, status in dispatcher.tasks.status.items()}
    assert states == {"near": "done", "dropped": "cancelled", "far": "assigned", "late": "assigned"}
    assert {id_: s.state for id_, s in dispatcher.jobs.ledger.status.items()} == {"photo": "done"}
    tracks = dispatcher.fleet.tracks
    assert {id_: t.record.duty for id_, t in tracks.items()} == {
        "hawk": "active",
        "kite": "lost",
        "relay": "active",
    }
    assert sorted(tracks["hawk"].order.tasks) == ["far", "late"]
    assert [zone.id for zone in dispatcher.fleet.airspace.zones] == ["helipad"]
    assert tracks["relay"].record.post.station == dispatcher.stations.cover.stations[0].id
    assert list(dispatcher.stations.demands) == ["tent"]


def test_a_journal_in_use_exports_as_a_record_and_as_a_mission_that_replays(sample, tmp_path):
    record, replay = tmp_path / "record.json", tmp_path / "replay.json"
    with closing(Journal(sample)):
        assert main(["journal", str(sample), "--out", str(record), "--replay", str(replay)]) == 0
    flown, mission = load_plan(record), load_mission(replay)
    assert [route.task_ids for route in flown.routes] == [["near"], [], []]
    assert {event.kind for event in mission.events} == {
        *("link_lost", "uav_lost", "zone_added", "task_cancelled", "scheduler_crash")
    }
    assert next(task.announce_s for task in mission.tasks if task.id == "late") == 60
    again = simulate(mission, iterations=50)
    assert check(mission, again) == []
    assert sorted(again.routes[0].task_ids) == ["far", "late", "near"]
    assert again.routes[1].lost


def test_an_export_never_overwrites_the_journal(sample, capsys):
    assert main(["journal", str(sample), "--replay", str(sample)]) == 2
    assert "overwrite" in capsys.readouterr().err
    assert sample.read_bytes() == SAMPLE.read_bytes()


def test_damage_deep_in_the_file_is_found_at_the_start(sample):
    data = bytearray(sample.read_bytes())
    data[-4096:-4000] = bytes(96)
    sample.write_bytes(data)
    with pytest.raises(InputError, match="damaged"):
        Journal(sample)


@contextmanager
def no_room_beyond(size):
    """The kernel then refuses a write as it does on a full disk."""
    limits, handler = resource.getrlimit(resource.RLIMIT_FSIZE), signal.getsignal(signal.SIGXFSZ)
    signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, limits[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
        signal.signal(signal.SIGXFSZ, handler)


def test_a_full_disk_holds_receipts_back_until_there_is_room(sample):
    with closing(Journal(sample)) as journal:
        dispatcher = resumed(journal)
        dispatcher.flush()
        for number in range(500):
            dispatcher.submit_task(Task(**task(f"new{number}", 100)), 200)
        with no_room_beyond(100_000), pytest.raises(JournalWriteError, match="cannot write"):
            dispatcher.flush()
        assert sum(isinstance(news, Task) for news in dispatcher.flush()) == 500
    with closing(Journal(sample)) as journal:
        assert len(resumed(journal).tasks.open) == 502
