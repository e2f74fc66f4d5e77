"""Against MAVSDK's vehicle-side servers, an implementation that we did not write, on loopback."""

import math
import time
from contextlib import closing

import pytest

pytest.importorskip("pymavlink")
pytest.importorskip("mavsdk")

from mavsdk import ComponentType, Configuration, Mavsdk
from mavsdk.plugins import action_server, mission_raw_server, telemetry_server

import uav_scheduler
from support.autopilot_thread import free_port, running
from support.live import task
from support.mavlink_field import mission
from uav_scheduler.cli.main import main
from uav_scheduler.files import save_plan
from uav_scheduler.model.orders import GoAhead, RouteOrder
from uav_scheduler.vehicle.agent import Agent
from uav_scheduler.vehicle.heights import with_layers
from uav_scheduler.vehicle.mavlink.bridge import Bridge, MavlinkSettings

FLOWN = with_layers(mission([task("t", 123.456, 78.901, payload_kg=1, service_s=5)]))


class Vehicle:
    """It has no flight dynamics, so the test says where it is."""

    def __init__(self, sdk):
        port, component = free_port(), sdk.server_component()
        self.url = f"udpin:127.0.0.1:{port}"
        self.missions = mission_raw_server.MissionRawServer(component)
        self.actions = action_server.ActionServer(component)
        self.telemetry = telemetry_server.TelemetryServer(component)
        self.uploads, self.armings, self.modes = [], [], []
        self.place = (37.0, 140.0, 500.0)
        self.missions.subscribe_incoming_mission(lambda _, plan, __: self.uploads.append(plan))
        self.actions.subscribe_arm_disarm(lambda _, order, __: self.armings.append(order))
        self.actions.subscribe_flight_mode_change(lambda _, mode, __: self.modes.append(mode))
        self.actions.set_armable(True, False)
        self.actions.set_allowable_flight_modes(action_server.AllowableFlightModes(*[True] * 7))
        sdk.add_any_connection(f"udpout://127.0.0.1:{port}")

    @property
    def items(self):
        return self.uploads[-1].mission_items

    def report(self):
        server, above_m = telemetry_server, self.place[2] - 500
        position = server.Position(*self.place, above_m)
        self.telemetry.publish_position(position, server.VelocityNed(), server.Heading(0))
        state = server.LandedState.IN_AIR if above_m else server.LandedState.ON_GROUND
        self.telemetry.publish_extended_sys_state(server.VtolState.UNDEFINED, state)
        self.telemetry.publish_battery(server.Battery(16.0, 0.75))


@pytest.fixture
def vehicle():
    with Mavsdk(Configuration.create_with_component_type(ComponentType.AUTOPILOT)) as sdk:
        yield Vehicle(sdk)


@pytest.fixture(scope="module")
def plan():
    return uav_scheduler.plan(FLOWN, iterations=10)


def test_upload_loads_a_sortie_to_within_2_cm_and_never_arms(vehicle, plan, tmp_path, caplog):
    save_plan(plan, tmp_path / "plan.json")
    with running(lambda _: vehicle.report(), tick_s=0.1):
        status = main(
            ["upload", str(tmp_path / "plan.json"), "--uav", "a", "--connect", vehicle.url]
        )
    assert status == 0
    assert [item.command for item in vehicle.items] == [22, 178, 16, 16, 211, 16, 16, 16, 21]
    service = vehicle.items[3]
    there = FLOWN.origin.to_local(service.x / 1e7, service.y / 1e7)
    assert math.dist(there, (123.456, 78.901)) < 0.02
    assert (service.z, service.param1) == (520, 5)
    assert (vehicle.armings, vehicle.modes, caplog.text) == ([], [], "")


def test_the_agent_loads_launches_on_a_go_ahead_follows_and_yields(vehicle, plan):
    began_s, reports = time.monotonic(), []
    with closing(Bridge(FLOWN, {"a": MavlinkSettings(url=vehicle.url)})) as bridge:
        agent = Agent(FLOWN.uavs[0], bridge.backends["a"], boot=1)

        def until(condition):
            give_up_s = time.monotonic() + 45
            while not condition():
                assert time.monotonic() < give_up_s, reports[-3:]
                time.sleep(0.02)
                vehicle.report()
                bridge.poll(time.monotonic())
                agent.advance(time.monotonic() - began_s)
                reports.extend(report.detail for report in agent.alarms.due(time.monotonic()))

        bases = {base.id: base for base in FLOWN.bases}
        agent.receive(RouteOrder(1, plan.routes[0], {"t": FLOWN.tasks[0]}, bases))
        until(lambda: agent.flight().awaits_go_ahead)
        assert (agent.flight().revision, agent.flight().battery, vehicle.armings) == (1, 0.75, [])

        agent.receive(GoAhead("a", 1, agent.flight().logged))
        until(lambda: vehicle.armings)
        assert vehicle.modes[-1] == action_server.FlightMode.MISSION
        assert {(order.arm, order.force) for order in vehicle.armings} == {(True, False)}

        service = vehicle.items[3]
        vehicle.place = (service.x / 1e7, service.y / 1e7, service.z)
        until(lambda: agent.flight().airborne)
        for _ in range(5):
            vehicle.missions.set_current_item_complete()
        until(lambda: "t" in agent.log.tasks_done)

        vehicle.actions.set_flight_mode(action_server.FlightMode.POSCTL)
        until(lambda: any("the pilot" in detail for detail in reports))
