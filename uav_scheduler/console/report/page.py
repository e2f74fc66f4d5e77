"""Gathers the parts of the report, and fills the templates with them."""

from collections import Counter
from functools import cache

from jinja2 import Environment, PackageLoader, StrictUndefined

from uav_scheduler.console.report.deadlines import job_deadlines, task_deadlines
from uav_scheduler.console.report.fleet import fleet_of
from uav_scheduler.console.report.front import front_of, is_number
from uav_scheduler.console.report.labels import ZOOMS
from uav_scheduler.console.report.maps import maps_of
from uav_scheduler.console.report.timelines import computing_of, flying_of
from uav_scheduler.console.report.unserved import unserved_of
from uav_scheduler.console.report.words import (
    clock,
    clock_range,
    distance,
    figure,
    percent,
    place,
    span,
)
from uav_scheduler.files.landmarks import zones_of
from uav_scheduler.files.outcomes import outcomes_of
from uav_scheduler.files.palette import RED, UAV_COLOURS
from uav_scheduler.model.mission import Mission
from uav_scheduler.model.plan import Plan
from uav_scheduler.model.words import counted


def report_html(plan: Plan, title: str) -> str:
    mission, outcomes, fleet = plan.mission or Mission(), outcomes_of(plan), fleet_of(plan)
    rewards = [(outcome.served, outcome.task.reward) for outcome in outcomes if outcome.task]
    jobs_left = {left.job for left in plan.unassigned_jobs}
    flown = any(r.measured for r in plan.routes) or any(a.measured for a in plan.assignments)
    # A record also has the demands that came in flight.
    demands = {demand.id for demand in mission.demands}.union(
        (left.demand for left in plan.unserved_demands), *(s.demands for s in plan.stations)
    )
    earnings = plan.metrics.get("earnings")
    return (
        _templates()
        .get_template("page.html")
        .render(
            title=title,
            plan=plan,
            mission=mission,
            flown=flown,
            outcomes=outcomes,
            reward=sum(reward for served, reward in rewards if served),
            reward_offered=sum(reward for _, reward in rewards),
            jobs_run=len({step.job for step in plan.assignments} - jobs_left),
            jobs_left=len(jobs_left),
            steps_by_node=Counter(step.node for step in plan.assignments),
            earnings=earnings if isinstance(earnings, dict) else {},
            demands=len(demands),
            zones=zones_of(plan),
            fleet=fleet,
            maps=maps_of(plan, outcomes, fleet),
            unserved=unserved_of(plan, outcomes),
            task_deadlines=task_deadlines(outcomes),
            job_deadlines=job_deadlines(plan, outcomes),
            flying=flying_of(fleet, outcomes),
            computing=computing_of(plan),
            front=front_of(plan),
        )
    )


@cache
def _templates() -> Environment:
    templates = Environment(
        loader=PackageLoader("uav_scheduler.console.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    spellings = (clock, clock_range, counted, distance, figure, percent, place, span)
    templates.filters |= {spell.__name__: spell for spell in spellings}
    templates.globals |= {"zooms": ZOOMS, "colours": UAV_COLOURS, "red": RED}
    templates.tests["finite"] = is_number
    return templates
