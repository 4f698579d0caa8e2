"""A deal's lines as a seller types them: terms that all share, one price for all, and their designs."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction
from itertools import count
from typing import Any

from bannerd.daemon.actions.bids import write_bid
from bannerd.daemon.actions.designs import save_design
from bannerd.daemon.actions.goals import Reserves, gives_a_share, is_given
from bannerd.daemon.actions.values import Values, require_fit, typed_bid
from bannerd.daemon.book import (
    Balances,
    Bid,
    Deal,
    StoredBid,
    Zone,
    load_zone,
    part_of_monthly,
    split_to_the_cent,
    to_cents,
)
from bannerd.daemon.errors import Refusal, UserError, bad_fields, quoted
from bannerd.daemon.selling import BidInZone
from bannerd.db import Connection
from bannerd.db.history.identities import identity_named
from bannerd.db.sales import bids, browsing, creatives

MOST_LINES = 1_000

_ZERO = Decimal("0.00")

# Replies add these to a line or a design. They are ignored in a request, so that one can be sent back.
_NOT_COLUMNS = {"id", "bid_id", "zone", "creatives", "worth", "error"}


@dataclass
class TypedLine:
    """A line as the request wants it.

    `row` is the stored line, or empty for a new one. `given` holds the values typed for this line alone.
    `bid` is the result, with the deal's shared terms applied.
    """

    number: int
    zone: Zone
    row: Values
    given: Values
    bid: Bid
    warnings: list[str] = field(default_factory=list)

    @property
    def line(self) -> BidInZone:
        return BidInZone(self.bid, self.zone)


def typed_lines(
    connection: Connection, deal: str, values: Values, stored: Sequence[Values], now: datetime
) -> list[TypedLine]:
    """Returns the checked lines that the deal is to have. Without `lines`, those are the stored lines."""
    shared = {name: value for name, value in values.items() if name not in {*Deal.model_fields, "lines"}}
    wanted = _listed(values.get("lines", [{"id": row["id"]} for row in stored]), "lines")
    reserves = Reserves(connection, now)
    if len(wanted) > 1 and is_given(shared.get("views_goal")):
        wanted = _with_parts_of_the_goal(connection, deal, shared, wanted, stored, reserves)
    lines = [
        _typed_line(connection, number, deal, shared, given, stored, reserves)
        for number, given in enumerate(wanted)
    ]
    if shared and not lines:
        name = next(iter(shared))
        raise bad_fields({"lines": f"{name} is given, but the deal has no lines. Add one for each zone."})
    if "price" in shared and any(line.bid.price_per != "thousand" for line in lines):
        _split_price(lines, *_earned(connection, lines, stored, now), now)
    _name_new_lines(connection, lines)
    return lines


def write_lines(
    connection: Connection, lines: Sequence[TypedLine], stored: Sequence[Values], public_url: str | None
) -> list[str]:
    """Stores the lines, deletes the deal's other lines, and returns the warnings."""
    for bid_id in {row["id"] for row in stored} - {line.row.get("id") for line in lines}:
        bids.delete_bid(connection, bid_id)
    warnings = []
    for line in lines:
        changes = {name: value for name, value in line.bid if not line.row or value != line.row[name]}
        with _placing_faults(f"lines.{line.number}.", line.zone.name):
            row, written = write_bid(connection, line.zone, line.row, changes, public_url)
            warnings += line.warnings + written
            if "creatives" in line.given:
                warnings += _write_designs(connection, line, row, public_url)
    return list(dict.fromkeys(warnings))


