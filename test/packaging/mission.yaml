# Small enough that every installation can plan and fly it in a moment.
bases:
  - {id: home, position: {x: 0, y: 0}}
uavs:
  - {id: hawk, position: {x: 0, y: 0}, speed_mps: 15, range_m: 5000}
tasks:
  - {id: clinic, position: {x: 150, y: 0}, reward: 3}
  - {id: school, position: {x: 150, y: 90}, reward: 4}
