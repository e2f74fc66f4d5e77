import importlib
import subprocess
import sys
from pathlib import Path

import pytest

from support.shared_data import REPOSITORY

pytest.importorskip("rclpy")


@pytest.mark.parametrize("kind", ["msg", "srv"])
def test_every_interface_is_generated(kind):
    generated = importlib.import_module(f"uav_scheduler.{kind}")
    names = {path.stem for path in (REPOSITORY / kind).glob(f"*.{kind}")}

    assert names
    assert names <= set(dir(generated)), "run make to regenerate the messages"


def test_messages_cross_between_processes(tmp_path):
    exchange = Path(__file__).with_name("exchange.py")
    subprocess.run([sys.executable, exchange], cwd=tmp_path, check=True)
