"""A zone's promises and deliveries over some days, gathered from the history that outlives it."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date, datetime, timedelta
from fractions import Fraction
from zoneinfo import ZoneInfo

from bannerd.daemon.book.bid import StoredBid
from bannerd.daemon.calendar import days
from bannerd.daemon.calendar.days import DAY, DAY_SECONDS
from bannerd.daemon.calendar.spans import Range, Span, difference, intersection, moment_of, union
from bannerd.db.counting.deliveries import read_deliveries, read_uptimes
from bannerd.db.counting.plays import read_plays
from bannerd.db.counting.screens import screens_in_service
from bannerd.migrations.schema_0003.replay import promises
from bannerd.migrations.schema_0003.replay.accounts import Account
from bannerd.migrations.schema_0003.replay.before_the_log import old_promises
from bannerd.migrations.schema_0003.replay.facts import Outcome, ZoneFacts
from bannerd.migrations.schema_0003.replay.promises import Promise
from bannerd.migrations.schema_0003.replay.terms import FOREVER, terms_over_time

# Servers write their counts about once a second.
_COUNTING_LAG_SECONDS = 5
# A plan has its times from a planner's clock, and an edit from the database's.
_CLOCK_SKEW = timedelta(minutes=1)


class Ledger:
    """`promises` has the coming ones too, and `accounts` what was due by now. Both may exceed the days."""

    def __init__(self, facts: ZoneFacts, first_day: date, last_day: date, now: datetime) -> None:
        self.zone, self.versions, self._facts = facts.zone, facts.versions, facts
        self.promises: dict[int, list[Promise]] = {}
        self.accounts: dict[tuple[date, int], Account] = {}
        self._connection, self._now = facts.connection, int(now.timestamp())
        self._names = facts.names
        # Promises are rounded from each month's start, so that a day's figure is the same in every report.
        first = max(first_day, days.FIRST_DAY + 31 * DAY).replace(day=1)
        self._days = first, min(last_day, days.LAST_DAY) + DAY
        self._within = days.wall_midnight(first - DAY), days.wall_midnight(self._days[1] + 2 * DAY)
        self.aired: defaultdict[int, list[Range]] = defaultdict(list)
        self._add_counts()
        self._add_promises()
        self._round_promises()
        self._settle()

    def _bid_as_of(self, bid_id: int, second: int) -> StoredBid | None:
        """The bid as it last stood before this Unix second, or else as it first did."""
        sold = [version for version in self.versions.get(bid_id, ()) if version.bid]
        return (
            ([version for version in sold if version.made_at < second] or sold[:1])[-1].bid if sold else None
        )

    def _account(self, day: date, bid_id: int, name: str, advertiser: str | None) -> Account:
        if (day, bid_id) not in self.accounts:
            self.accounts[day, bid_id] = Account(day, bid_id, name, advertiser)
        return self.accounts[day, bid_id]

    def _add_counts(self) -> None:
        for name in {earlier.name for earlier in self._names}:
            for count in read_deliveries(self._connection, name, *self._days):
                if self._was_here(count.bid_id, name, count.day):
                    account = self._account(count.day, count.bid_id, count.name, count.advertiser)
                    account.scheduled += count.scheduled
                    account.views += count.views
                    account.clicks += count.clicks
        for played in read_plays(self._connection, self.zone, *self._days):
            self._account(played.day, played.bid_id, played.name, played.advertiser).plays += played.plays

    def _was_here(self, bid_id: int, name: str, day: date) -> bool:
        """Whether a count under this name is this zone's, and not that of another which had the name too."""
        if not (versions := self.versions.get(bid_id)):  # It was gone before the log began.
            held = (one for one in self._names if one.name == name and one.after is None)
            return any(one.until is None or day < one.until.made_at.date() for one in held)
        named = [version for version in versions if version.zone.name == name]
        if all(version.here for version in named):
            return True
        begun = [one for one in named if one.zone.day_of(moment_of(one.made_at)) <= day]
        return (begun or named[:1])[-1].here

    def _add_promises(self) -> None:
        log_begins = self._facts.log_begins or FOREVER
        outcomes = filter(self._is_own, self._facts.read_outcomes(*self._within))
        answering = list(promises.time_answered_for(outcomes))
        for outcome, (since, until) in answering:
            self._add_old_promises(outcome, (since, min(until, log_begins, self._now)))
        wins, outcomes_between = promises.wins_by_bid(answering), self._facts.outcomes
        within = max(self._within[0], log_begins), self._within[1]
        for bid_id, versions in self.versions.items():
            guaranteed = any(one.bid and one.bid.kind == "guaranteed" for one in versions)
            if bid_id in wins or (guaranteed and promises.may_run(versions, within)):
                history = terms_over_time(versions, outcomes_between, since=within[0])
                self.promises[bid_id] = promises.promises(versions, history, wins[bid_id], within)
                self.aired[bid_id] = difference(union(wins[bid_id].aired), promises.off_air(versions))
                self._add_due(bid_id, promises.being_planned(versions, wins[bid_id]))

    def _is_own(self, outcome: Outcome) -> bool:
        """A plan follows its zone's renames until it is superseded. Another zone may then take the name."""
        plan = outcome.plan
        left = plan.superseded_at or moment_of(FOREVER)
        return any(
            (one.after is None or left >= one.after.made_at)
            and (one.until is None or left - _CLOCK_SKEW <= one.until.made_at)
            for one in self._names
            if one.name == plan.zone
        )

    def _add_old_promises(self, outcome: Outcome, answers_for: Range) -> None:
        for day, winner, intervals, earned in old_promises(outcome, answers_for):
            account = self._account(day, winner.bid_id, winner.name, winner.advertiser)
            account.old_promise = (account.old_promise or 0) + intervals
            account.old_earnings += earned
            account.old_cycle = max(account.old_cycle, winner.frequency or 0)

    def _add_due(self, bid_id: int, excused: list[Range]) -> None:
        for promise in self.promises[bid_id]:
            terms = promise.terms
            due = difference(terms.timing.ranges(terms.start, min(terms.end, self._now)), excused)
            for day, ranges in _by_day(due, terms.zone.tzinfo):
                bid = self._bid_as_of(bid_id, ranges[-1][1]) or terms.bid
                self._account(day, bid_id, bid.name, bid.advertiser).due.append((promise, ranges))

    def _round_promises(self) -> None:
        """The running total is what is rounded, so that a share of a few intervals a day still adds up."""
        totals: defaultdict[tuple[int, date], Fraction] = defaultdict(Fraction)
        for (day, bid_id), account in sorted(self.accounts.items(), key=lambda item: item[0]):
            if account.due or account.old_promise is not None:
                before = totals[bid_id, day.replace(day=1)]
                after = totals[bid_id, day.replace(day=1)] = before + account.owed()
                whole = int(after + Fraction(1, 2)) - int(before + Fraction(1, 2))
                account.promised = whole + int(account.old_promise or 0)

    def _settle(self) -> None:
        span = Span.of_unix(*self._within)
        uptimes = read_uptimes(
            self._connection, {one.name for one in self._names}, (span.starts_at, span.ends_at)
        )
        up = [Span(uptime.starts_at, uptime.ends_at).unix for uptime in uptimes]
        up = union(
            [*up, *((end, self._now) for _start, end in up if 0 < self._now - end <= _COUNTING_LAG_SECONDS)]
        )
        aired = {bid_id: intersection(ranges, up) for bid_id, ranges in self.aired.items()}
        screens = [
            Span(screen.starts_at, screen.ends_at or moment_of(FOREVER)).unix
            for screen in screens_in_service(self._connection, self.zone)
        ]
        for (day, bid_id), account in self.accounts.items():
            # A house ad is in no plan, and may show whenever a server is up.
            account.settle(aired.get(bid_id, up), screens, self._so_far(day, bid_id) if screens else (0, 0))

    def _so_far(self, day: date, bid_id: int) -> Range:
        """The part of a local day that has passed."""
        versions = self.versions.get(bid_id, [])
        then = [one for one in versions if one.made_at < days.wall_midnight(day) + DAY_SECONDS] or versions
        timezone = then[-1].zone.tzinfo if then else ZoneInfo("UTC")
        start, end = Span(days.start_of_day(day, timezone), days.start_of_day(day + DAY, timezone)).unix
        return start, min(end, self._now + 1)


def _by_day(ranges: list[Range], timezone: ZoneInfo) -> Iterator[tuple[date, list[Range]]]:
    found: defaultdict[date, list[Range]] = defaultdict(list)
    for stretch in ranges:
        for day, part in days.split_into_days(stretch, timezone):
            found[day].append(part)
    return iter(found.items())
