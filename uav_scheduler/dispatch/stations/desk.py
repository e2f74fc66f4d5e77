"""Demands in, stations out."""

from collections.abc import Callable
from dataclasses import dataclass

from uav_scheduler.dispatch.fleet import Fleet
from uav_scheduler.dispatch.outbox import Outbox
from uav_scheduler.dispatch.stations.records import DemandRecord, Occupancy, Service, StationRecord
from uav_scheduler.dispatch.stations.roster import Roster
from uav_scheduler.dispatch.stations.search import Placing
from uav_scheduler.model.edge import Station, UnservedDemand
from uav_scheduler.model.fleet import Uav
from uav_scheduler.model.mission import Mission
from uav_scheduler.model.position import locate
from uav_scheduler.model.work import Demand
from uav_scheduler.model.zones import Zone
from uav_scheduler.solvers.choice import Choice
from uav_scheduler.solvers.effort import AT_ONCE, Effort
from uav_scheduler.solvers.stations import StationProblem, StationResult

# People walk slowly, so a stream of their reports is answered no more often than this.
_PLACE_EVERY_S = 5.0
_REVIEW_EVERY_S = 2.0
_COUNT_EVERY_S = 60.0


@dataclass(frozen=True)
class Cover:
    """The stations, each with the UAV that is there, and by station the one on its way."""

    stations: tuple[Station, ...] = ()
    reliefs: tuple[str | None, ...] = ()
    unserved: tuple[UnservedDemand, ...] = ()


