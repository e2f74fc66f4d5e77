"""Numbers as a coordinator reads them. A missing one is a dash."""

from uav_scheduler.model.position import Position
from uav_scheduler.sim.progress import clock_text

_MISSING = "–"


def clock(time_s: float | None, decimals: int = 0) -> str:
    if time_s is None:
        return _MISSING
    if not decimals:
        return clock_text(time_s)
    seconds, fraction = f"{time_s:.{decimals}f}".split(".")
    return f"{clock_text(int(seconds))}.{fraction}"


def clock_range(times_s: tuple[float, float, float]) -> str:
    earliest, likely, latest = (clock(time_s, 2) for time_s in times_s)
    return likely if earliest == latest else f"{likely} ({earliest} to {latest})"


def span(seconds: float) -> str:
    if seconds < 59.5:
        return f"{round(seconds, 3):.2g} s" if seconds < 10 else f"{seconds:.0f} s"
    minutes, rest = divmod(round(seconds), 60)
    if minutes < 60:
        return f"{minutes} min {rest:02} s"
    return f"{minutes // 60:,} h {minutes % 60:02} min"


def distance(metres: float) -> str:
    return f"{metres:.0f} m" if metres < 999.5 else f"{figure(round(metres / 1000, 1))} km"


def figure(number: float | None) -> str:
    if number is None:
        return _MISSING
    return f"{number:,.0f}" if abs(number) >= 1000 else f"{number:.4g}"


def percent(share: float | None) -> str:
    return _MISSING if share is None else f"{share:.0%}"


def place(position: Position | None) -> str:
    if position is None:
        return _MISSING
    if position.lat is None or position.lon is None:
        return f"x {position.x:.0f}, y {position.y:.0f}"
    return f"{position.lat:.5f}, {position.lon:.5f}"
