# A place on a route. Times are mission seconds.

string TASK=task
string BASE=base            # land, and take a fresh battery and a full payload
string WAYPOINT=waypoint    # hover there until depart_s, if that is after arrive_s

string kind
string id    # of the task or base; otherwise empty
geometry_msgs/Point position
float64 arrive_s
float64 depart_s        # from a base, leave no sooner: waiting there is free
float64 battery -1.0    # share expected on arrival; -1: unknown

# Tasks only; as in Task.
float64 service_s
float64 release_s
float64 deadline_s -1.0
float64 payload_kg
float64 reward
bool emergency
