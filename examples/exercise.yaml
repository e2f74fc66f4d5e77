# Three multicopters and six drops within 300 m, for a rehearsal or a first field exercise:
#
#   uav-scheduler autopilots exercise.yaml
#   ros2 launch uav_scheduler fleet.launch.py mission:=exercise.yaml backend:=mavlink
#
# The origin is where ArduPilot's simulator starts, a model airfield near Canberra. Put in your own.
origin: {lat: -35.363261, lon: 149.165230, amsl_m: 584}
hurry: 200

bases:
  - {id: field, position: {x: 15, y: 0}, turnaround_s: 30}

# Each stands on a pad of its own, to which the live bridge brings it back.
uavs:
  - &copter
    id: alpha
    position: {x: 0, y: 0}
    speed_mps: 10
    climb_mps: 2
    range_m: 6000
    hover_endurance_s: 900
    reserve: 0.3
    payload_kg: 1
    cruise_height_m: 30
  - {<<: *copter, id: bravo, position: {x: 15, y: 0}, cruise_height_m: 40}
  - {<<: *copter, id: charlie, position: {x: 30, y: 0}, cruise_height_m: 50}

tasks:
  - {id: west_1, position: {x: -180, y: 60}, service_s: 10, payload_kg: 0.5}
  - {id: west_2, position: {x: -220, y: -40}, service_s: 10, payload_kg: 0.5}
  - {id: north_1, position: {x: 0, y: 240}, service_s: 10, payload_kg: 0.5}
  - {id: north_2, position: {x: 70, y: 260}, service_s: 10, payload_kg: 0.5}
  - {id: east_1, position: {x: 240, y: 50}, service_s: 10, payload_kg: 0.5}
  - {id: east_2, position: {x: 260, y: -40}, service_s: 10, payload_kg: 0.5}

# Only simulated UAVs and test autopilots obey this.
events:
  - {at_s: 30, kind: uav_lost, uav: bravo}
