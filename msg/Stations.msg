# Who computes where. A demand that is not listed runs on its own device.

std_msgs/Header header
float64 cover_m    # the radius on the ground that a station covers
Station[] stations
UnservedDemand[] unserved

uint64 scheduler    # its sender: see FleetStatus
