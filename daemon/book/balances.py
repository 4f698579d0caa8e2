"""What each bid has earned of its price so far. Planning, booking and billing all ask here.

A flight at 610 that has earned 200 when it is extended must spread the other 410 over its new days. The
balance holds that 200. Posting stores each balance as it stood at the end of the last posted day. This module
starts from there, and applies the rules of `terms.py` to each later edit.
"""

from collections.abc import Collection, Iterator
from dataclasses import replace
from datetime import datetime
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple, Self

from pydantic import TypeAdapter

from bannerd.daemon.book import terms as rules
from bannerd.daemon.book.bid import Bid
from bannerd.daemon.book.earning import Balance
from bannerd.daemon.book.history import History, Version, read_history
from bannerd.daemon.book.money import digits_of
from bannerd.daemon.book.terms import Terms
from bannerd.daemon.book.zone import Zone
from bannerd.daemon.calendar import DAY, END_OF_TIME, moment_of
from bannerd.db import Connection
from bannerd.db.billing import ledger
from bannerd.db.history.edits import first_edit_at
from bannerd.db.history.identities import ZoneIdentity, read_identity
from bannerd.db.rows import Row


class PostedBalance(NamedTuple):
    """A balance as the ledger stores it. For a flight, `earned` is all that it had earned by then."""

    balance: Balance | None = None
    earned: Fraction = Fraction(0)

    def to_json(self) -> str:
        return _JSON.dump_json(self).decode()


class _Stage(NamedTuple):
    """A bid from one edit to the next. While it is not sold it has no terms, and its balance stands still."""

    start: int
    terms: Terms | None
    balance: Balance | None


_JSON = TypeAdapter(PostedBalance)


