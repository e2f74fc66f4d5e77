# A finished step. Times are mission seconds.

string job
uint32 step    # counted from 0
float64 start_s       # it began to fetch the data
float64 received_s    # the data had arrived, and the computing began
float64 finish_s
string error          # why the step failed, which ends its job; empty: it succeeded
