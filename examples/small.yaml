# One UAV and three deliveries, small enough to check by hand. It carries two parcels at a time,
# so it flies two sorties.
bases:
  - {id: home, position: {x: 0, y: 0}, turnaround_s: 60}
uavs:
  - {id: hawk, position: {x: 0, y: 0}, speed_mps: 10, range_m: 5000, payload_kg: 2}
tasks:
  - {id: east, position: {x: 400, y: 0}, payload_kg: 1, service_s: 20}
  - {id: corner, position: {x: 400, y: 300}, payload_kg: 1, service_s: 20}
  - {id: west, position: {x: -600, y: 0}, payload_kg: 1, service_s: 20, deadline_s: 90}
