# A river has flooded a valley. Four UAVs deliver supplies and survey the damage, and volunteers'
# phones and two laptops process the photos. A UAV and a laptop are lost on the way. The places are
# made up.
version: 1

bases:
  - {id: school, position: {x: 0, y: 0}, turnaround_s: 60}
  - {id: depot, position: {x: 3200, y: 1400}, turnaround_s: 60}

uavs:
  - &lifter
    id: heron
    position: {x: 0, y: 0}
    speed_mps: 14
    range_m: 9000
    hover_endurance_s: 800
    payload_kg: 5
    capabilities: [winch]
  - {<<: *lifter, id: stork, position: {x: 3200, y: 1400}}
  - &scout
    id: kite
    position: {x: 0, y: 0}
    speed_mps: 18
    range_m: 10000
    hover_endurance_s: 900
    payload_kg: 1
    capabilities: [camera]
    cpu_hz: 4e8
    compute_endurance_s: 3600
  - {<<: *scout, id: swift, position: {x: 3200, y: 1400}}

hurry: 4    # finishing sooner is worth some battery, so the whole fleet shares the work

tasks:
  - {id: water-mill, position: {x: 900, y: 700}, payload_kg: 3, service_s: 40, reward: 8}
  - {id: water-chapel, position: {x: -800, y: 1100}, payload_kg: 3, service_s: 40, reward: 12}
  - {id: water-farm, position: {x: 2300, y: 2400}, payload_kg: 3, service_s: 40, reward: 6}
  - {id: food-sawmill, position: {x: 4300, y: 700}, payload_kg: 4, service_s: 40, reward: 9}
  - {id: food-terrace, position: {x: 1700, y: -600}, payload_kg: 2, service_s: 40, reward: 7}
  - {id: blankets-hall, position: {x: 3900, y: 2500}, payload_kg: 2, service_s: 40, reward: 5}
  - {id: radio-ridge, position: {x: -1200, y: -500}, payload_kg: 1, service_s: 30, reward: 4}
  - {id: insulin, position: {x: 2600, y: 300}, payload_kg: 0.5, service_s: 30, reward: 20, deadline_s: 420}
  - {id: generator, position: {x: 1500, y: 1500}, payload_kg: 18, reward: 15}    # too heavy for all
  - {id: survey-bridge, position: {x: 1400, y: 400}, requires: [camera], service_s: 45, reward: 5}
  - {id: survey-levee, position: {x: 600, y: 1900}, requires: [camera], service_s: 45, reward: 5}
  - {id: survey-weir, position: {x: 4200, y: 1900}, requires: [camera], service_s: 45, reward: 5}
  - {id: survey-road, position: {x: 2900, y: -400}, requires: [camera], service_s: 45, reward: 3}
  - {id: survey-slope, position: {x: -600, y: -1300}, requires: [camera], service_s: 45, reward: 3}
  # These come in while the fleet is flying.
  - {id: survey-dam, announce_s: 240, position: {x: 2000, y: 3100}, requires: [camera], service_s: 45, reward: 6}
  - {id: water-camp, announce_s: 420, position: {x: 400, y: -1100}, payload_kg: 3, service_s: 40, reward: 10}
  - id: rooftop-rescue
    announce_s: 600
    position: {x: 1100, y: 1300}
    requires: [winch]
    payload_kg: 2
    service_s: 60
    deadline_s: 1080
    reward: 30
    emergency: true

offloading: {range_m: 150}

devices:
  - {id: phone_bridge, kind: phone, position: {x: 1430, y: 380}, cpu_hz: 1.2e9, battery: 0.8}
  - {id: phone_bridge_low, kind: phone, position: {x: 1390, y: 410}, cpu_hz: 2e9, battery: 0.1}
  - {id: phone_levee, kind: phone, position: {x: 640, y: 1930}, cpu_hz: 9e8, battery: 0.6}
  - {id: phone_weir, kind: phone, position: {x: 4170, y: 1880}, cpu_hz: 1.5e9, battery: 0.9}
  - {id: phone_dam, kind: phone, position: {x: 2020, y: 3080}, cpu_hz: 1e9, leaves_s: 200}
  - {id: laptop_school, kind: computer, position: {x: 0, y: 0}, cpu_hz: 3e9}
  - {id: laptop_depot, kind: computer, position: {x: 3200, y: 1400}, cpu_hz: 2e9}

jobs:    # each appears on the UAV that did its survey
  - &photo
    id: photo-bridge
    after_task: survey-bridge
    qos: image
    within_s: 20
    steps: [{cycles: [2e9, 3e9, 4e9], data_bits: 8e6}]
  - {<<: *photo, id: photo-levee, after_task: survey-levee}
  - {<<: *photo, id: photo-weir, after_task: survey-weir}
  - {<<: *photo, id: photo-dam, after_task: survey-dam}    # its volunteer has left by then
  - &map    # match the photos, stitch them, and mark the damage
    id: map-road
    after_task: survey-road
    steps:
      - {cycles: [4e10, 6e10, 9e10], data_bits: 4e8}
      - {cycles: [6e10, 9e10, 15e10], data_bits: 2e8}
      - {cycles: [2e10, 3e10, 4e10], data_bits: 5e7}
  - {<<: *map, id: map-slope, after_task: survey-slope}
  - {<<: *map, id: map-town, after_task: null, announce_s: 400}

events:
  - {at_s: 330, kind: uav_lost, uav: stork}
  - {at_s: 440, kind: node_lost, node: laptop_school}
