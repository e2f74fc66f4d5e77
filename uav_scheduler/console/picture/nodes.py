"""UAVs, computers and phones: where each is, what it is doing, and whether it is heard."""

from collections.abc import Mapping

from uav_scheduler.console.board import Board, Row
from uav_scheduler.console.picture.history import History
from uav_scheduler.console.picture.wording import xy
from uav_scheduler.model.fleet import Uav
from uav_scheduler.model.orders import RouteOrder
from uav_scheduler.model.plan import Stop
from uav_scheduler.model.reports import Flight, Telemetry
from uav_scheduler.ros.console_link.watcher import Standing

SILENT_AFTER_S = 5.0
# In a fast simulation, this many real seconds as well. Less is only a busy machine.
_LEAST_SILENCE_S = 1.5

_DUTIES = {"held": "Held", "recalled": "Recalled", "stood_down": "Stood down"}
_PHASES = {"grounded": "on the ground", "swapping": "swapping battery", "hovering": "hovering"}


class Nodes:
    def __init__(self, board: Board) -> None:
        self._board = board
        self.history = History(board)
        self._reports: dict[str, tuple[Telemetry, float]] = {}
        self._routes: dict[str, RouteOrder] = {}

    def hear_telemetry(self, telemetry: Telemetry, wall_s: float) -> None:
        self._reports[telemetry.node] = (telemetry, wall_s)

    def hear_route(self, order: RouteOrder) -> None:
        self._routes[order.node] = order
        stops = [
            (stop.kind, stop.id, xy(stop.position), round(stop.arrive_s), round(stop.depart_s))
            for stop in order.route.stops
        ]
        self._board.put("routes", order.node, {"start_s": order.route.start_s, "stops": stops})

    def show(
        self, standings: Mapping[str, Standing], scheduler_live: bool, now_s: float, wall_s: float
    ) -> None:
        rows = {id_: _unheard_row(id_, standing) for id_, standing in standings.items()}
        for id_, (report, heard_s) in self._reports.items():
            standing = standings.get(id_)
            unheard_s, age_s = wall_s - heard_s, now_s - report.stamp_s
            silent = unheard_s > (_LEAST_SILENCE_S if age_s > SILENT_AFTER_S else SILENT_AFTER_S)
            # The scheduler's verdict is the one that moves tasks.
            if standing and scheduler_live:
                silent = not standing.in_contact
            duty = standing.duty if standing else "active"
            rows[id_] = self._row(report, duty, silent, now_s)
            if report.flight:
                flying = report.flight.airborne and duty != "lost"
                self.history.note_flying(id_, flying, report.stamp_s)
        self._board.replace("nodes", rows)

    def clear(self) -> None:
        self._reports.clear()
        self.history.clear()

    def forget_routes(self) -> None:
        self._routes.clear()
        self._board.replace("routes", {})

    def _row(self, report: Telemetry, duty: str, silent: bool, now_s: float) -> Row:
        profile, flight = report.profile, report.flight
        row: Row = {
            "id": report.node,
            "duty": duty,
            "linked": not silent,
            "heard_s": report.stamp_s if silent else None,
        }
        if not isinstance(profile, Uav):
            step = self.history.computing(report.node, now_s)
            return row | {
                "kind": profile.kind,
                "at": profile.position and xy(profile.position),
                "battery": round(profile.battery, 2),
                "doing": "Silent" if silent else f"Running {step}" if step else "Idle",
            }
        assert flight is not None
        order = self._routes.get(report.node)
        on_route = order is not None and order.revision == flight.revision and not flight.off_route
        ahead = order.route.stops[flight.next_stop :] if order and on_route else ()
        return row | {
            "kind": "uav",
            "at": xy(flight.position),
            "height_m": round(flight.position.z),
            "battery": None if flight.battery is None else round(flight.battery, 2),
            "reserve": profile.reserve,
            "cargo_kg": round(flight.cargo_kg, 2),
            "capabilities": profile.capabilities,
            "airborne": flight.airborne,
            "next_stop": flight.next_stop if order and order.revision == flight.revision else 0,
            "off_route": flight.off_route,
            "awaits_go_ahead": flight.awaits_go_ahead and not silent and duty != "lost",
            "doing": _doing(flight, ahead, duty, silent),
        }


def _unheard_row(id_: str, standing: Standing) -> Row:
    doing = "Lost" if standing.duty == "lost" else "Not heard yet"
    return {"id": id_, "kind": "uav", "duty": standing.duty, "linked": False, "doing": doing}


def _doing(flight: Flight, ahead: tuple[Stop, ...], duty: str, silent: bool) -> str:
    if duty == "lost":
        return "Lost"
    if silent:
        return "Silent, last in the air" if flight.airborne else "Silent, last on the ground"
    if flight.awaits_go_ahead:
        return "Awaits the go-ahead"
    goal = next((stop for stop in ahead if stop.id), None)
    if flight.phase == "serving":
        words = f"serving {flight.task}"
    elif flight.off_route and flight.airborne:
        words = "on a route of its own"
    elif flight.phase == "flying":
        words = f"flying to {goal.id}" if goal else "flying"
    elif flight.phase == "hovering" and ahead and ahead[0].kind == "waypoint" and ahead[0].id:
        words = f"on station {ahead[0].id}"
    else:
        words = _PHASES[flight.phase]
    return f"{_DUTIES[duty]}, {words}" if duty in _DUTIES else words[0].upper() + words[1:]
