# One step for one node. Times are mission seconds, as earliest, likely and latest.

string job
uint32 step             # counted from 0
float64[3] start_s      # start no sooner than the earliest
float64[3] finish_s
float64 transfer_s      # seconds expected for its data to arrive, within the times above
Step work
