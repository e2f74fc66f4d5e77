# The scheduler's parameters, each at its default. They are read once, at the start.
/**:
  ros__parameters:
    # The mission file, with the bases and the fleet. The launch argument sets it.
    mission: ""
    # What flies the UAVs, and the file that may name other backends for some. Unless all are
    # fake, each UAV gets a cruise layer.
    backend: fake
    vehicles: ""
    # The SQLite journal. Empty: one for this mission file under ROS_HOME.
    journal: ""
    # Also take the mission file's tasks, jobs and demands, each at its announce_s.
    load_work: true
    # The east-north-up frame at the mission's origin.
    frame_id: map

    # Solver names between spaces, at most one for each problem. Empty: the defaults.
    solvers: ""
    # Limits for each background search. With 0 and -1, the router picks a budget by size.
    time_limit_s: 0.0
    iterations: -1
    seed: 0
    threads: 1

    # The first plan waits this long for the listed UAVs to report, and at most 1.25 s after a
    # restart with routes in force.
    muster_s: 3.0
    # A node unheard for this long is silent, and gets no new work.
    silent_after_s: 5.0
    # A silent UAV keeps its tasks this long, if deadlines allow.
    grace_s: 60.0
    # A route or assignment that is not echoed is sent again this often.
    resend_after_s: 2.0
    # A UAV that takes no route for this long loses its tasks.
    route_timeout_s: 15.0
    # Routes meet deadlines this early, to cover the age of telemetry.
    margin_s: 3.0
    # Routes keep this share of a battery above the reserve.
    margin_battery: 0.01
    # A UAV this far behind its route's times is replanned.
    drift_s: 3.0
    # A UAV this far below its route's battery is replanned.
    drift_battery: 0.01
    # Batteries that moving a task to another UAV has to save.
    move_price: 0.02
    # The share of energy that a revision must save to be sent.
    least_gain: 0.01
    # A step starts this long after it is assigned, so the order arrives.
    offload_lead_s: 0.5