class Balances:
    """The terms of a zone's bids since its last posted day, each with its balance."""

    def __init__(self, history: History) -> None:
        self.history, self._connection = history, history.connection
        self._stages: dict[int, list[_Stage]] = {}

    @classmethod
    def read(cls, connection: Connection, zone: ZoneIdentity, bids: Collection[Row] | None = None) -> Self:
        """Reads the zone's unposted history. Given `bids`, which are present rows, it reads only those."""
        return cls(read_history(connection, zone, unposted_since(connection, zone), bids))

    @cached_property
    def digits(self) -> int:
        return digits_of(ledger.read_bookkeeping(self._connection).currency)

    def terms(self, bid_id: int) -> list[Terms]:
        """Returns the terms on which the bid was sold, in order."""
        return [stage.terms for stage in self._stages_of(bid_id) if stage.terms]

    def present(self, bid_id: int) -> Balance | None:
        """Returns the balance that has been in force since the bid's last edit."""
        return self._stages_of(bid_id)[-1].balance

    def if_sold(self, bid_id: int, bid: Bid, zone: Zone, second: int) -> Balance:
        """Returns the balance with which the bid would go on, if it got this flight price at this second."""
        return self._continue_flight(bid_id, self._stages_before(bid_id, second + 1), bid, zone, second)

    def to_post(self, second: int) -> Iterator[tuple[int, datetime, str]]:
        """Yields the bid's id, the instant and the JSON of each balance that has changed by this second.

        A bid that has left the zone keeps the balance with which it left, so that its next zone can go on
        from it.
        """
        for bid_id, steps in self.history.bid_steps.items():
            gone = [step.at for step in steps[1:] if step.row is None and step.at < second]
            is_here = [step.row for step in steps if step.at < second or not step.edit_id][-1] is not None
            stored: PostedBalance | None = self._posted.get(bid_id, (0, PostedBalance()))[1]
            if any(step.came_from and step.at < second for step in steps):
                stored = None  # Its old zone may yet post another balance, which this one must outdate.
            for instant in dict.fromkeys([*gone, second] if is_here else gone):
                posted = self._to_post(self._stages_before(bid_id, instant)[-1], instant)
                if posted != stored:
                    stored = posted
                    yield bid_id, moment_of(instant), posted.to_json()

    def _to_post(self, stage: _Stage, second: int) -> PostedBalance:
        standing = self._flight_at(stage, second)
        if standing is None:
            return PostedBalance(stage.balance)
        has_begun = standing.earned or (stage.terms and stage.terms.timing.flight()[0] < second)
        return PostedBalance(stage.balance, standing.earned) if has_begun else PostedBalance()

    @cached_property
    def _posted(self) -> dict[int, tuple[int, PostedBalance]]:
        """By bid, the Unix second of its last stored balance, and that balance."""
        found = ledger.read_balances(self._connection, self.history.bid_steps, moment_of(self.history.since))
        return {
            bid_id: (int(at.timestamp()), _JSON.validate_json(text)) for bid_id, (at, text) in found.items()
        }

    def _stages_before(self, bid_id: int, second: int) -> list[_Stage]:
        """Returns the bid's stages that began before this second.

        Later edits are not looked at. They may move the bid to another zone, whose balance depends on this
        one.
        """
        first, *later = self.history.versions(bid_id)
        stages = [self._resume(bid_id, first)]
        for version in later:
            # Of the edits made in one second, only the last ever held.
            if version.start < second and (version.start < version.end or version.came_from):
                stages.append(self._next_stage(bid_id, stages, version))
        return stages

    def _stages_of(self, bid_id: int) -> list[_Stage]:
        if bid_id not in self._stages:
            self._stages[bid_id] = self._stages_before(bid_id, END_OF_TIME)
        return self._stages[bid_id]

    def _resume(self, bid_id: int, version: Version) -> _Stage:
        """Returns the bid as it stood when the last posted day ended."""
        as_of, (balance, earned) = self._posted.get(bid_id, (0, PostedBalance()))
        standing = None
        if balance and balance.price_per == "flight":
            standing = replace(balance, since=as_of, earned=earned)
        if (bid := version.bid) is None:
            return _Stage(version.start, None, standing)
        if bid.price_per == "flight" and standing is None:
            balance = self._continue_flight(bid_id, [], bid, version.zone, version.start)
        elif bid.price_per == "flight" and balance and standing:
            # If they differ, an edit was committed after its day was posted. Go on from what was posted.
            if rules.flight_balance_at(bid, version.zone, balance, as_of, self.digits) != standing:
                balance = standing
        elif balance and balance.price_per != bid.price_per:
            balance = None
        return _Stage(version.start, Terms(version.start, version.end, bid, version.zone, balance), balance)

    def _next_stage(self, bid_id: int, stages: list[_Stage], version: Version) -> _Stage:
        """Returns the stage that an edit begins, with the balance carried over from the stage before."""
        bid, zone, second = version.bid, version.zone, version.start
        if version.came_from:
            stages = [_Stage(second, None, self._left_with(bid_id, version.came_from, second))]
        before = stages[-1].terms
        if bid is None:
            return _Stage(second, None, self._flight_at(stages[-1], second))
        terms = Terms(second, version.end, bid, zone)
        if before and before.earn_like(bid, zone):
            terms = replace(terms, balance=before.balance)
        elif bid.price_per == "flight":
            balance = self._continue_flight(bid_id, stages, bid, zone, second)
            terms = rules.scale_to_price(replace(terms, balance=balance), before, self.digits)
        elif before:
            terms = replace(terms, balance=rules.continue_unit(before, bid, zone, second))
        return _Stage(second, terms, terms.balance)

    def _continue_flight(
        self, bid_id: int, stages: list[_Stage], bid: Bid, zone: Zone, second: int
    ) -> Balance:
        """Returns the balance with which a flight price goes on from this second, after these stages."""
        standing = self._flight_at(stages[-1], second) if stages else None
        balance = rules.continue_flight(standing, bid, zone, second)
        if standing or second <= bid.timing(zone).flight()[0]:
            return balance
        # What another kind of price earned on the flight's days is part of the flight price.
        earned = ledger.sold_since(self._connection, bid_id, balance.first_day)
        posted_through = self.history.identity.posted_through
        first_day = max(balance.first_day, posted_through + DAY) if posted_through else balance.first_day
        for terms in (stage.terms for stage in stages if stage.terms):
            start, end = max(terms.start, terms.timing.start_of(first_day)), min(terms.end, second)
            earned += terms.billed(start, end, self.digits) if start < end else 0
        return replace(balance, earned=Fraction(earned))

    def _flight_at(self, stage: _Stage, second: int) -> Balance | None:
        """Returns the stage's balance as it stands at this second, if it is a flight's."""
        if stage.balance is None or stage.balance.price_per != "flight":
            return None
        if stage.terms is None:
            return stage.balance
        return rules.flight_balance_at(stage.terms.bid, stage.terms.zone, stage.balance, second, self.digits)

    def _left_with(self, bid_id: int, zone_id: int, second: int) -> Balance | None:
        """Returns the balance with which a flight left another zone at this second."""
        zone = read_identity(self._connection, zone_id)
        since = min(unposted_since(self._connection, zone), moment_of(second))
        there = Balances(read_history(self._connection, zone, since, [{"id": bid_id}]))
        return there._flight_at(there._stages_before(bid_id, second)[-1], second)


def unposted_since(connection: Connection, zone: ZoneIdentity) -> datetime:
    """Returns the end of the zone's last posted day, or else the instant at which the zone was made."""
    return zone.posted_until or first_edit_at(connection, zone.id) or moment_of(END_OF_TIME)


def flight_balances(connection: Connection, zone: ZoneIdentity, rows: Collection[Row]) -> dict[int, Balance]:
    """Returns, by id, the present balance of each of these rows of `bids` that has a flight price."""
    flights = [row for row in rows if row["price_per"] == "flight"]
    if not flights:
        return {}
    balances = Balances.read(connection, zone, flights)
    return {row["id"]: balance for row in flights if (balance := balances.present(row["id"]))}