def start_undated_lines(lines: Sequence[TypedLine], booked: Sequence[BidInZone], now: datetime) -> None:
    """Makes today the first day of each line that is being booked without one.

    A first day changes how a monthly price is split, so call this before the lines are written. `booked`
    holds the lines that were booked already. Those keep their start, even if SQL left them without a first
    day.
    """
    old_days = {line.bid.id: line.bid.first_day for line in booked if isinstance(line.bid, StoredBid)}
    for line in lines:
        today = line.zone.day_of(now)
        if not line.bid.first_day and (old := old_days.get(line.row.get("id", 0), today)):
            first_day = min(today, old, line.bid.last_day or today)
            line.bid = line.bid.model_copy(update={"first_day": first_day})


def start_stored_lines(connection: Connection, lines: Sequence[BidInZone], now: datetime) -> None:
    """Makes today the first day of each stored line that has none, when its deal is about to be booked."""
    for line in lines:
        bid = line.bid
        if isinstance(bid, StoredBid) and not bid.first_day:
            first_day = min(line.zone.day_of(now), bid.last_day or date.max)
            bids.update_bids(connection, {bid.id: {"first_day": first_day}})


def _with_parts_of_the_goal(
    connection: Connection,
    deal: str,
    shared: Values,
    wanted: list[Values],
    stored: Sequence[Values],
    reserves: Reserves,
) -> list[Values]:
    """Returns the typed lines, each with its part of the deal's goal. An unchanged goal keeps its parts."""
    has_shares = all(gives_a_share(shared) or gives_a_share(given) for given in wanted)
    any_share = {} if has_shares else {"share": None, "frequency": 1}
    lines = []
    for number, given in enumerate(wanted):
        without_goal = {name: value for name, value in given.items() if name != "views_goal"}
        lines.append(
            _typed_line(connection, number, deal, shared, without_goal | any_share, stored, reserves)
        )
    goal = lines[0].bid.views_goal or 0
    parts = [line.row.get("views_goal") for line in lines]
    if not all(parts) or sum(filter(None, parts)) != goal:
        shares = [
            Fraction(line.bid.frequency or 0, line.zone.slots) if has_shares else Fraction(1)
            for line in lines
        ]
        parts = [*reserves.spread(goal, [(line.line, line.row) for line in lines], shares)]
    return [{**given, "views_goal": part} for given, part in zip(wanted, parts, strict=True)]


def _typed_line(
    connection: Connection,
    number: int,
    deal: str,
    shared: Values,
    given: Values,
    stored: Sequence[Values],
    reserves: Reserves,
) -> TypedLine:
    """Returns one checked line: its stored row, then the deal's shared terms, then its own values."""
    own = {name: value for name, value in given.items() if name not in _NOT_COLUMNS}
    if own.get("share") or own.get("frequency"):
        shared = {name: value for name, value in shared.items() if name not in ("share", "frequency")}
    if "price" in shared:  # One price for the deal replaces those of its lines.
        own = {
            name: value for name, value in own.items() if name not in {"price", "price_per"} & shared.keys()
        }
    shared_keys = _keys_of(shared) - (_keys_of(own) - {"views_goal"})
    with _placing_faults(f"lines.{number}.", given.get("zone"), shared_keys):
        row = _stored_row(given, stored, "line")
        zone = _zone_of(connection, given, row)
        columns = {name: value for name, value in row.items() if name in Bid.model_fields}
        typed = {**shared, **own, "deal": deal, "name": own.get("name") or row.get("name") or deal}
        bid, warnings = typed_bid(zone, columns, reserves.completed(zone, row, typed))
        require_fit(bid, zone)
    return TypedLine(number, zone, row, given, bid, warnings)


def _zone_of(connection: Connection, given: Values, row: Values) -> Zone:
    name = given.get("zone") or row.get("zone")
    if not isinstance(name, str) or not name.isprintable():
        raise bad_fields({"zone": "zone is missing. Give each line the name of its zone."})
    if row and name != row["zone"]:
        fault = (
            f"zone is {quoted(name)}, but a line cannot move. Leave out its id, to replace it with a new one."
        )
        raise bad_fields({"zone": fault})
    try:
        return load_zone(connection, name)
    except UserError as error:
        raise bad_fields({"zone": f"{error}"}) from None


