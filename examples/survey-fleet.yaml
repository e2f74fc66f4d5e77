# A fleet with no tasks of its own, to photograph a list of buildings round Amatrice:
#
#   uav-scheduler plan survey-fleet.yaml --tasks buildings.csv --default service_s=10
#
# The bases and the aircraft are made up.
origin: {lat: 42.629, lon: 13.292}
hurry: 0.5

bases:
  - {id: south, position: &south {lat: 42.629, lon: 13.292}, turnaround_s: 120}
  - {id: north, position: &north {lat: 42.705, lon: 13.255}, turnaround_s: 120}

uavs:
  - &camera
    id: south_1
    position: *south
    speed_mps: 16
    range_m: 26000
    hover_endurance_s: 1800
  - {<<: *camera, id: south_2}
  - {<<: *camera, id: south_3}
  - {<<: *camera, id: north_1, position: *north}
  - {<<: *camera, id: north_2, position: *north}
  - {<<: *camera, id: north_3, position: *north}
