"""Dates and clock times as people write them, each with every day that it could mean."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, timedelta, timezone
from typing import get_args

from uav_scheduler.files.tasks.options import DateOrder
from uav_scheduler.files.tasks.values import plain

ORDERS: tuple[str, ...] = get_args(DateOrder)
_YEARS = range(1970, 2200)
# The year before the first of the Japanese era Reiwa.
_REIWA = 2018
_MONTH_NAMES = (
    "january gennaio enero januar janvier",
    "february febbraio febrero februar février",
    "march marzo märz mars",
    "april aprile abril avril",
    "may maggio mayo mai",
    "june giugno junio juni juin",
    "july luglio julio juli juillet",
    "august agosto août",
    "september settembre septiembre septembre",
    "october ottobre octubre oktober octobre",
    "november novembre noviembre",
    "december dicembre diciembre dezember décembre",
)
_DAYS_ON = {"today": 0, "今日": 0, "本日": 0, "tomorrow": 1, "明日": 1}
_CLOCK = re.compile(
    r"(?P<half>午前|午後)? ?(?<![\d:.+])(?P<hour>\d{1,2})"
    r"(?::(?P<minute>[0-5]\d)(?::(?P<second>[0-5]\d(?:[.,]\d+)?))?(?!\d)"
    r"|時(?:(?P<分>[0-5]?\d)分(?:(?P<秒>[0-5]?\d)秒)?|(?P<半>半))?|(?= ?[ap]\.?m\b))"
    r" ?(?:(?P<meridiem>[ap])\.?m\b\.?|uhr)?"
    r" ?(?P<zone>z|jst|(?:utc|gmt)?[+-](?:1[0-4]|0?\d)(?::?[0-5]\d)?|utc|gmt)?(?!\w)"
)
_NOISE = re.compile(
    r"\b(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?\b\.?|\([月火水木金土日]\)"
    r"|\b(?:at|by|of|de|on)\b|(?<=\d)(?:st|nd|rd|th)\b|(?<=\d)t$|まで|,"
)
_JAPANESE = re.compile(r"(?:(令和|r)?(\d{1,4})年)? ?(\d{1,2})月 ?(\d{1,2})日")
_NUMERIC = re.compile(r"(\d{1,4}) ?([-/.]) ?(\d{1,2})(?: ?\2 ?(\d{1,4}))?\.?")


@dataclass(frozen=True)
class Moment:
    # By the order of day, month and year. Empty for a clock time alone.
    days: dict[str, date]
    # Since midnight. None for a date alone.
    clock: timedelta | None
    zone: timezone | None


def moment_of(cell: str, today: date, *, may_be_a_range: bool = True) -> Moment | None:
    """None if it is no date or clock time. A year that is left out is the nearest to `today`."""
    text = plain(cell).removesuffix("まで")
    clock = zone = None
    if match := _CLOCK.search(text):
        before = text[: match.start()]
        # Otherwise 09:00-11:00 would be a time in the Pacific.
        is_stamp = not may_be_a_range or (before and (before.endswith("t") or match["second"]))
        clock, zone = _clock(match), _zone(match["zone"])
        if clock is None or ((match["zone"] or "").startswith("-") and not is_stamp):
            return None
        text = f"{before} {text[match.end() :]}"
    text = _NOISE.sub(" ", text.strip()).strip()
    if not text and clock is not None:
        return Moment({}, clock, zone)
    days = _days(text, today, has_clock=clock is not None)
    return Moment(days, clock, zone) if days else None


def _clock(match: re.Match[str]) -> timedelta | None:
    hour = int(match["hour"])
    if match["meridiem"] or match["half"]:
        # Japanese usage differs on whether 午後12時 is noon or midnight.
        if hour > (11 if match["half"] else 12):
            return None
        hour = hour % 12 + 12 * (match["meridiem"] == "p" or match["half"] == "午後")
    minute = 30 if match["半"] else int(match["minute"] or match["分"] or 0)
    second = float((match["second"] or match["秒"] or "0").replace(",", "."))
    clock = timedelta(hours=hour, minutes=minute, seconds=second)
    return clock if clock <= timedelta(days=1) else None


def _zone(name: str | None) -> timezone | None:
    if name is None:
        return None
    digits = re.sub(r"\D", "", "9" if name == "jst" else name) or "0"
    hours, minutes = (digits[:-2], digits[-2:]) if len(digits) > 2 else (digits, "0")
    return timezone(timedelta(hours=int(hours), minutes=int(minutes)) * (-1 if "-" in name else 1))


def _days(text: str, today: date, has_clock: bool) -> dict[str, date]:
    if text in _DAYS_ON:
        return dict.fromkeys(ORDERS, today + timedelta(days=_DAYS_ON[text]))
    if numeric := _NUMERIC.fullmatch(text):
        first, mark, second, third = numeric.groups("")
        if len(first) == 4 and third:
            return _in_any_order(first, second, third, today)
        if third or mark == "/" or has_clock:
            return _in_each_order(first, second, third, today)
    elif japanese := _JAPANESE.fullmatch(text):
        era, year, month, day = japanese.groups("")
        return _in_any_order(str(_REIWA + int(year)) if era else year, month, day, today)
    elif len(words := re.findall(r"[^\d\s./-]+", text)) == 1 and len(words[0]) >= 3:
        months = [
            number
            for number, names in enumerate(_MONTH_NAMES, start=1)
            if any(name.startswith(words[0]) for name in names.split())
        ]
        numbers = sorted(re.findall(r"\d+", text), key=lambda number: len(number) > 2)
        if len(months) == 1 and len(numbers) in (1, 2):
            return _in_any_order("".join(numbers[1:]), str(months[0]), numbers[0], today)
    return {}


def _in_any_order(year: str, month: str, day: str, today: date) -> dict[str, date]:
    found = _date(year, month, day, today)
    return dict.fromkeys(ORDERS, found) if found else {}


def _in_each_order(first: str, second: str, third: str, today: date) -> dict[str, date]:
    readings = {
        "dmy": _date(third, second, first, today),
        "mdy": _date(third, first, second, today),
        "ymd": _date(first, second, third, today) if third else _date("", first, second, today),
    }
    days = {order: day for order, day in readings.items() if day}
    # 15/01/24 is not a day in 2015 for a mission in 2024.
    return {order: day for order, day in days.items() if abs(day.year - today.year) <= 1} or days


def _date(year: str, month: str, day: str, today: date) -> date | None:
    def candidates() -> Iterator[date]:
        given = int(year) + 2000 * (len(year) == 2) if year else None
        for number in range(today.year - 1, today.year + 2) if given is None else [given]:
            if number in _YEARS and len(day) <= 2:
                with suppress(ValueError):
                    yield date(number, int(month), int(day))

    return min(candidates(), key=lambda found: abs(found - today), default=None)
