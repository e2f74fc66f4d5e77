# A position in the mission's frame, or in WGS 84.

float64 x    # metres east of the origin
float64 y    # metres north of the origin
float64 z    # metres above the origin

bool geographic    # true: lat and lon are used, and x and y are not
float64 lat        # degrees
float64 lon        # degrees
