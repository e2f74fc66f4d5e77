"""`uav-scheduler init`."""

import argparse
import shlex
from pathlib import Path

from uav_scheduler.cli import options as shared
from uav_scheduler.files.output import unwritable
from uav_scheduler.model.errors import InputError
from uav_scheduler.resources import share_path

_SCHEMA = "mission.schema.json"
_NAME = "mission.yaml"


def add_to(add_parser: shared.AddParser) -> argparse.ArgumentParser:
    about = "write a commented starter mission"
    parser = add_parser("init", help=about, description=f"{about}; it never overwrites a file")
    parser.add_argument(
        "file", metavar="FILE", type=Path, nargs="?", default=_NAME, help=f"default: {_NAME}"
    )
    return parser


def run(options: argparse.Namespace) -> int:
    path: Path = options.file
    if path.suffix.lower() == ".json":
        raise InputError(f"{path}: JSON cannot hold comments; give a name that ends in .yaml")
    text = share_path("config", "starter.yaml").read_text(encoding="utf-8")
    # The installed copy, which an editor can read offline and an upgrade keeps current.
    text = text.replace(_SCHEMA, share_path("config", _SCHEMA).as_uri(), 1)
    try:
        path = path / _NAME if path.is_dir() else path
        with path.open("x", encoding="utf-8") as file:
            file.write(text)
    except FileExistsError:
        raise InputError(
            f"{path}: exists already, and is left as it is; give another name, "
            "as in `uav-scheduler init second.yaml`"
        ) from None
    except OSError as error:
        raise unwritable(path, error) from None
    print(f"Wrote {path}. Edit it, and then run: uav-scheduler plan {shlex.quote(str(path))}")
    return 0