def _earned(
    connection: Connection, lines: list[TypedLine], stored: Sequence[Values], now: datetime
) -> tuple[Decimal, list[Decimal]]:
    """Returns what the whole deal has earned of a flight price, and how much of that each line keeps.

    A deal that was over, and now begins after its old days, is a new sale and has earned nothing.
    """
    if any(line.bid.price_per != "flight" for line in lines):
        return _ZERO, [_ZERO] * len(lines)
    earliest = min((line.bid for line in lines), key=lambda bid: bid.first_day or date.min)
    typed = {line.row.get("id"): line.bid for line in lines}
    total, carried, instant = _ZERO, {}, int(now.timestamp())
    for name in {row["zone"] for row in stored}:
        rows = [row for row in stored if row["zone"] == name]
        identity = identity_named(connection, name)
        assert identity
        balances = Balances.read(connection, identity, rows)
        zone = balances.history.zones[-1]
        for row in rows:
            total += to_cents(balances.if_sold(row["id"], earliest, zone, instant).earned)
            as_typed = typed.get(row["id"], earliest)
            carried[row["id"]] = to_cents(balances.if_sold(row["id"], as_typed, zone, instant).earned)
    return total, [carried.get(line.row.get("id"), _ZERO) for line in lines]


def _split_price(lines: list[TypedLine], earned: Decimal, carried: list[Decimal], now: datetime) -> None:
    """Replaces the deal's price, which every line holds at this point, with each line's part of it.

    The deal then bills exactly that price. A line whose flight is over keeps what it has earned, and what
    removed lines have earned is taken off the price.
    """
    if (price := lines[0].bid.price) is None:
        return
    if len({line.bid.price_per for line in lines}) > 1:
        raise bad_fields(
            {"price_per": "price_per differs between the lines. Give one together with the price."}
        )
    has_ended = [line.bid.price_per == "flight" and line.line.is_over(now) for line in lines]
    if all(has_ended):
        if earned and earned != price:
            lines[0].warnings.append(
                f"Its flight is over, so its bill stays at {earned:,.2f}. To change that, correct its price."
            )
        has_ended = [False] * len(lines)
    running = [(line, kept) for line, kept, ended in zip(lines, carried, has_ended, strict=True) if not ended]
    if billed := earned - sum(kept for _line, kept in running):
        price = max(_ZERO, price - billed)
        lines[0].warnings.append(
            f"Lines that are over or removed have earned {billed:,.2f}, so the others share {price:,.2f}."
        )
    parts = iter(_parts(price, [line.line for line, _kept in running], [kept for _line, kept in running]))
    for line, kept, ended in zip(lines, carried, has_ended, strict=True):
        line.bid = line.bid.model_copy(update={"price": kept if ended else next(parts)})


def _parts(price: Decimal, lines: list[BidInZone], earned: list[Decimal]) -> list[Decimal]:
    """Returns each line's part of the price. No line gets less than it has `earned`.

    The price is split by goals if all lines have one, else by list price if all zones have one, else by size
    and share. If the price is below what the lines have earned together, it is split by their earnings.
    """
    if sum(earned) > price:
        return split_to_the_cent(price, earned)
    rated = all(line.zone.monthly_rate for line in lines)
    weights = [_weight(line, line.zone.monthly_rate if rated else None) for line in lines]
    if all(line.bid.views_goal for line in lines):
        weights = [Fraction(line.bid.views_goal or 0) for line in lines]
    parts = split_to_the_cent(price, weights)
    if any(part < kept for part, kept in zip(parts, earned, strict=True)):
        rest = split_to_the_cent(price - sum(earned), weights)
        return [kept + part for kept, part in zip(earned, rest, strict=True)]
    return parts


