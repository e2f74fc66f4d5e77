"""A cut-off UAV's calls for phones, and their answers."""

from uav_scheduler import msg
from uav_scheduler.model.errors import validated
from uav_scheduler.model.hails import Hail, HailAnswer
from uav_scheduler.ros.convert.fields import coordinates, point
from uav_scheduler.ros.convert.reports import (
    handover_fields,
    handover_message,
    telemetry_from,
    telemetry_message,
)


def hail_message(hail: Hail) -> msg.Hail:
    handovers = [handover_message(handover) for handover in hail.handovers]
    position = point(hail.position)
    return msg.Hail(uav=hail.uav, number=hail.number, position=position, handovers=handovers)


def hail_from(message: msg.Hail) -> Hail:
    return validated(
        Hail,
        uav=message.uav,
        number=message.number,
        position=coordinates(message.position),
        handovers=[handover_fields(handover) for handover in message.handovers],
    )


def answer_message(answer: HailAnswer) -> msg.HailAnswer:
    return msg.HailAnswer(
        uav=answer.uav,
        hail=answer.hail,
        phone=telemetry_message(answer.phone),
        busy=answer.busy,
        jobs=list(answer.jobs),
    )


def answer_from(message: msg.HailAnswer) -> HailAnswer:
    return validated(
        HailAnswer,
        uav=message.uav,
        hail=message.hail,
        phone=telemetry_from(message.phone),
        busy=message.busy,
        jobs=message.jobs,
    )
