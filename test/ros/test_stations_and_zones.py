import pytest
from geometry_msgs.msg import Point

from support.ros_station import station, task
from uav_scheduler import msg, srv
from uav_scheduler.ros import qos


@pytest.fixture(scope="module")
def probe(tmp_path_factory):
    parked = {"position": {"x": 0, "y": 0}, "speed_mps": 10, "range_m": 10_000}
    mission = {
        "bases": [{"id": "home", "position": {"x": 0, "y": 0}}],
        "uavs": [{"id": "relay", "capabilities": ["edge_server"], **parked}],
    }
    with station(tmp_path_factory.mktemp("station"), mission, muster_s=0.0) as probe:
        probe.routes = probe.park("relay")
        yield probe


def stays(route):
    return [stop for stop in route.stops if stop.kind == "waypoint" and stop.id]


def test_a_demand_gets_a_station_on_a_route_until_it_is_gone(probe):
    covers = probe.listen("stations", msg.Stations, qos.LATEST)
    demands = probe.publisher("demands", msg.Demand, qos.EVENTS)
    demands.publish(msg.Demand(id="bad", cycles=-1.0))
    demands.publish(msg.Demand(id="d", position=msg.Place(x=700.0), cycles=1.2e9))
    (stay,) = probe.until(lambda: probe.routes and stays(probe.routes[-1]))
    (placed,) = probe.until(lambda: covers and [s for s in covers[-1].stations if s.relief])
    assert (placed.id, placed.relief, placed.demands) == (stay.id, "relay", ["d"])
    assert abs(stay.position.x - 700) <= covers[-1].cover_m == stay.position.z
    assert probe.notice_with("demands", "cycles")
    demands.publish(msg.Demand(id="d", gone=True))
    probe.until(lambda: not stays(probe.routes[-1]) and not covers[-1].stations)


def test_a_zone_added_in_flight_is_published_and_bends_the_route(probe):
    sites = probe.listen("site", msg.Site, qos.LATEST)
    accepted = probe.listen("accepted_tasks", msg.Task, qos.EVENTS)
    probe.until(lambda: sites)
    assert probe.call("submit_task", srv.SubmitTask, task=task("beyond", 1000.0)).accepted
    probe.until(lambda: probe.state_of("beyond") == ("assigned", "relay"))
    zone = msg.Zone(id="helipad", polygon=[Point(x=500.0)], radius_m=100.0)
    assert probe.call("add_zone", srv.AddZone, zone=zone).accepted
    probe.until(lambda: sites[-1].zones and probe.routes[-1].stops[0].kind == "waypoint")
    assert not probe.call("add_zone", srv.AddZone, zone=msg.Zone(id="shapeless")).accepted
    assert probe.call("remove_zone", srv.RemoveZone, id="helipad").accepted
    probe.until(lambda: not sites[-1].zones and probe.routes[-1].stops[0].kind == "task")
    assert [request.id for request in probe.call("get_plan", srv.GetPlan).requests] == ["beyond"]
    assert [request.id for request in accepted] == ["beyond"]
