"""The topic through which something is made to befall a simulated node."""

from collections.abc import Iterable
from functools import partial

from uav_scheduler import msg
from uav_scheduler.ros import qos
from uav_scheduler.ros.convert.reports import mishap_from
from uav_scheduler.ros.host import Host
from uav_scheduler.sim.nodes import FakeNode, FakeUav


def obey_mishaps(host: Host, simulated: Iterable[FakeNode]) -> None:
    """Not for a host of real aircraft: the console offers mishaps while anybody listens."""
    nodes = {node.id: node for node in simulated}

    def suffer(message: msg.Mishap) -> None:
        if node := nodes.get(message.node):
            convert = partial(mishap_from, at_s=host.now_s(), is_uav=isinstance(node, FakeUav))
            if event := host.read("mishaps", convert, message):
                node.suffer(event)

    host.create_subscription(msg.Mishap, "mishaps", suffer, qos.EVENTS)
