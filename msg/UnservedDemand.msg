# A demand that neither its own device nor a station can meet.

string id
string reason    # a code such as too_heavy or no_uav
string detail    # the same for people, with figures
