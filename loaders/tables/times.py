"""Timestamps, as forms and spreadsheets write them in any country."""

from __future__ import annotations

import re
from contextlib import suppress
from datetime import UTC, datetime, timedelta

from loaders.tables.vocabulary import MONTHS, folded

_DAY = (
    r"(?:[a-z]{2,10}\.?,? )??(\d{1,4}|[a-z]{3,10})(?:st|nd|rd|th|er)?(?:[-/年]|\. ?| de | )"
    r"(\d\d?|[a-z]{3,10})(?:st|nd|rd|th)?(?:[-/月]|\.?,? ?| de )(?<!\d)(\d{1,4})[日.]?"
)
_EARLY, _LATE = (folded(words) for words in ("fm|öö|上午|午前|오전", "em|ös|下午|午後|오후"))
_HALF = rf"[ap]\.? ?m\b\.?|{_EARLY}|{_LATE}"
_CLOCK = (
    rf"({_HALF})? ?(\d\d?)[:h.](\d\d)(?:[:.](\d\d(?:\.\d+)?))? ?({_HALF})?"
    r" ?(?:utc|z|uhr|uur|h|hrs|[a-z]{1,3}t)? ?(?:([-+])(\d\d?):?(\d\d)?)?(?: \(\D+\))?"
)
_STAMP = re.compile(rf"(?:{_DAY})?(?:(?:^|[ t,]+(?:at |a |um )?){_CLOCK})?")
_ANY_STAMP = re.compile(r"\D{0,12}\d{1,4}([-/.]) ?\d\d?\1 ?\d{1,4}\D{1,8}\d\d?[:.]\d\d.*")


def is_time(text: str) -> bool:
    """`9.05` alone is a number."""
    is_possible = 3 < len(text) < 80 and not text.replace(".", "", 1).isdecimal()
    return is_possible and bool(_ANY_STAMP.fullmatch(text) or moments([text]))


def moments(texts: list[str], dates: str | None = None) -> dict[str, list[float]]:
    """The seconds of each text, under each of `day-first` and `month-first` that fits them all."""
    found = {}
    for way in [dates] if dates else ["day-first", "month-first"]:
        seconds = [_moment(text, way == "day-first") for text in texts]
        if None not in seconds:
            found[way] = [each or 0.0 for each in seconds]
    return found


def _moment(text: str, day_first: bool) -> float | None:
    found = _STAMP.fullmatch(folded(text))
    if not found or not text:
        return None
    before, hour, minute, second, after, sign, hours, minutes = found.groups()[3:]
    hour = int(hour or 0)
    if half := before or after:
        hour = hour % 12 + 12 * (half[0] == "p" or half in _LATE.split("|"))
    zone = timedelta(hours=int(hours or 0), minutes=int(minutes or 0)) * (-1 if sign == "-" else 1)
    with suppress(ValueError, OverflowError):
        day = (1970, 1, 1)
        if found[1]:
            day = _day(found[1], found[2], found[3], day_first or "." in text[:3])
        moment = datetime(*day, hour, int(minute or 0), tzinfo=UTC) - zone
        return moment.timestamp() + float(second or 0)
    return None


def _day(first: str, second: str, last: str, day_first: bool) -> tuple[int, int, int]:
    if first.isdecimal() and len(first) == 4:
        return int(first), _month(second), int(last)
    if len(last) not in (2, 4):
        raise ValueError(last)
    day, month = first, second
    if first.isalpha() or not (day_first or second.isalpha()):
        day, month = month, day
    return int(last) + 2000 * (len(last) == 2), _month(month), int(day)


def _month(text: str) -> int:
    return MONTHS.get(text[:4]) or MONTHS.get(text[:3]) or int(text)
