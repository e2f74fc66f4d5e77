# The places that every route has to reckon with.

std_msgs/Header header
Base[] bases
Zone[] zones

uint64 scheduler    # its sender: see FleetStatus
