"""Files in and out. Input that cannot be used raises `InputError`; doubts are logged."""

from uav_scheduler.files.missions import load_mission
from uav_scheduler.files.plans import load_plan, save_plan

__all__ = ["load_mission", "load_plan", "save_plan"]
