# A line for the operator: what changed, and why.

string INFO=info
string WARNING=warning
string ERROR=error

float64 time_s    # mission seconds
string level
string text

uint64 scheduler    # its sender: see FleetStatus
