# One piece of computing.

float64[3] cycles           # least, likely, most; used when durations is empty
NodeDuration[] durations    # if given, only these nodes can run the step
string function             # a name that workers have registered, never code; may be empty
float64 data_bits           # sent to the node before it starts
