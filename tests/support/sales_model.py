"""What sales should air, promise and earn, minute by minute. It imports nothing from bannerd.

It holds for zones with room for every bid at once, and for prices by the day.
"""

from collections import Counter
from dataclasses import dataclass, field, replace
from datetime import date, datetime, timedelta
from fractions import Fraction

DAY, MINUTE = timedelta(days=1), timedelta(minutes=1)

# Each text with its weekdays, first hour and number of hours.
HOURS = {
    None: (range(7), 0, 24),
    "Mon-Fri 07:00-10:00": (range(5), 7, 3),
    "Sat-Sun": ((5, 6), 0, 24),
    "16:00-21:00": (range(7), 16, 5),
    "Fri-Sat 22:00-04:00": ((4, 5), 22, 6),
}


@dataclass(frozen=True)
class Sale:
    frequency: int
    price: int
    first_day: date
    last_day: date
    hours: str | None = None
    paused: bool = False

    def day_of(self, wall: datetime) -> date | None:
        """The day of its flight for which it runs when the wall clock shows this, if it does."""
        weekdays, first_hour, length = HOURS[self.hours]
        since = wall - timedelta(hours=first_hour)
        runs = since.hour < length and since.weekday() in weekdays
        return since.date() if runs and self.first_day <= since.date() <= self.last_day else None


@dataclass
class Model:
    """`typed` has the sales as they stand; `agreed` has their terms, which change at midnight."""

    timezone: object
    slots: int
    typed: dict = field(default_factory=dict)
    agreed: dict = field(default_factory=dict)
    promised: Counter = field(default_factory=Counter)
    """Minutes of airtime, by name and calendar day."""
    aired: Counter = field(default_factory=Counter)
    sold: Counter = field(default_factory=Counter)
    credit: Counter = field(default_factory=Counter)

    def enter(self, name, sale):
        self.typed[name] = self.agreed[name] = sale

    def edit(self, name, **columns):
        self.typed[name] = replace(self.typed[name], **columns)

    def may_air(self, moment):
        """The names that may be on air, each with its share."""
        wall = self._wall(moment)
        if (wall.hour, wall.minute) == (0, 0):
            self.agreed = dict(self.typed)
        running = (name for name, sale in self.typed.items() if sale.day_of(wall) and not sale.paused)
        return {name: Fraction(self.agreed[name].frequency, self.slots) for name in running}

    def pass_minute(self, moment, daemon_is_up):
        wall, on_air = self._wall(moment), self.may_air(moment)
        for name, sale in self.typed.items():
            if day := sale.day_of(wall):
                share = Fraction(self.agreed[name].frequency, self.slots)
                earned = Fraction(self.agreed[name].price, self._minutes_on(day, sale.hours))
                self.promised[name, wall.date()] += share
                self.sold[name] += earned
                if daemon_is_up and name in on_air:
                    self.aired[name] += share
                else:
                    self.credit[name] += earned

    def _wall(self, moment):
        return moment.astimezone(self.timezone).replace(tzinfo=None)

    def _minutes_on(self, day, hours):
        _weekdays, first_hour, length = HOURS[hours]
        start = datetime(day.year, day.month, day.day, first_hour, tzinfo=self.timezone)
        return round(((start + timedelta(hours=length)).timestamp() - start.timestamp()) / 60)
