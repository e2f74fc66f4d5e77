"""The peers, and their settings."""

from pathlib import Path

from peers import with_ortools, with_pyvrp, with_vroom

PEERS = (with_pyvrp, with_vroom, with_ortools)
# By peer and family of missions, as `tune_peers.py` chose them.
SETTINGS = Path(__file__).with_name("settings.json")
