# The state of one task or job.

string PENDING=pending        # accepted; no node has it, and reason says why
string ASSIGNED=assigned
string ACTIVE=active          # its service is under way
# An accepted task or job ends in exactly one of these:
string DONE=done
string LATE=late              # done, but after its deadline
string CANCELLED=cancelled
string EXPIRED=expired        # its deadline passed
string REJECTED=rejected      # invalid, or found impossible to do

string id
string state
float64 time_s    # mission seconds at which it entered this state
string node       # who has it or did it; empty: nobody
string reason     # a code such as out_of_range or crowded_out; may be empty
string detail     # the same for people, with figures

uint64 scheduler    # its sender: see FleetStatus
