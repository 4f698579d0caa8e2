"""Correcting a price, ending early, moving and making good. A dry run has the same reply, and is undone."""

from collections.abc import Iterator
from contextlib import nullcontext
from datetime import date, datetime
from itertools import count
from typing import NamedTuple

from pydantic import BaseModel, ConfigDict, Field

from bannerd.daemon import billing, sheets
from bannerd.daemon.actions.bids import bid_row
from bannerd.daemon.actions.billing.bills import Changed, checked_basis, deal_bill, previewing
from bannerd.daemon.actions.billing.statements import Month
from bannerd.daemon.actions.context import Context
from bannerd.daemon.actions.sales.deal_lines import free_name
from bannerd.daemon.actions.sales.deals import whole_deal
from bannerd.daemon.actions.values import Values, validated
from bannerd.daemon.actions.zones import zone_row
from bannerd.daemon.billing import Bill, bill_of, sale_of_bid
from bannerd.daemon.billing.changes import SaleEditor
from bannerd.daemon.billing.make_goods import make_good
from bannerd.daemon.book import (
    Bid,
    Creative,
    PricePer,
    StoredBid,
    StoredCreative,
    fields,
    load_book_leniently,
    recently,
)
from bannerd.daemon.clock import Clock
from bannerd.daemon.errors import Refusal, UserError, quoted
from bannerd.daemon.selling import coming_packings, keeping_pages_sound, oversold_warnings, takeover_cost
from bannerd.db import Connection
from bannerd.db.sales import bids, browsing, creatives, deals
from bannerd.solver.model import Price


class SaleKey(NamedTuple):
    """Identifies a sale: a deal by its name, or a single bid by its zone and id."""

    deal: str | None = None
    zone: str = ""
    bid_id: int = 0


class _Effect(NamedTuple):
    summary: list[str]
    placed: list[tuple[str, str]]
    """The zone and name of each bid that now needs other space."""


class SaleChange(BaseModel):
    """A request to change a sale. Each subclass adds its own fields, and carries itself out in `make`."""

    model_config = ConfigDict(extra="forbid", str_strip_whitespace=True)

    dry_run: bool = False
    basis: str | None = Field(None, description="As a dry run gave it. Optional.")

    def make(self, editor: SaleEditor) -> _Effect:
        raise NotImplementedError


class CorrectPrice(SaleChange):
    """The new price, and one adjustment that makes the bill what it would have been from the start."""

    price: Price
    price_per: PricePer | None = Field(None, description="Default: as it is.")

    def make(self, editor: SaleEditor) -> _Effect:
        return _Effect(editor.correct_price(self.price, self.price_per), [])


class EndEarly(SaleChange):
    """A new last day. A price for the whole flight becomes its part until then."""

    last_day: fields.OptionalDay = Field(None, description="Default: today.")
    price: fields.OptionalPrice = Field(None, description="For the shortened flight. Default: its part.")

    def make(self, editor: SaleEditor) -> _Effect:
        return _Effect(editor.end_early(self.last_day, self.price), [])


class _NeedsSpace(SaleChange):
    oversell: bool = Field(False, description="Go ahead even if it does not fit.")


class MoveFlight(_NeedsSpace):
    """New days for the rest of the flight, with the same total."""

    first_day: date
    last_day: fields.OptionalDay = Field(None, description="Default: after as many days as remain.")

    def make(self, editor: SaleEditor) -> _Effect:
        summary = editor.move(self.first_day, self.last_day)
        summary += _cost_to_others(editor, editor.sale.deal)
        return _Effect(summary, [(bid.zone, bid.name) for bid, _zone in editor.lines])


class MakeGood(_NeedsSpace):
    """Waives the credit, and books as much free airtime as was missed."""

    month: Month | None = Field(None, description="Only this month's credit. Default: all.")
    first_day: fields.OptionalDay = Field(None, description="Default: the day after it ends.")

    def make(self, editor: SaleEditor) -> _Effect:
        free, summary = make_good(editor, self.month, self.first_day)
        connection, name = editor.connection, None
        if editor.deal:
            stem = f"{editor.deal.name[:180]} make-good"
            names = (stem if number == 1 else f"{stem} {number}" for number in count(1))
            name = next(one for one in names if deals.read_deal(connection, one) is None)
            slots = {zone.name: zone.slots for _bid, zone in editor.lines}
            deal = {
                "name": name,
                "advertiser": editor.deal.advertiser,
                "state": "booked",
                "together": editor.deal.together,
                "takeover": editor.deal.takeover and all(bid.frequency == slots[bid.zone] for bid in free),
            }
            deals.insert_deals(connection, [deal])
            summary.append(f"The free airtime is the deal {quoted(name)}.")
        placed = [_add_free_bid(editor, bid, name) for bid in free]
        return _Effect(summary + _cost_to_others(editor, name), placed)


CHANGES: dict[str, type[SaleChange]] = {
    "correct-price": CorrectPrice,
    "end-early": EndEarly,
    "move": MoveFlight,
    "make-good": MakeGood,
}


def change_sale(context: Context, target: SaleKey, kind: str, values: Values) -> Changed:
    """Makes one of the `CHANGES`, and returns the bill before and after it.

    Text in `values` is read as in a spreadsheet, and a blank counts as not given.
    """
    change = _typed(CHANGES[kind], values)
    if isinstance(change, MakeGood):  # Only a posted day's credit is waived.
        billing.post_days(context.database, context.clock())
    trial = previewing(context) if change.dry_run else nullcontext(context)
    with trial as acting, acting.database.write() as connection:
        changed = _make(connection, _editor(connection, target, acting.clock), change)
    if isinstance(change, MakeGood) and not change.dry_run:  # Posting stores the waivers' amounts.
        billing.post_days(context.database, context.clock())
    return changed


