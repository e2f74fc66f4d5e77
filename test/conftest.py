"""Settings and fixtures for the whole suite."""

import os
import signal
from pathlib import Path

import pytest
from hypothesis import settings

from support.shared_data import shared_data_folder
from uav_scheduler.ros.network import dds_settings

# Set on import, so that every node and child process of a test stays off the network.
os.environ.update(dds_settings(os.environ))
# A shell's background job ignores Ctrl-C, and so would the commands that tests interrupt.
signal.signal(signal.SIGINT, signal.default_int_handler)

# No deadline: the first example may have to compile a kernel.
settings.register_profile("repeatable", derandomize=True, deadline=None)
settings.load_profile("repeatable")


@pytest.fixture(scope="session")
def shared_data() -> Path:
    """The folder of public data sets; skips the test where there is none."""
    return shared_data_folder()
