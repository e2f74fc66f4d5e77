"""Finds the launch files, parameters and examples, however the package was installed."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent


def share_path(*parts: str) -> Path:
    """Return the path of a shipped file, such as ``share_path("config", "scheduler.yaml")``."""
    # A checkout keeps them beside the package. pip and colcon put them in the prefix above it,
    # at a depth that differs between platforms.
    candidates = [_PACKAGE.parent, *(up / "share" / _PACKAGE.name for up in _PACKAGE.parents)]
    for folder in candidates:
        if (folder / "package.xml").is_file():
            return folder.joinpath(*parts)
    raise FileNotFoundError(
        f"no share/{_PACKAGE.name} folder above {_PACKAGE}; reinstall with pip or colcon"
    )
