"""Writes files so that a reader sees the old one or the new one, never a part."""

import errno
import os
import secrets
import shutil
import tempfile
from collections.abc import Iterable, Mapping
from pathlib import Path

from uav_scheduler.model.errors import InputError


def write_file(path: Path, data: bytes) -> None:
    write_files({path: data})


def write_files(files: Mapping[Path, bytes]) -> None:
    """No file is replaced before all have been written, so a full disk leaves the old set."""
    drafts: dict[Path, Path] = {}
    try:
        for path, data in files.items():
            if is_stream(path):
                # Appending, so as not to wipe a file to which the shell has redirected the stream.
                with path.open("ab") as stream:
                    stream.write(data)
            else:
                drafts[path] = _target(path).with_name(f".{secrets.token_hex(6)}.tmp")
                _write_draft(drafts[path], data, path)
        for path, draft in drafts.items():
            draft.replace(_target(path))
    except BrokenPipeError:
        raise
    except OSError as error:
        raise unwritable(path, error) from None
    finally:
        for draft in filter(os.path.lexists, drafts.values()):
            draft.unlink()


def require_writable(path: Path) -> None:
    """To find out before a long run, whose result would otherwise be lost."""
    try:
        if path.is_dir():
            raise IsADirectoryError(errno.EISDIR, os.strerror(errno.EISDIR))
        if not is_stream(path):
            tempfile.TemporaryFile(dir=_target(path).parent).close()
    except OSError as error:
        raise unwritable(path, error) from None


def unwritable(path: Path, error: OSError) -> InputError:
    return InputError(
        f"{path}: cannot be written: {error.strerror}; "
        "name a file in a folder that exists and that you may write to"
    )


def is_stream(path: Path) -> bool:
    is_descriptor = str(path).startswith(("/dev/std", "/dev/fd/", "/proc/self/fd/"))
    return is_descriptor or (path.exists() and not path.is_file())


def require_other_file(out: Path, inputs: Iterable[Path]) -> None:
    # Unlike `Path.is_file`, this does not raise for a name that is too long.
    if os.path.isfile(out) and any(p.exists() and out.samefile(p) for p in inputs):  # noqa: PTH113
        raise InputError(f"{out}: would overwrite an input file; choose another name")


def _target(path: Path) -> Path:
    """A link stays a link, and the file behind it is replaced."""
    return Path(os.path.realpath(path))


def _write_draft(draft: Path, data: bytes, path: Path) -> None:
    with draft.open("xb") as file:
        file.write(data)
        file.flush()
        os.fsync(file.fileno())
    if path.exists():
        shutil.copymode(path, draft)
