# One piece of computing.

float64[3] cycles           # least, likely, most; used when durations is empty
NodeDuration[] durations    # if given, only these nodes can run the step
float64 data_bits           # sent to the node before it starts
