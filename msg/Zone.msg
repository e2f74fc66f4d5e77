# Airspace that is closed at every height.

string id
# Three corners or more; for a circle, its centre alone. A point that is all NaN begins a hole.
geometry_msgs/Point[] polygon
float64 radius_m -1.0    # -1: a polygon
bool inclusion           # true: it is the outside that is closed
float64 margin_m         # routes keep this far from the edge
