# What a UAV can do. The scheduler's mission file overrides it for the UAVs that it lists.

float64 speed_mps
float64 range_m                   # flown on one full battery
float64 hover_endurance_s -1.0    # hovered on one full battery; -1: hovering is free
float64 compute_endurance_s -1.0  # computed on one full battery; -1: computing is free
float64 reserve 0.2               # share of the battery that no plan may touch
float64 payload_kg
string[] capabilities
bool ends_anywhere                # false: every route ends at a base
float64 cruise_height_m -1.0      # metres above the origin; -1: it flies straight
float64 climb_mps 3.0
