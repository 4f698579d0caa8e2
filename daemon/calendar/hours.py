"""Reading hours such as "Mon-Fri 07:00-10:00", as people type them, and saying them back in words."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from functools import lru_cache
from itertools import groupby

from bannerd.daemon.calendar.days import DAY_SECONDS, days_from
from bannerd.daemon.calendar.spans import Range, union

WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")

Days = frozenset[int | date]
"""Weekdays, with 0 for Monday, and dates."""

_WEEK: Days = frozenset(range(7))
_WHOLE_DAY = (0, DAY_SECONDS)
_HOUR, _NOON = 3600, 12 * 3600
_MOST_DATES = 366
_EXAMPLE = 'Write hours such as "Mon-Fri 07:00-10:00, Sat 09:00-12:00" or "2027-03-06 15:00-17:00".'
_DAY_GROUPS: dict[str, Days] = {
    r"week\s?days?|work(?:ing)?\s?days?|business days?": frozenset(range(5)),
    r"week-?ends?": frozenset({5, 6}),
    r"mwf": frozenset({0, 2, 4}),
    r"daily|every\s?day|each day|all week|always|24/7": _WEEK,
}

_EXCEPT = re.compile(r"\bexcept\b(?:\s+for\b)?", re.IGNORECASE | re.ASCII)
_TO = r"\s*(?:[-‐-―−]+|(?<![a-z])(?:to|until|till?|through|thru)\b)\s*"  # noqa: RUF001
_DATE = r"\d{4}-\d\d?-\d\d?"
# T and S could each be two days, and an M that ends a time is a stray part of "a m".
_DAY = r"(?:(?:mo|tu|we|th|fr|sa|su)[a-z]*|(?<![\d.])(?:[wf](?![a-z])|m(?=\s*[-–,/&]|\s+(?:\d|t))))\.?"
_TIME = (
    r"(?:noon|midday|midnight|12[nm]\b|"
    r"(?:\d{4}|\d\d?(?:[:.h]\d\d(?::00)?)?)(?!\d)(?:\s*(?:[ap]\.?m?\.?|h)(?![a-z]))?)"
)
_PART = re.compile(
    rf"(?P<group>(?:{'|'.join(_DAY_GROUPS)})\b)"
    rf"|(?P<whole>(?:all|whole) day\b)"
    rf"|(?P<comma>[,&+/]|and\b)|(?P<stop>[;\n])"
    rf"|(?P<filler>[^\S\n]+|[:.()]|(?:from|on|every|only|at)\b)"
    rf"|(?:(?P<weekday>{_DAY})\s+)?(?P<date>{_DATE})(?:{_TO}(?P<last_date>{_DATE}))?"
    rf"|(?P<time>{_TIME}){_TO}(?P<last_time>{_TIME})"
    rf"|(?P<day>{_DAY})(?:{_TO}(?P<last_day>{_DAY}))?",
    re.ASCII,
)


@dataclass(frozen=True)
class Hours:
    """Parsed hours. Each rule has some days, and the times that begin on those days.

    A time is in seconds from the day's start, so a time that passes midnight ends after 86,400.
    """

    rules: tuple[tuple[Days, tuple[Range, ...]], ...]
    closed: Days = frozenset()
    """The days that are left out of every rule, each with the night that begins on it."""

    def on(self, day: date) -> list[Range]:
        """Returns the times that belong to this day, in seconds from its start on the wall clock."""
        weekday = day.weekday()
        if weekday in self.closed or day in self.closed:
            return []
        return union(time for days, times in self.rules if weekday in days or day in days for time in times)

    @property
    def dates(self) -> set[date]:
        """The days that it names by date, open or closed."""
        named = self.closed.union(*(days for days, _times in self.rules))
        return {day for day in named if isinstance(day, date)}

    @property
    def last_day(self) -> date | None:
        """The last of its dates, or None if it comes back every week."""
        days = [day for days, _times in self.rules for day in days]
        dates = [day for day in days if isinstance(day, date)]
        return max(dates) if len(dates) == len(days) else None


@lru_cache(maxsize=4096)
def parse(text: str) -> Hours:
    """Returns the hours, or raises a ValueError that completes the sentence "hours is TEXT, ..."."""
    regular, *exceptions = _EXCEPT.split(text)
    closed: Days = frozenset().union(*map(_closed_days, exceptions))
    rules = _rules(regular) or ([(_WEEK, (_WHOLE_DAY,))] if closed else [])
    if not rules:
        raise ValueError(f"which names no day and no time. {_EXAMPLE}")
    open_days = {day for days, _times in rules for day in days} - closed
    if not any(isinstance(day, int) or day.weekday() not in closed for day in open_days):
        raise ValueError('which leaves out all of its days. Name fewer after "except".')
    return Hours(tuple(rules), closed)


def _closed_days(text: str) -> Days:
    """Returns the days that follow the word "except"."""
    remedy = 'End with whole days, as in "daily 06:00-22:00 except 2027-12-25, 2028-01-01 to 2028-01-02".'
    days: Days = frozenset()
    for part in _parts(text, remedy):
        if part["time"]:
            raise _not_understood(part[0], 'comes after "except"', remedy)
        if not (part["comma"] or part["stop"] or part["whole"]):
            days |= _days(part)
    if not days:
        raise _not_understood("except", "is followed by no day", remedy)
    return days


def _rules(text: str) -> list[tuple[Days, tuple[Range, ...]]]:
    clauses = [_Clause()]
    after_comma = False
    for part in _parts(text):
        if part["stop"]:
            clauses.append(_Clause())
        elif part["time"] or part["whole"]:
            if clauses[-1].times_first and clauses[-1].days:
                clauses.append(_Clause())
            clauses[-1].add_time(_times(part) if part["time"] else _WHOLE_DAY)
        elif not part["comma"]:
            if not clauses[-1].takes(days := _days(part), after_comma):
                clauses.append(_Clause())
            clauses[-1].days |= days
        after_comma = bool(part["comma"])
    return [(c.days or _WEEK, tuple(union(c.times or [_WHOLE_DAY]))) for c in clauses if c.days or c.times]


def check(text: str) -> str:
    """Returns the text as it was typed, or raises a ValueError if it cannot be read as hours."""
    parse(text)
    return text


def hours_in_words(text: str | None) -> str:
    """Returns what was understood, such as "Monday to Friday, 07:00 to 10:00"."""
    if text is None:
        return "at all hours"
    hours = parse(text)
    words = [
        f"{_days_in_words(days)}, {_listed([*map(_time_in_words, times)])}" for days, times in hours.rules
    ]
    return "; ".join([*words, f"except {_days_in_words(hours.closed)}"] if hours.closed else words)


@dataclass
class _Clause:
    """Some days and their times, which may be typed in either order."""

    days: Days = frozenset()
    times: list[Range] = field(default_factory=list)
    times_first: bool = False

    def add_time(self, time: Range) -> None:
        self.times_first |= not self.days
        self.times.append(time)

    def takes(self, days: Days, after_comma: bool) -> bool:
        """Returns whether these days belong to this clause. If not, they begin the next clause."""
        if not self.times:  # Nobody writes "Sat-Sun, Mon-Fri 7-10" to mean every day from 7 to 10.
            return not (self.days and self.days | days == _WEEK and len(days) > 1)
        return self.times_first and (bool(self.days) or not after_comma)


def _parts(text: str, remedy: str = _EXAMPLE) -> Iterator[re.Match[str]]:
    plain, position = re.sub(r"[^\S\n]", " ", text.lower()), 0
    while position < len(plain):
        if not (part := _PART.match(plain, position)):
            rest = re.split(r"[,;\n]", plain[position:])[0]
            raise _not_understood(text[position : position + len(rest)].strip(), remedy=remedy)
        if not part["filler"]:
            yield part
        position = part.end()


def _not_understood(part: str, why: str = "was not understood", remedy: str = _EXAMPLE) -> ValueError:
    shown = "".join(filter(str.isprintable, part[:40]))
    return ValueError(f'of which "{shown}" {why}. {remedy}')


def _days(part: re.Match[str]) -> Days:
    if group := part["group"]:
        return next(days for words, days in _DAY_GROUPS.items() if re.fullmatch(words, group))
    if part["day"]:
        first, last = _weekday(part["day"]), _weekday(part["last_day"] or part["day"])
        return frozenset((first + step) % 7 for step in range((last - first) % 7 + 1))
    first_date, last_date = _date(part["date"]), _date(part["last_date"] or part["date"])
    if part["weekday"] and _weekday(part["weekday"]) != first_date.weekday():
        raise _not_understood(part["date"], f"is a {WEEKDAYS[first_date.weekday()]}", "Correct the day.")
    if not 0 <= (last_date - first_date).days < _MOST_DATES:
        raise _not_understood(part[0], "ends before it begins, or over a year later", "Correct a date.")
    return frozenset(days_from(first_date, last_date))


def _weekday(word: str) -> int:
    stem = word.rstrip(".").removesuffix("s")
    for number, name in enumerate(WEEKDAYS):
        if stem != "s" and name.lower().startswith(stem):
            return number
    raise _not_understood(word)


def _date(text: str) -> date:
    try:
        year, month, day = map(int, text.split("-"))
        return date(year, month, day)
    except ValueError:
        raise _not_understood(text, "is no date", "Write year, month and day, as in 2027-03-06.") from None


def _times(part: re.Match[str]) -> Range:
    """Returns the start and end of a range of times, in seconds from midnight.

    If only one end has am or pm, the other takes whichever makes the range shorter: "11-2pm" begins at 11:00.
    """
    starts, ends = _readings(part["time"]), _readings(part["last_time"])
    if len(starts) == len(ends) == 2 and ends[0] < starts[0]:
        remedy = "Add am and pm, as in 9am-5pm, or use the 24-hour clock, as in 09:00-17:00."
        raise _not_understood(part[0], "could end in the afternoon or at night", remedy)
    if not re.search("[apnm]", part["time"] + part["last_time"]):
        starts, ends = starts[:1], ends[:1]
    seconds, start = min(((end - start - 1) % DAY_SECONDS + 1, start) for start in starts for end in ends)
    start %= DAY_SECONDS
    if seconds == DAY_SECONDS and start:
        raise _not_understood(part[0], "ends when it begins", "Correct one of the times.")
    return start, start + seconds


def _readings(time: str) -> list[int]:
    """Returns the seconds since midnight that a time may mean: "7" gives 07:00 and then 19:00."""
    if time.isalpha() or time in ("12n", "12m"):  # As radio writes noon and midnight.
        return [0 if time in ("midnight", "12m") else _NOON]
    digits = re.findall(r"\d\d?", time)
    hour, minute = int(digits[0]), int(digits[1]) if digits[1:] else 0
    half = re.search("[ap]", time)
    if minute > 59 or hour * 60 + minute > 24 * 60 or (half and not 1 <= hour <= 12):
        raise _not_understood(time, "is no time of day")
    if minute % 5:
        remedy = "Use times such as 07:00 or 07:05. A day ends at 24:00."
        raise _not_understood(time, "is no multiple of five minutes", remedy)
    seconds = hour * _HOUR + minute * 60
    if half:
        return [seconds % _NOON + _NOON * (half[0] == "p")]
    return [seconds] if hour > 12 or time.startswith("0") else [seconds, (seconds + _NOON) % DAY_SECONDS]


def weekday_stretches(weekdays: frozenset[int]) -> list[list[int]]:
    """Returns the weekdays in unbroken stretches, which may pass from Sunday to Monday."""
    wraps = {0, 6} <= weekdays and len(weekdays) < 7
    first = max(day for day in range(7) if day not in weekdays) + 1 if wraps else 0
    week = [(first + step) % 7 for step in range(7)]
    return [list(days) for chosen, days in groupby(week, weekdays.__contains__) if chosen]


def on_the_clock(seconds: int) -> str:
    hour, minute = divmod(seconds // 60 if seconds == DAY_SECONDS else seconds % DAY_SECONDS // 60, 60)
    return f"{hour:02}:{minute:02}"


def _days_in_words(days: Days) -> str:
    if days >= _WEEK:
        return "every day"
    words = []
    for stretch in weekday_stretches(frozenset(day for day in days if isinstance(day, int))):
        names = [WEEKDAYS[day] for day in stretch]
        words += [f"{names[0]} to {names[-1]}"] if len(names) > 2 else names
    dates = sorted(day for day in days if isinstance(day, date))
    for _gap, numbered in groupby(enumerate(dates), lambda pair: pair[1].toordinal() - pair[0]):
        names = [f"{WEEKDAYS[day.weekday()]} {day.day} {day:%B %Y}" for _number, day in numbered]
        words += [f"{names[0]} to {names[-1]}"] if len(names) > 2 else names
    return _listed(words)


def _time_in_words(time: Range) -> str:
    if time == _WHOLE_DAY:
        return "all day"
    return f"{on_the_clock(time[0])} to {on_the_clock(time[1])}{' the next day' * (time[1] > DAY_SECONDS)}"


def _listed(words: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(words[:-1]), words[-1]]))
