"""The dispatcher's settings. The scheduler node declares each as a ROS parameter."""

from pydantic import Field

from uav_scheduler.model.base import Frozen


class DispatchSettings(Frozen):
    muster_s: float = Field(
        default=3.0,
        ge=0,
        description=(
            "The first plan waits this long for the listed UAVs to report, "
            "and at most 1.25 s after a restart with routes in force."
        ),
    )
    silent_after_s: float = Field(
        default=5.0,
        gt=0,
        description="A node unheard for this long is silent, and gets no new work.",
    )
    grace_s: float = Field(
        default=60.0,
        ge=0,
        description="A silent UAV keeps its tasks this long, if deadlines allow.",
    )
    resend_after_s: float = Field(
        default=2.0,
        gt=0,
        description="A route or assignment that is not echoed is sent again this often.",
    )
    route_timeout_s: float = Field(
        default=15.0, gt=0, description="A UAV that takes no route for this long loses its tasks."
    )
    margin_s: float = Field(
        default=3.0,
        ge=0,
        description="Routes meet deadlines this early, to cover the age of telemetry.",
    )
    margin_battery: float = Field(
        default=0.01,
        ge=0,
        le=0.5,
        description="Routes keep this share of a battery above the reserve.",
    )
    drift_s: float = Field(
        default=3.0, gt=0, description="A UAV this far behind its route's times is replanned."
    )
    drift_battery: float = Field(
        default=0.01,
        gt=0,
        le=1,
        description="A UAV this far below its route's battery is replanned.",
    )
    move_price: float = Field(
        default=0.02, ge=0, description="Batteries that moving a task to another UAV has to save."
    )
    least_gain: float = Field(
        default=0.01,
        ge=0,
        le=1,
        description="The share of energy that a revision must save to be sent.",
    )
    offload_lead_s: float = Field(
        default=0.5,
        ge=0,
        description="A step starts this long after it is assigned, so the order arrives.",
    )
