"""Where exported files go, and what they are called."""

import os
import re
import unicodedata
from collections.abc import Iterable, Sequence
from itertools import count
from pathlib import Path
from typing import NamedTuple

from uav_scheduler.files.doubts import warn
from uav_scheduler.files.output import is_stream, require_other_file, write_files
from uav_scheduler.model.errors import InputError

# Letters may take four bytes each, and most file systems allow 255.
_LONGEST_NAME = 40


class Export(NamedTuple):
    """The contents of a file, its name where the user gives none, and what it holds in words."""

    stem: str
    suffix: str
    data: bytes
    about: str


def file_names(ids: Iterable[str]) -> dict[str, str]:
    """For each id a name that is safe on any system, and distinct even if case is ignored."""
    names, taken = {}, set()
    for id_ in ids:
        plain = re.sub(r"[^\w-]+", "_", unicodedata.normalize("NFKC", id_)).strip("_-")
        plain = plain[:_LONGEST_NAME] or "uav"
        variants = (plain if n == 1 else f"{plain}_{n}" for n in count(1))
        names[id_] = next(name for name in variants if name.casefold() not in taken)
        taken.add(names[id_].casefold())
    return names


def save_exports(
    exports: Sequence[Export], out: str, inputs: Sequence[Path], whole: bool
) -> list[Path]:
    """Write into the folder `out`, or to the file `out` with any further files beside it.

    `whole` says that these are all the plan's files, so others like them are out of date.
    """
    if not out:
        raise InputError("--out is empty; name a file or a folder")
    path, several = Path(out), len(exports) > 1
    try:
        is_folder = out.endswith(("/", os.sep)) or path.is_dir()
        if several and not is_folder and is_stream(path):
            raise InputError(f"{out}: can take only one sortie; choose it with --uav and --sortie")
        if is_folder or (several and not path.suffix):
            folder, prefix, suffix = path, "", exports[0].suffix
            paths = [folder / f"{export.stem}{suffix}" for export in exports]
            folder.mkdir(parents=True, exist_ok=True)
        else:
            folder, prefix, suffix = path.parent, f"{path.stem}-", path.suffix
            paths = [path, *(folder / f"{prefix}{export.stem}{suffix}" for export in exports[1:])]
    except OSError as error:
        raise InputError(
            f"{out}: cannot be used: {error.strerror}; name a file or folder that you may write to"
        ) from None
    for target in paths:
        require_other_file(target, inputs)
    write_files({target: export.data for target, export in zip(paths, exports, strict=True)})
    if whole and exports[0].suffix in (".plan", ".waypoints"):
        _warn_of_leftovers(folder, f"{re.escape(prefix)}.+-[0-9]+{re.escape(suffix)}", paths)
    return paths


def _warn_of_leftovers(folder: Path, pattern: str, written: Sequence[Path]) -> None:
    """A sortie of an earlier plan looks like one of this plan, and somebody might fly it."""
    alike = {path.name for path in folder.glob("*") if re.fullmatch(pattern, path.name)}
    if old := sorted(alike - {path.name for path in written}):
        warn(f"{folder} also holds files that are not of this plan: {', '.join(old)}")
