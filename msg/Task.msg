# A visit to one place. Times are mission seconds: see FleetStatus.

string id                       # a repeated id changes nothing
string name                     # for people; may be empty
Place position
float64 service_s               # seconds spent there
float64 release_s               # earliest start of service
float64 deadline_s -1.0         # service ends by then; -1: none
float64 payload_kg              # left there
float64 reward 1.0
string[] required_capabilities
bool emergency                  # never given up for ordinary tasks
