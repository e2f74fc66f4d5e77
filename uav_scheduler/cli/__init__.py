"""The `uav-scheduler` command. Each subcommand is a module with `add_to` and `run`."""
