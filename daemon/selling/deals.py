"""A deal together with its lines: what it is worth, whether booking can weigh it, and when it is due."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from datetime import UTC, date, datetime
from decimal import Decimal
from fractions import Fraction
from typing import Literal, NamedTuple

from pydantic import ValidationError

from bannerd.daemon import book
from bannerd.daemon.book import (
    LONGEST_PRICED_DAYS,
    Balance,
    Bid,
    BrokenZone,
    Deal,
    StoredBid,
    Zone,
    balance_if_sold,
    deal_fault,
    lenient_deal,
    to_cents,
)
from bannerd.daemon.calendar import END_OF_TIME, FIRST_DAY, LAST_DAY, Span, Timing, day_at, start_of_day
from bannerd.daemon.errors import Refusal, explain, quoted
from bannerd.daemon.selling.timeline import first_run
from bannerd.db import Connection
from bannerd.db.history.identities import identity_named
from bannerd.db.rows import Row
from bannerd.db.sales.deals import first_posted_days, read_bids_by_id, read_deal, read_lines

OVER = "the flight is over, so it will not run. Correct last_day, if it should."
BY_HAND = "Booking never chooses a takeover. Ask for its quote, which says who loses, and book it yourself."
NEVER_RUNS = (
    "its own hours and the zone's leave no time within the flight, so it never runs. "
    "Change one of them, or move the flight."
)


class BidInZone(NamedTuple):
    """A bid in its zone. Its amounts are None without both days, or for a flight of over ten years."""

    bid: Bid
    zone: Zone
    balance: Balance | None = None
    """How much of a flight price the bid has earned already, if any."""

    @property
    def timing(self) -> Timing:
        return self.bid.timing(self.zone)

    def flight(self, since: datetime | None = None) -> Span | None:
        """Returns the time of the flight, or what remains of it from `since`."""
        first_day, last_day = self.bid.first_day, self.bid.last_day
        if not (first_day and last_day) or (last_day - first_day).days > LONGEST_PRICED_DAYS:
            return None
        start, end = self.timing.flight_with_last_night()
        return Span.of_unix(min(end, max(start, int(since.timestamp()))) if since else start, end)

    @property
    def ever_runs(self) -> bool:
        return self.timing.round_the_clock or first_run(self.timing, 0) is not None

    def is_over(self, now: datetime) -> bool:
        """Tells whether the bid's last day has passed, or the last of its hours within the flight."""
        ran_out = first_run(self.timing, int(now.timestamp())) is None
        return ran_out and (self.ever_runs or self.timing.over_at(now))

    def worth(self, since: datetime | None = None) -> Fraction | None:
        """Returns what the whole flight earns, or what it would still earn if it were booked at `since`."""
        if not (flight := self.flight(since)):
            return None
        balance = balance_if_sold(self.balance, self.bid, self.zone, since) if since else None
        return book.earnings(self.bid, self.zone, flight, balance=balance)

    def part_of(
        self, monthly: Literal["monthly_rate", "monthly_floor"], since: datetime | None = None
    ) -> Fraction | None:
        """Returns the flight's list price or floor, from the zone's monthly amount. None if there is none."""
        amount, flight = getattr(self.zone, monthly), self.flight(since)
        if amount is None or flight is None:
            return None
        return book.part_of_monthly(amount, self.bid, self.zone, flight)


class Amounts(NamedTuple):
    """The totals of some lines.

    There is a list price only if every line's zone has a rate. There is a floor if any of the zones has one.
    """

    worth: Decimal | None
    list_price: Decimal | None
    floor: Decimal | None

    @classmethod
    def of(cls, lines: Sequence[BidInZone], since: datetime | None = None) -> "Amounts":
        """Returns the totals for the whole flights, or for what remains of them from `since`."""
        floors = [line.part_of("monthly_floor", since) for line in lines]
        return cls(
            _total([line.worth(since) for line in lines]),
            _total([line.part_of("monthly_rate", since) for line in lines]),
            _total([floor for floor in floors if floor is not None]),
        )

    @property
    def below_floor(self) -> str | None:
        """A sentence for the seller if the lines are worth less than their floor, or else None."""
        if self.worth is None or self.floor is None or self.worth >= self.floor:
            return None
        return f"It is worth {self.worth:,.2f}, which is less than its floor of {self.floor:,.2f}."


@dataclass
class WholeDeal:
    """A deal with its lines.

    `name` is spelled as in the database. `faults` says why some of the `rows` could not be read as `lines`.
    """

    name: str
    deal: Deal
    rows: list[Row] = field(default_factory=list)
    lines: list[BidInZone] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)
    booked_on: date | None = None
    """The day from which it was sold, if it is booked and SQL left a line without a first day."""

    @property
    def zones(self) -> list[str]:
        return sorted({row["zone"] for row in self.rows})

    @property
    def first_day(self) -> date | None:
        days = [line.bid.first_day or self.booked_on for line in self.lines]
        return None if None in days else min(filter(None, days), default=None)

    @property
    def last_day(self) -> date | None:
        days = [line.bid.last_day for line in self.lines]
        return None if None in days else max(filter(None, days), default=None)

    @property
    def fault(self) -> str | None:
        """Why the lines cannot air as the deal's roadblock or takeover, with the remedy. None if they can."""
        return fault_of_lines(self.deal, self.lines)

    @property
    def problem(self) -> str | None:
        """Why booking cannot weigh the deal, with the remedy. None if it can."""
        if not self.rows:
            return "It has no lines. Add a bid whose deal is its name, or delete it."
        problems = (_about(line.bid.name, line.zone.name, problem_of(line)) for line in self.lines)
        by_hand = BY_HAND if self.deal.takeover else None
        return next(filter(None, (*self.faults, *problems, self.fault, by_hand)), None)

    def due_at(self) -> datetime:
        """Returns when the daemon decides this offer. Call it only if the offer has no `problem`."""
        if self.deal.decide_on:
            day = min(max(self.deal.decide_on, FIRST_DAY), LAST_DAY)
            return min(start_of_day(day, line.zone.tzinfo) for line in self.lines)
        starts = (_first_run(line) - line.zone.lead_seconds for line in self.lines)
        return datetime.fromtimestamp(max(0, min(starts)), UTC)


