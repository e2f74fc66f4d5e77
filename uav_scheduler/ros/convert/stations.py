"""Demands and edge stations."""

from std_msgs.msg import Header

from uav_scheduler import msg
from uav_scheduler.dispatch.stations.desk import Cover
from uav_scheduler.model.errors import validated
from uav_scheduler.model.work import Demand
from uav_scheduler.ros.convert.fields import place_fields, place_message, point


def demand_from(message: msg.Demand) -> Demand:
    return validated(
        Demand,
        id=message.id,
        position=place_fields(message.position),
        cycles=message.cycles,
        data_bits=message.data_bits,
    )


def demand_message(demand: Demand) -> msg.Demand:
    return msg.Demand(
        id=demand.id,
        position=place_message(demand.position),
        cycles=demand.cycles,
        data_bits=demand.data_bits,
    )


def stations_message(cover: Cover, cover_m: float, header: Header) -> msg.Stations:
    stations = [
        msg.Station(
            id=station.id or "",
            position=point(station.position),
            uav=station.uav or "",
            relief=relief or "",
            demands=list(station.demands),
            cpu_hz=list(station.cpu_hz),
        )
        for station, relief in zip(cover.stations, cover.reliefs, strict=True)
    ]
    unserved = [
        msg.UnservedDemand(id=one.demand, reason=one.reason, detail=one.detail)
        for one in cover.unserved
    ]
    return msg.Stations(header=header, cover_m=cover_m, stations=stations, unserved=unserved)
