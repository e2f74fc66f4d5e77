# How long one node takes over a step.

string node
float64[3] duration_s    # least, likely, most
