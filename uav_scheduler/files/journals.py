"""The record of a mission, read from a scheduler's journal."""

import os
import shutil
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from uav_scheduler.dispatch.journal import Journal
from uav_scheduler.model.errors import InputError
from uav_scheduler.model.mission import Mission
from uav_scheduler.model.plan import Plan

_SQLITE_MARK = b"SQLite format 3\0"
_COPY_ATTEMPTS = 5


def is_database(path: Path) -> bool:
    # A pipe cannot be read twice, and a journal is never one.
    with suppress(OSError):
        if path.is_file():
            with path.open("rb") as file:
                return file.read(len(_SQLITE_MARK)) == _SQLITE_MARK
    return False


def load_record(path: Path) -> Plan:
    """Its copy of the mission holds all the work that came, and the mishaps that were noticed."""
    # These load the solvers, which a plan file does not need.
    from uav_scheduler.dispatch.history import with_mishaps
    from uav_scheduler.dispatch.record import record_of

    with copy_of(path) as journal:
        site = journal.read("mission", Mission).get("")
        if site is None:
            raise InputError(f"{path}: no scheduler has run with this journal; check the path")
        record = record_of(journal, site)
        assert record.mission is not None
        return record.model_copy(update={"mission": with_mishaps(journal, record.mission)})


@contextmanager
def copy_of(path: Path) -> Iterator[Journal]:
    """Opening the journal itself would lock it and write to it."""
    # Unlike `Path.is_file`, this does not raise for a name that is too long.
    if not os.path.isfile(path) or not path.stat().st_size:  # noqa: PTH113
        raise InputError(f"{path}: there is no journal here; check the path")
    with TemporaryDirectory() as folder:
        copy = Path(folder, "journal")
        try:
            _copy(path, copy)
            with closing(Journal(copy)) as journal:
                yield journal
        except OSError as error:
            raise InputError(f"{path}: cannot be copied: {error.strerror}; check it") from None
        except InputError as error:
            raise InputError(str(error).replace(str(copy), str(path))) from None


def _copy(path: Path, copy: Path) -> None:
    """After a crash, or while the scheduler runs, the newest records are in a file beside it."""
    log, log_copy = (Path(f"{file.resolve()}-wal") for file in (path, copy))
    for _ in range(_COPY_ATTEMPTS):
        changed_ns = path.stat().st_mtime_ns
        shutil.copyfile(path, copy)
        log_copy.unlink(missing_ok=True)
        with suppress(FileNotFoundError):
            shutil.copyfile(log, log_copy)
        if path.stat().st_mtime_ns == changed_ns:
            return
    raise InputError(f"{path}: keeps changing; try again, or stop the scheduler first")