class StationDesk:
    def __init__(
        self,
        mission: Mission,
        fleet: Fleet,
        outbox: Outbox,
        effort: Effort,
        choice: Choice,
        replan: Callable[[str], None],
    ) -> None:
        self._mission, self._fleet, self._outbox = mission, fleet, outbox
        self._effort, self._solver = effort, choice.stations
        self._roster = Roster(mission, fleet, outbox, replan)
        journal = outbox.journal
        heard = journal.read("demand", DemandRecord)
        self.demands = {id_: record.demand for id_, record in heard.items() if not record.ended}
        self._records = journal.read("station", StationRecord)
        self._stations = tuple(r.station for r in self._records.values() if not r.closed)
        self._services = journal.read("service", Service)
        self._occupancy = journal.read("occupancy", Occupancy).get("", Occupancy())
        self._unserved: tuple[UnservedDemand, ...] = ()
        self.cover = Cover()
        self._stale, self._placing = bool(self.demands or self._stations), False
        self._placed_for: tuple[frozenset[str], int | None, tuple[Zone, ...]] | None = None
        self._placed_s = self._reviewed_s = -_PLACE_EVERY_S
        self._ticked_s = self._counted_s = outbox.now_s
        self._open_s = self._occupied_s = 0.0

    @property
    def busy(self) -> bool:
        return self._placing

    @property
    def has_work(self) -> bool:
        return self._stale or any(track.record.post for track in self._fleet.tracks.values())

    def hear(self, demand: Demand) -> None:
        """Raises ValueError for a position that is not in the mission's frame."""
        position = locate(demand.position, self._mission.origin)
        known = self.demands.get(demand.id)
        since_s = known.announce_s if known else self._outbox.now_s
        demand = demand.model_copy(update={"position": position, "announce_s": since_s})
        if demand != known:
            self.demands[demand.id], self._stale = demand, True
            self._outbox.journal.put("demand", demand.id, DemandRecord(demand=demand))

    def end(self, id_: str) -> None:
        if demand := self.demands.pop(id_, None):
            self._stale = True
            demand = demand.model_copy(update={"leaves_s": self._outbox.now_s})
            self._outbox.journal.put("demand", id_, DemandRecord(demand=demand, ended=True))

    def tick(self) -> None:
        now_s = self._outbox.now_s
        elapsed_s, self._ticked_s = now_s - self._ticked_s, now_s
        if not (self.demands or self._stations or self.has_work):
            return
        if self._placed_for and self._placed_for[1:] != self._limits():
            self._stale = True
        if now_s >= self._reviewed_s + _REVIEW_EVERY_S:
            self._review()
        else:
            self._look()
        self._count(elapsed_s)

    def search_again(self) -> None:
        self._stale, self._placed_for = True, None

    def next_search(self) -> Placing | None:
        now_s = self._outbox.now_s
        if not self._stale or self._placing or now_s < self._placed_s + _PLACE_EVERY_S:
            return None
        if any(track.awaited_since_restart(now_s) for track in self._fleet.tracks.values()):
            return None
        most, zones = self._limits()
        asked = (frozenset(self.demands), most, zones)
        # The same people a few steps on need only a nudge.
        effort = AT_ONCE if asked == self._placed_for else self._effort
        self._stale, self._placing, self._placed_s, self._placed_for = False, True, now_s, asked
        demands, edge = tuple(self.demands.values()), self._mission.edge
        problem = StationProblem(demands, edge, most, zones, self._stations)
        return Placing(problem, self._crew(), self._mission.bases, effort, self._solver)

    def adopt(self, result: StationResult | None) -> None:
        """Take a placement. With none, the search failed, and the stations stand."""
        self._placing = False
        if result is None:
            return
        old, self._stations = self._stations, self._named(result.stations)
        kept = {station.id for station in self._stations}
        for station in old:
            if station.id not in kept:
                self._store(station, closed=True)
        if len(kept) != len(old) or len(result.unserved) != len(self._unserved):
            self._outbox.tell(
                f"Edge stations: {len(kept)}, for {sum(len(s.demands) for s in self._stations)} "
                f"demands; {len(result.local)} run locally, and {len(result.unserved)} are unserved"
            )
        self._unserved = result.unserved
        for id_ in result.local:
            self._note(id_, Service())
        waiting = "no UAV had reached its station"
        for unserved in (
            *result.unserved,
            *(
                UnservedDemand(demand=id_, reason="no_uav", detail=waiting)
                for station in self._stations
                for id_ in station.demands
            ),
        ):
            if self._services.get(unserved.demand, Service()).station is None:
                self._note(unserved.demand, Service(unserved=unserved))
        self._review()

    def _crew(self) -> tuple[Uav, ...]:
        """The UAVs that could keep a station. One that is away on tasks will be back."""
        tracks = self._fleet.tracks.values()
        return tuple(track.uav for track in tracks if track.on_duty and track.uav.has_edge_server)

    def _limits(self) -> tuple[int | None, tuple[Zone, ...]]:
        return None if self._fleetless else len(self._crew()), self._fleet.airspace.zones

    @property
    def _fleetless(self) -> bool:
        """The mission only asks how many stations are needed."""
        return not (self._mission.uavs or self._fleet.tracks)

    def _named(self, stations: tuple[Station, ...]) -> tuple[Station, ...]:
        """A new station never takes the id of one that has closed."""
        in_force, named = {station.id for station in self._stations}, []
        for station in stations:
            id_ = station.id if station.id in in_force else f"s{len(self._records) + 1}"
            named.append(self._store(station.model_copy(update={"id": id_})))
        return tuple(named)

    def _store(self, station: Station, closed: bool = False, uav: str | None = None) -> Station:
        id_ = station.id or ""
        before = self._records.get(id_)
        uav = uav or (before.station.uav if before else None)
        position = locate(station.position, self._mission.origin)
        station = station.model_copy(update={"uav": uav, "position": position})
        if (record := StationRecord(station=station, closed=closed)) != before:
            self._records[id_] = record
            self._outbox.journal.put("station", id_, record)
        return station

    def _note(self, demand: str, service: Service) -> None:
        if service != self._services.get(demand):
            self._services[demand] = service
            self._outbox.journal.put("service", demand, service)

    def _review(self) -> None:
        self._reviewed_s = self._outbox.now_s
        self._roster.review(self._stations)
        self._look()

    def _look(self) -> None:
        """See who is where, and note whom that serves."""
        crews = self._roster.crews(self._stations)
        keepers = [keeper.id if keeper else None for keeper, _ in crews.values()]
        reliefs = tuple(relief.id if relief else None for _, relief in crews.values())
        stations = tuple(
            station if station.uav == uav else station.model_copy(update={"uav": uav})
            for station, uav in zip(self._stations, keepers, strict=True)
        )
        self._stations = stations
        if (cover := Cover(stations, reliefs, self._unserved)) == self.cover:
            return
        self.cover = cover
        for station in stations:
            if station.uav or self._fleetless:
                self._store(station, uav=station.uav)
                for id_, cpu_hz in zip(station.demands, station.cpu_hz, strict=True):
                    self._note(id_, Service(station=station.id, cpu_hz=cpu_hz))

    def _count(self, elapsed_s: float) -> None:
        for station in self._stations:
            self._open_s += elapsed_s * bool(self._records[station.id or ""].station.uav)
            self._occupied_s += elapsed_s * bool(station.uav)
        if self._open_s and self._outbox.now_s >= self._counted_s + _COUNT_EVERY_S:
            total = self._occupancy
            self._occupancy = Occupancy(
                open_s=total.open_s + self._open_s, occupied_s=total.occupied_s + self._occupied_s
            )
            self._outbox.journal.put("occupancy", "", self._occupancy)
            self._open_s = self._occupied_s = 0.0
            self._counted_s = self._outbox.now_s
