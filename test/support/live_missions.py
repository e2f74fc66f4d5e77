"""Random live missions, and a radio that delays, loses and repeats messages."""

import random

from uav_scheduler.model.mission import Mission

UAV_EVENTS = ("uav_lost", "battery_drain", "slowdown", "partial_charge", "capability_lost")
OTHER_EVENTS = ("link_lost", "node_joins", "node_lost", "task_cancelled", "scheduler_crash")
ZONE = {"id": "zone", "polygon": [{"x": x, "y": y} for x, y in ((90, 60), (250, 80), (160, 240))]}


def poor_radio(seed):
    dice = random.Random(seed)

    def radio(_message):
        copies = dice.choices((0, 1, 2), weights=(15, 75, 10))[0]
        return [dice.choice((0, 0, 0.5, 1, 2)) for _ in range(copies)]

    return radio


def random_mission(seed, live=True):
    """Without `live`, everything is known at the start and nothing goes wrong."""
    dice = random.Random(seed)
    bases = [
        {"id": f"b{n}", "position": _spot(dice), "turnaround_s": dice.choice((0, 5, 20))}
        for n in range(dice.randint(1, 2))
    ]
    uavs = [_uav(dice, f"u{n}", bases) for n in range(dice.randint(1, 3))]
    tasks = [_task(dice, f"t{n}", live) for n in range(dice.randint(2, 10))]
    data = {"bases": bases, "uavs": uavs, "tasks": tasks, "no_fly": _maybe(dice, 0.3, [ZONE])}
    if live:
        devices = [{"id": "pc", "kind": "computer", "cpu_hz": 2e9}]
        devices += [_phone(dice, f"p{n}", tasks) for n in range(dice.randint(0, 2))]
        data["devices"] = devices
        data["jobs"] = [_job(dice, f"j{n}", uavs, tasks) for n in range(dice.randint(0, 3))]
        data["events"] = [_event(dice, uavs, devices, tasks) for _ in range(dice.randint(0, 4))]
    return Mission.model_validate(data)


def _maybe(dice, chance, value, otherwise=None):
    return value if dice.random() < chance else otherwise


def _spot(dice):
    while True:
        x, y = dice.uniform(-500, 500), dice.uniform(-500, 500)
        if not (80 < x < 260 and 50 < y < 250):
            return {"x": x, "y": y}


def _uav(dice, id_, bases):
    return {
        "id": id_,
        "position": _maybe(dice, 0.2, _spot(dice), dice.choice(bases)["position"]),
        "speed_mps": dice.uniform(15, 30),
        "range_m": dice.uniform(1500, 5000),
        "hover_endurance_s": _maybe(dice, 0.6, dice.uniform(150, 600)),
        "battery": _maybe(dice, 0.3, dice.uniform(0.3, 1), 1),
        "payload_kg": dice.choice((0, 2, 4)),
        "capabilities": _maybe(dice, 0.5, ["winch"], []),
        "end": _maybe(dice, 0.2, "anywhere", "base"),
        "available_until_s": _maybe(dice, 0.2, dice.uniform(60, 250)),
        "cpu_hz": _maybe(dice, 0.5, 1e9),
        "cruise_height_m": _maybe(dice, 0.25, 15),
    }


def _task(dice, id_, live):
    release_s = _maybe(dice, 0.25, dice.uniform(0, 100), 0)
    return {
        "id": id_,
        "position": _spot(dice),
        "service_s": dice.choice((0, 3, 15)),
        "release_s": release_s,
        "deadline_s": _maybe(dice, 0.4, release_s + dice.uniform(20, 160)),
        "payload_kg": dice.choice((0, 0, 1, 2)),
        "reward": dice.randint(0, 9),
        "requires": _maybe(dice, 0.15, ["winch"], []),
        "emergency": dice.random() < 0.1,
        "announce_s": _maybe(dice, 0.4 * live, dice.uniform(0, 120), 0),
    }


def _phone(dice, id_, tasks):
    return {
        "id": id_,
        "kind": "phone",
        "position": dice.choice(tasks)["position"],
        "cpu_hz": 1e9,
        "battery": dice.uniform(0.1, 1),
        "leaves_s": _maybe(dice, 0.3, dice.uniform(10, 150)),
    }


def _job(dice, id_, uavs, tasks):
    job = {"id": id_, "within_s": _maybe(dice, 0.5, dice.uniform(2, 30))}
    if dice.random() < 0.6:
        job["after_task"] = dice.choice(tasks)["id"]
    else:
        job |= {"source": dice.choice(uavs)["id"], "announce_s": dice.uniform(0, 60)}
    if dice.random() < 0.5:
        return job | {"qos": "image", "steps": [{"cycles": 3e8, "data_bits": 2e4}]}
    step = {"cycles": [1e9, 3e9, 8e9], "data_bits": dice.choice([0, 1e6, 2e8])}
    return job | {"steps": [step] * dice.randint(1, 3)}


def _event(dice, uavs, devices, tasks):
    kind = dice.choice(UAV_EVENTS + OTHER_EVENTS)
    uav, node = dice.choice(uavs)["id"], dice.choice([*uavs, *uavs, *devices])["id"]
    fields = {
        "uav_lost": {"uav": uav, "silent": dice.random() < 0.5},
        "battery_drain": {"uav": uav, "factor": dice.uniform(1, 1.3)},
        "slowdown": {"uav": uav, "factor": dice.uniform(1, 1.5)},
        "partial_charge": {"uav": uav, "battery": dice.uniform(0.3, 0.9)},
        "capability_lost": {"uav": uav, "capability": "winch"},
        "link_lost": {"node": node, "for_s": _maybe(dice, 0.85, dice.uniform(2, 100))},
        "node_joins": {"node": node},
        "node_lost": {"node": node},
        "task_cancelled": {"task": dice.choice(tasks)["id"]},
        "scheduler_crash": {},
    }
    return {"at_s": dice.uniform(0, 100), "kind": kind} | fields[kind]
