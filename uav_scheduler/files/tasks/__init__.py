"""Files of tasks. Each format is read as a table, and one path leads from a table to tasks."""

from uav_scheduler.files.tasks.load import load_tasks

__all__ = ["load_tasks"]
