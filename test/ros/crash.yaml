# Ten deliveries. The scheduler is killed part-way, and a link drops across its restart.
bases:
  - {id: home, position: {x: 0, y: 0}, turnaround_s: 5}
uavs:
  - {id: "no", position: {x: 0, y: 0}, speed_mps: 20, range_m: 3000, payload_kg: 3}
  - {id: hawk, position: {x: 0, y: 0}, speed_mps: 20, range_m: 3000, payload_kg: 3}
tasks:
  - {id: t0, position: {x: 200, y: 0}, payload_kg: 1, service_s: 5}
  - {id: t1, position: {x: 200, y: 200}, payload_kg: 1, service_s: 5}
  - {id: t2, position: {x: 0, y: 200}, payload_kg: 1, service_s: 5}
  - {id: t3, position: {x: -200, y: 200}, payload_kg: 1, service_s: 5}
  - {id: t4, position: {x: -200, y: 0}, payload_kg: 1, service_s: 5}
  - {id: t5, position: {x: -200, y: -200}, payload_kg: 1, service_s: 5}
  - {id: t6, position: {x: 0, y: -200}, payload_kg: 1, service_s: 5}
  - {id: t7, position: {x: 200, y: -200}, payload_kg: 1, service_s: 5}
  - {id: t8, position: {x: 400, y: 0}, payload_kg: 1, service_s: 5}
  - {id: t9, position: {x: 0, y: 400}, payload_kg: 1, service_s: 5, announce_s: 36}
  - {id: unwanted, position: {x: 0, y: 500}, release_s: 100}
events:
  - {at_s: 10, kind: task_cancelled, task: unwanted}
  - {at_s: 25, kind: link_lost, node: hawk, for_s: 25}
  - {at_s: 35, kind: scheduler_crash}
