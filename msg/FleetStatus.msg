# The scheduler's heartbeat. The first one means that it is ready.

std_msgs/Header header
float64 mission_time_s    # at header.stamp; every other time counts from the same start

bool has_origin
float64 origin_lat    # WGS 84 degrees; the centre of the azimuthal equidistant frame
float64 origin_lon

UavStatus[] uavs
uint32 uavs_in_contact
uint32 uavs_airborne
uint32 devices_in_contact
uint32 tasks_open
uint32 tasks_done
uint32 jobs_open
uint32 jobs_done

bool busy    # it is planning, or a step is about to begin or end; a fast simulation should slow down
bool idle    # nothing more will happen without new input

# Tells two schedulers apart, and stays the same after a restart. A node obeys the first that it
# hears twice, until that has been silent for 15 s. An order with 0 is a tool's, and is obeyed.
uint64 scheduler
float64 uptime_s    # real seconds since this process was ready
bool followed       # some node says that it obeys this scheduler