def fault_of_lines(deal: Deal, lines: Sequence[BidInZone]) -> str | None:
    """Returns why the lines cannot air as the deal's roadblock or takeover, or None if they can."""
    if not (deal.together or deal.takeover):
        return None
    pages = defaultdict(list)
    for bid, zone, _balance in lines:
        if bid.kind != "house":
            pages[zone.page or (zone.name,)].append((bid, zone))
    return next(filter(None, (deal_fault(deal, on_page) for on_page in pages.values())), None)


def deal_row(connection: Connection, name: str) -> Row:
    if "\0" in name or (row := read_deal(connection, name)) is None:
        raise Refusal(404, f"There is no deal {quoted(name)}. See `bannerd deal list`.")
    return row


def load_deals(connection: Connection, rows: Iterable[Row]) -> list[WholeDeal]:
    """Returns these rows of `deals` with their lines. A row that cannot be read becomes a fault."""
    deals = {row["name"]: _whole_deal(row) for row in rows}
    by_zone: defaultdict[str, list[Row]] = defaultdict(list)
    for row in read_lines(connection, deals):
        deals[row["deal"]].rows.append(row)
        by_zone[row["zone"]].append(row)
    for name, lines in by_zone.items():
        try:
            zone = book.load_zone(connection, name)
        except (BrokenZone, book.UnknownZone) as error:
            for row in lines:
                deals[row["deal"]].faults.append(f"{error}")
        else:
            for row in lines:
                _add_line(deals[row["deal"]], row, zone)
            undated = {row["id"]: deals[row["deal"]] for row in lines if row["first_day"] is None}
            booked = [bid_id for bid_id, deal in undated.items() if deal.deal.state == "booked"]
            for bid_id, day in first_days_sold(connection, zone, booked).items():
                deal = undated[bid_id]
                deal.booked_on = min(day, deal.booked_on or day)
    for deal in deals.values():
        deal.booked_on = deal.booked_on and min(deal.booked_on, deal.last_day or deal.booked_on)
    return list(deals.values())


def first_days_sold(connection: Connection, zone: Zone, bid_ids: Collection[int]) -> dict[int, date]:
    """Returns the day from which each of a zone's bids was sold: by the ledger, or else by the log."""
    days = first_posted_days(connection, bid_ids)
    unposted = read_bids_by_id(connection, set(bid_ids) - days.keys())
    if unposted and (identity := identity_named(connection, zone.name)):
        balances = book.Balances.read(connection, identity, unposted)
        for row in unposted:
            if (terms := balances.terms(row["id"])) and terms[0].start < END_OF_TIME:
                days[row["id"]] = day_at(terms[0].start, zone.tzinfo)
    return days


def _whole_deal(row: Row) -> WholeDeal:
    try:
        return WholeDeal(row["name"], Deal.model_validate(row))
    except ValidationError as error:
        return WholeDeal(row["name"], lenient_deal(row), faults=[explain(error)])


def _add_line(deal: WholeDeal, row: Row, zone: Zone) -> None:
    try:
        deal.lines.append(BidInZone(StoredBid.model_validate(row), zone))
    except ValidationError as error:
        deal.faults.append(f"{_about(row['name'], zone.name, explain(error))}")


def problem_of(line: BidInZone) -> str | None:
    """Returns why booking cannot weigh a line, with the remedy, or None if it can."""
    bid = line.bid
    if bid.kind == "house":
        return (
            "a house ad cannot be booked. Give it a share and the kind standard, or take it out of the deal."
        )
    if not (bid.first_day and bid.last_day):
        missing = " and ".join(name for name in ("first_day", "last_day") if getattr(bid, name) is None)
        return f"an offer needs both days. Give it {missing}."
    return bid.misfit(line.zone)


def will_not_run(line: BidInZone, now: datetime) -> str | None:
    """Returns a warning if none of a line's time is still to come."""
    if first_run(line.timing, int(now.timestamp())) is not None:
        return None
    return _about(line.bid.name, line.zone.name, OVER if line.is_over(now) else NEVER_RUNS)


def _about(name: object, zone: str, problem: str | None) -> str | None:
    return problem and f"Line {quoted(name)} in zone {quoted(zone)}: {problem}"


def _first_run(line: BidInZone) -> int:
    return first_run(line.timing, 0) or line.timing.flight()[0]


def _total(amounts: Sequence[Fraction | None]) -> Decimal | None:
    return None if None in amounts or not amounts else to_cents(sum(filter(None, amounts), Fraction(0)))
