# Steps that run in order. Times are mission seconds: see FleetStatus.

string id                  # a repeated id changes nothing
Step[] steps
string source              # the node that holds the data; may be empty
string qos                 # realtime, image, audio, raw_video or video; empty: not for phones
float64 release_s          # earliest start
float64 deadline_s -1.0    # finished by then; -1: none
float64 within_s -1.0      # finished this many seconds after it appears; -1: no limit
string after_task          # it appears when this task is done, on the UAV that did it; may be empty