def get_bill(context: Context, target: SaleKey) -> Bill:
    with context.database.read() as connection:
        if target.deal is not None:
            return deal_bill(connection, target.deal, context.clock())
        bid_row(connection, target.zone, target.bid_id)
        return bill_of(connection, sale_of_bid(target.bid_id), context.clock())


def bid_named(context: Context, zone: str, name: str) -> SaleKey:
    with context.database.read() as connection:
        zone_row(connection, zone)
        if (bid_id := browsing.bid_id_by_name(connection, zone, name)) is None:
            raise Refusal(404, f"Zone {quoted(zone)} has no bid {quoted(name)}. See `bannerd export`.")
    return SaleKey(None, zone, bid_id)


def _make(connection: Connection, editor: SaleEditor, change: SaleChange) -> Changed:
    asked = change.model_dump(exclude={"dry_run", "basis", "oversell"})
    basis = checked_basis(change.basis, asked, editor.today, editor.deal, editor.lines)
    before = bill_of(connection, editor.sale, editor.now)
    with keeping_pages_sound(connection, editor.now):
        summary, placed = change.make(editor)
    oversold = list(_oversold(connection, placed, editor.now))
    if oversold and isinstance(change, _NeedsSpace) and not (change.dry_run or change.oversell):
        raise Refusal(409, f"It does not fit, so nothing was changed. {oversold[0]} Or choose to oversell.")
    bill = bill_of(connection, editor.sale, editor.now)
    return Changed(
        summary=summary, oversold=oversold, before=before, bill=bill, dry_run=change.dry_run, basis=basis
    )


def _editor(connection: Connection, target: SaleKey, clock: Clock) -> SaleEditor:
    """Locks the sale's zones and returns its editor. Refuses a sale that these changes do not apply to."""
    if target.deal is None:
        deals.lock_zones(connection, [target.zone])
        bid = validated(StoredBid, bid_row(connection, target.zone, target.bid_id, lock=True))
        if bid.deal:
            raise Refusal(
                409, f"{quoted(bid.name)} is a line of {quoted(bid.deal)}. Change that deal instead."
            )
        if bid.kind == "house":
            raise Refusal(409, f"{quoted(bid.name)} is a house ad, which bills nothing. Edit it instead.")
        return SaleEditor(connection, None, [bid], clock())
    deals.lock_zones(connection, whole_deal(connection, target.deal).zones)
    whole = whole_deal(connection, target.deal)
    own = [line.bid for line in whole.lines if isinstance(line.bid, StoredBid) and line.bid.kind != "house"]
    if whole.faults or not own:
        fault = next(iter(whole.faults), "It has no line that is sold. Add one.")
        raise Refusal(409, f"Deal {quoted(whole.name)} cannot be changed yet. {fault}")
    if whole.deal.state not in ("booked", "cancelled"):
        raise Refusal(409, f"Deal {quoted(whole.name)} is not booked. Edit it instead.")
    return SaleEditor(connection, whole.deal.model_copy(update={"name": whole.name}), own, clock())


def _typed(model: type[SaleChange], values: Values) -> SaleChange:
    given = {name: value for name, value in values.items() if value not in (None, "")}
    errors = {}
    for name, text in list(given.items()):
        try:
            if isinstance(text, str) and name in ("price", "first_day", "last_day"):
                given[name] = sheets.parse_price(text) if name == "price" else sheets.parse_day(text, name)
        except UserError as error:
            errors[name] = f"{error}"
    return validated(model, given, errors)


def _add_free_bid(editor: SaleEditor, bid: StoredBid, deal: str | None) -> tuple[str, str]:
    """Stores the free bid of a make-good, and returns its zone and name.

    The free bid gets the designs that the paid line has on its last day.
    """
    connection = editor.connection
    line = next(one.bid for one in editor.lines if one.bid.id == bid.id)
    name = free_name(connection, bid.zone, deal or f"{bid.name[:180]} make-good", set())
    own = {"name": name, "deal": deal}
    if editor.deal and bid.advertiser == editor.deal.advertiser:
        own["advertiser"] = None
    new_id = bids.insert_bid(connection, bid.zone, bid.model_dump(include=set(Bid.model_fields)) | own)
    for row in creatives.read_creatives_of(connection, bid.id):
        design = validated(StoredCreative, row)
        if (design.last_day or date.max) >= (line.last_day or editor.today):
            columns = design.model_dump(include=set(Creative.model_fields) - {"last_day"})
            creatives.insert_creative(connection, new_id, columns)
    return bid.zone, name


def _cost_to_others(editor: SaleEditor, deal: str | None) -> list[str]:
    """Returns a sentence about who loses airtime, if this deal is a takeover."""
    whole = whole_deal(editor.connection, deal) if deal else None
    cost = takeover_cost(editor.connection, whole, editor.now) if whole and whole.deal.takeover else None
    return [cost] if cost else []


def _oversold(connection: Connection, placed: list[tuple[str, str]], now: datetime) -> Iterator[str]:
    """Yields a warning for each overselling by the `placed` bids, which are given by zone and name."""
    for zone in sorted({zone for zone, _name in placed}):
        book = load_book_leniently(connection, zone, recently(now))
        packings = coming_packings(connection, zone, book.zone.day_of(now))
        names = {name for its_zone, name in placed if its_zone == zone}
        yield from (f"In {zone}: {text}" for text in oversold_warnings(book, now, names, packings))