def _weight(line: BidInZone, rate: Decimal | None) -> Fraction:
    for_the_flight = line.bid.price_per == "flight" and line.flight()
    bid = line.bid if for_the_flight else line.bid.model_copy(update={"last_day": None})
    return part_of_monthly(rate or Decimal(line.zone.room), bid, line.zone)


def _name_new_lines(connection: Connection, lines: list[TypedLine]) -> None:
    """Names each new, unnamed line after its deal, with a number if its zone already has that name."""
    taken = {(line.zone.name, line.bid.name) for line in lines if line.row or line.given.get("name")}
    for line in lines:
        if not (line.row or line.given.get("name")):
            name = free_name(connection, line.zone.name, line.bid.name, taken)
            line.bid = line.bid.model_copy(update={"name": name})
            taken.add((line.zone.name, name))


def free_name(connection: Connection, zone: str, wanted: str, taken: set[tuple[str, str]]) -> str:
    """Returns the wanted name, or that with the first number that makes it new in the zone."""
    names = (wanted if number == 1 else f"{wanted[:190]} {number}" for number in count(1))
    return next(
        name
        for name in names
        if (zone, name) not in taken and not browsing.bid_id_by_name(connection, zone, name)
    )


def _write_designs(connection: Connection, line: TypedLine, row: Values, public_url: str | None) -> list[str]:
    """Replaces the line's further designs with the typed ones, and returns the warnings.

    A design that is given by its id alone is kept without being checked again.
    """
    stored = creatives.read_creatives_of(connection, row["id"])
    wanted, warnings = _listed(line.given["creatives"], "creatives"), []
    kept = {f"{given.get('id')}" for given in wanted}
    for design in stored:
        if f"{design['id']}" not in kept:
            creatives.delete_creative(connection, design["id"])
    for number, given in enumerate(wanted):
        with _placing_faults(f"creatives.{number}."):
            old = _stored_row(given, stored, "design")
            typed = {name: value for name, value in given.items() if name not in _NOT_COLUMNS}
            if typed or not old:
                warnings += save_design(connection, line.zone, row, typed, public_url, old or None).warnings
    return warnings


def _stored_row(given: Values, stored: Sequence[Values], what: str) -> Values:
    """Returns the stored row with the id in `given`, or an empty row if no id is given."""
    if given.get("id") in (None, ""):
        return {}
    if row := next((row for row in stored if f"{row['id']}" == f"{given['id']}"), None):
        return row
    raise bad_fields(
        {"id": f"id is {quoted(given['id'])}, which is no {what} here. Leave it out for a new one."}
    )


def _listed(value: Any, name: str) -> list[Values]:
    if not isinstance(value, list | tuple) or not all(isinstance(one, Mapping) for one in value):
        raise bad_fields({name: f"{name} is {quoted(value)}, but should be a list of objects."})
    if len(value) > MOST_LINES:
        raise bad_fields(
            {name: f"{name} has {len(value):,} entries, and the limit is {MOST_LINES:,}. Remove some."}
        )
    ids = [f"{one['id']}" for one in value if one.get("id") not in (None, "")]
    if len(set(ids)) < len(ids):
        raise bad_fields({name: f"{name} has one id twice. Leave it out of the entry that is new."})
    return list(value)


def _keys_of(values: Values) -> set[str]:
    """Returns the keys under which faults of these values are reported."""
    return {*values, *(["frequency"] if "share" in values else [])}


@contextmanager
def _placing_faults(prefix: str, zone: object = None, shared: set[str] | None = None) -> Iterator[None]:
    """Prefixes a refusal's field names with the line or design at fault, as in `lines.2.height`.

    The `shared` fields were typed once for all lines, so they keep their plain names.
    """
    try:
        yield
    except Refusal as error:
        fields = {
            name if name in (shared or ()) else prefix + name: text for name, text in error.fields.items()
        }
        raise Refusal(error.status, f"{f'In zone {quoted(zone)}: ' if zone else ''}{error}", fields) from None
