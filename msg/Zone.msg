# Airspace that is closed at every height.

string id
geometry_msgs/Point[] polygon
