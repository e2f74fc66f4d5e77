# A finished step. Times are mission seconds.

string job
uint32 step    # counted from 0
float64 start_s
float64 finish_s
