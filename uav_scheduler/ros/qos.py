"""The few delivery guarantees that all topics choose from."""

from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy

# Each message matters, and a whole spreadsheet of them may come at once.
EVENTS = QoSProfile(depth=5000, reliability=ReliabilityPolicy.RELIABLE)

# The next one replaces it. Deep, because a whole fleet shares the topic.
TELEMETRY = QoSProfile(depth=2000, reliability=ReliabilityPolicy.BEST_EFFORT)

# Only the newest matters, and a late subscriber needs it too.
LATEST = QoSProfile(
    depth=1, reliability=ReliabilityPolicy.RELIABLE, durability=DurabilityPolicy.TRANSIENT_LOCAL
)

# A late subscriber gets the recent past.
FEED = QoSProfile(
    depth=200, reliability=ReliabilityPolicy.RELIABLE, durability=DurabilityPolicy.TRANSIENT_LOCAL
)


def mismatch_text(topic: str, peer: str, profile: QoSProfile) -> str:
    wanted = f"{profile.reliability.short_key}, {profile.durability.short_key}"
    return f"A {peer} on '{topic}' has a QoS that does not match, and is cut off; use {wanted}"
