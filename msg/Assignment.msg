# One step for one node. Times are mission seconds, as earliest, likely and latest.

string job
uint32 step    # counted from 0
Step work
bool ready     # true: begin it at start_s. false: it is only planned, and may yet move
float64[3] start_s
float64[3] finish_s

# For a ready step, whose times include the transfer:
string source               # the node that holds its data; empty: none does
float64 transfer_s          # seconds expected for the data to arrive
float64 rated_transfer_s    # the same on a link that is up to its rating
