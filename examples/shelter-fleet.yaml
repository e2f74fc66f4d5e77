# A fleet with no tasks of its own, to fly a list of shelters round Nanao Bay:
#
#   uav-scheduler demo shelter-fleet.yaml --tasks shelters.csv --default payload_kg=2
#
# The bases and the aircraft are made up.
origin: {lat: 37.043, lon: 136.967}
hurry: 2

bases:
  - {id: city, position: &city {lat: 37.043, lon: 136.967}, turnaround_s: 120}
  - {id: west, position: &west {lat: 37.105, lon: 136.860}, turnaround_s: 120}

uavs:
  - &carrier
    id: city_1
    position: *city
    speed_mps: 20
    range_m: 30000
    hover_endurance_s: 1500
    payload_kg: 8
  - {<<: *carrier, id: city_2}
  - {<<: *carrier, id: west_1, position: *west}
  - {<<: *carrier, id: west_2, position: *west}

events:
  - {at_s: 240, kind: uav_lost, uav: city_2}
