# Every key of mission format 1. Later releases must read this file as it is, so never edit it.
version: 1
origin: {lat: 37.043, lon: 136.967, amsl_m: 12}
start: 2024-01-09 08:00+09:00
hurry: 1
bases:
  - {id: home, position: {x: 0, y: 0}, turnaround_s: 30}
uavs:
  - &hawk
    id: hawk
    position: {x: 0, y: 0, z: 0}
    speed_mps: 10
    range_m: 12000
    hover_endurance_s: 1500
    battery: 0.9
    reserve: 0.25
    payload_kg: 2
    capabilities: [winch, camera]
    end: base
    available_until_s: 7200
    cpu_hz: 4e8
    work_limit_s: 600
    compute_endurance_s: 3600
    cruise_height_m: 40
    climb_mps: 4
  - {<<: *hawk, id: kite, end: anywhere}
  - {<<: *hawk, id: tern}
  - {<<: *hawk, id: wren}
tasks:
  - id: school
    name: 山王小学校
    position: {lat: 37.043, lon: 136.976}
    service_s: 20
    release_s: 10
    deadline_s: 900
    payload_kg: 1
    reward: 8
    requires: [winch]
    emergency: true
    announce_s: 5
  - {id: bridge, position: {x: -400, y: 300}, service_s: 30}
  - {id: farm, position: {x: 0, y: -2000}}
  - {id: generator, position: {x: 100, y: 100}, payload_kg: 18}
no_fly:
  - {id: mast, centre: {x: 400, y: 0}, radius_m: 50, margin_m: 10}
  - id: permit
    inclusion: true
    polygon: [{x: -3000, y: -3000}, {x: 3000, y: -3000}, {x: 0, y: 4000}]
    holes: [[{x: 0, y: 2000}, {x: 100, y: 2000}, {x: 0, y: 2100}]]
devices:
  - {id: phone, kind: phone, position: {x: -390, y: 300}, cpu_hz: 1.5e9, battery: 0.8, leaves_s: 1200, arrived_s: -5}
  - {id: laptop, kind: computer, position: {x: 0, y: 0}, cpu_hz: 3e9, work_limit_s: 900}
jobs:
  - {id: photo, after_task: bridge, qos: image, within_s: 60, steps: [{cycles: [2e9, 3e9, 4e9], data_bits: 8e6}]}
  - id: map
    source: laptop
    release_s: 2
    announce_s: 1
    deadline_s: 600
    steps:
      - {cycles: 3e10, function: stitch}
      - {duration_s: {laptop: [4, 5, 8]}}
  - {id: hopeless, source: laptop, deadline_s: 1, steps: [{cycles: 1e14}]}
demands:
  - {id: clinic, position: {x: 200, y: 500}, cycles: 1.2e9, data_bits: 4e6, announce_s: 3, leaves_s: 300}
  - {id: too-heavy, position: {x: 210, y: 500}, cycles: 1e12, leaves_s: 300}
events:
  - {at_s: 2, kind: node_joins, node: wren}
  - {at_s: 10, kind: battery_drain, uav: hawk, factor: 1.1}
  - {at_s: 10, kind: slowdown, uav: hawk, factor: 1.1}
  - {at_s: 10, kind: partial_charge, uav: hawk, battery: 0.8}
  - {at_s: 10, kind: capability_lost, uav: hawk, capability: camera}
  - {at_s: 10, kind: cpu_slowdown, node: laptop, factor: 1.5}
  - {at_s: 10, kind: link_slowdown, node: laptop, factor: 1.5}
  - {at_s: 20, kind: link_lost, node: kite, for_s: 5}
  - {at_s: 30, kind: task_cancelled, task: farm}
  - {at_s: 40, kind: zone_added, zone: {id: fire, centre: {x: -900, y: -900}, radius_m: 100}}
  - {at_s: 50, kind: scheduler_crash}
  - {at_s: 100, kind: demand_walks, demand: clinic, to: {x: 220, y: 520}, speed_mps: 1.2}
  - {at_s: 120, kind: uav_lost, uav: tern, silent: false}
  - {at_s: 280, kind: node_lost, node: laptop}
offloading:
  range_m: 50
  battery_floor: 0.3
  phone_weight: 0.4
  relief_queue: {arrivals_per_s: 0.05, served_per_s: 0.1}
  delay_weights: {realtime: 0.7, image: 0.5, audio: 0.6, raw_video: 0.3, video: 0.6}
  incentive_per_bit: 1e-5
  bandwidth_hz: 1e7
  transmit_power_w: 10
  receive_power_w: 0.1
  noise_dbm_per_hz: -95
  gain_at_1m_db: -30
  phone_energy_coefficient: 1e-27
  uav_energy_coefficient: 1e-28
  preprocess_cycles_per_bit: 1
  preprocess_hz: 8e8
radio: {range_m: 1500, bandwidth_hz: 1e7, transmit_power_w: 0.1, gain_at_1m: 1e-4, noise_w: 1e-13}
job_scheduling: {maximum: component, objective: fgm}
edge:
  period_s: 1
  height_m: 80
  half_beam_rad: 0.8
  capacity: 8
  separation_m: 20
  hover_power_w: 900
  device_cpu_hz: 8e8
  station_cpu_hz: 1e10
  device_capacitance: 1e-27
  station_capacitance: 1e-28
  power_exponent: 3
  bandwidth_hz: 1e6
  transmit_power_w: 1
  gain_at_1m: 1.42e-4
  antenna_gain: 2.2846
  noise_w_per_hz: 1e-20
station_keeping: {reward_per_hour: 40, overlap_s: 15}
