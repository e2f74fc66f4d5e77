# A place to land.

string id
geometry_msgs/Point position
float64 turnaround_s    # seconds to get a fresh battery and a full payload
