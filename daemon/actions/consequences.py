"""What some edits cost, in the seller's words: ads that leave the air, overselling, and changed money.

The edits are those of a transaction that is still open, so the connection shows the rows as they would be.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction
from zoneinfo import ZoneInfo

from pydantic import ValidationError

from bannerd.daemon.book import Bid, Book, Zone, is_timezone, load_book_leniently, name_key, recently
from bannerd.daemon.errors import quoted
from bannerd.daemon.selling import clash_warnings, listed, load_deals, per_unit, takeover_cost
from bannerd.daemon.serving.media.designs import ARTWORK
from bannerd.db import Connection
from bannerd.db.history.edits import Edit
from bannerd.db.rows import Row
from bannerd.db.sales import deals, zones
from bannerd.db.sales.creatives import read_creatives_of

NOUNS = {
    "zones": "zone",
    "deals": "deal",
    "bids": "bid",
    "creatives": "design",
    "screens": "screen",
    "adjustments": "adjustment",
}

# The columns that decide whether guarantees fit together.
_SPACE_OF_A_ZONE = ("width", "height", "direction", "slots", "hours", "timezone", "page")
_SPACE_OF_A_BID = ("zone", "deal", "kind", "paused", "width", "height", "frequency", "category", "advertiser")
_TIME_OF_A_BID = ("first_day", "last_day", "hours", "daypart")
_CLOCK_OF_A_PAGE = {
    "slots": "the number of spots",
    "interval_seconds": "the length of a spot in seconds",
    "horizon_cron": "the start of a round",
    "timezone": "the time zone",
}
_LOOKS = dict.fromkeys(ARTWORK, "design") | {"click_url": "link", "caption": "caption"}


@dataclass(frozen=True)
class _RowChange:
    """A row before and after the transaction. `old` is empty if it was added, and `new` if it was deleted."""

    old: Row
    new: Row

    def alters(self, *columns: str) -> bool:
        return any(self.old.get(column) != self.new.get(column) for column in columns)

    def from_to(self, column: str, nothing: str) -> str:
        before, after = (row.get(column) or nothing for row in (self.old, self.new))
        return f"from {before} to {after}"


def consequences_of(connection: Connection, edits: Sequence[Edit], now: datetime) -> list[str]:
    """Returns a sentence for each thing that the seller should agree to before the edits are stored."""
    return list(dict.fromkeys(_Consequences(connection, edits, now).sentences()))


def overselling_by(connection: Connection, edits: Sequence[Edit], now: datetime) -> list[str]:
    """Returns only the sentences about guarantees that no longer fit together."""
    return list(_Consequences(connection, edits, now).overselling())


class _Consequences:
    """Joins a transaction's edits into one change for each row, and describes what those changes cost."""

    def __init__(self, connection: Connection, edits: Sequence[Edit], now: datetime) -> None:
        self.connection, self.now = connection, now
        self.changes: defaultdict[str, dict[str, _RowChange]] = defaultdict(dict)
        for edit in edits:
            first = self.changes[edit.table_name].get(edit.row_key)
            change = _RowChange(first.old if first else edit.old or {}, edit.new or {})
            self.changes[edit.table_name][edit.row_key] = change
        self._rows = {
            (table, one.old["name"]): one
            for table in ("zones", "deals")
            for one in self.changes[table].values()
            if one.old
        }
        self._books: dict[str, Book] = {}

    def sentences(self) -> Iterator[str]:
        for zone in self.changes["zones"].values():
            yield from self._of_zone(zone) if zone.old else ()
        yield from self._new_clocks_on_pages()
        for deal in self.changes["deals"].values():
            yield from _of_deal(deal) if deal.old else ()
            yield from self._designs_of_the_old_sponsor(deal)
        yield from self._of_bids()
        yield from self._of_designs()
        yield from self._of_screens()
        yield from map(_of_adjustment, self.changes["adjustments"].values())
        yield from self._repeated_deals()
        yield from self._takeovers()
        yield from self.overselling()
        yield from self._offers_that_are_due()

    def _of_zone(self, zone: _RowChange) -> Iterator[str]:
        name = self._title(zone.old["name"])
        if not zone.new:
            yield f"The zone {name} is deleted for good, and its tag stops showing ads."
            return
        if not zone.alters("paused", *_SPACE_OF_A_ZONE):
            return
        book = self._book(zone.old["name"])
        bids = [bid for bid in book.bids if not (bid.paused or bid.timing(book.zone).over_at(self.now))]
        if not bids:
            return
        everyone = listed([bid.name for bid in bids])
        if zone.new["paused"] and not zone.old["paused"]:
            yield f"Off the air until {name} is resumed: {everyone}. Guarantees are credited for that time."
        if zone.alters("hours"):
            yield f"The opening hours of {name} go {zone.from_to('hours', 'always')}, also for {everyone}."
        if zone.alters("page") and zone.new["page"]:
            yield (
                f"{name} joins the page {quoted(zone.new['page'])}, whose bids all compete again "
                "from now on, with rivals kept apart."
            )
        elif zone.alters("page"):
            yield f"{name} leaves the page {quoted(zone.old['page'])}, so its ads may meet their rivals."
        if zone.alters("timezone"):
            yield f"The days and hours of {everyone} move {zone.from_to('timezone', 'UTC')}."
        with suppress(ValidationError):  # If the zone was broken, no bid fitted it before either.
            before = Zone.model_validate(zone.old)
            if unfit := [bid.name for bid in bids if bid.misfit(book.zone) and not bid.misfit(before)]:
                yield f"These no longer fit into {name}, and leave the air: {listed(unfit)}."
        for bid in bids if zone.alters("slots") else ():
            if bid.frequency and f"{bid.id}" not in self.changes["bids"]:
                row = {"frequency": bid.frequency}
                yield from (
                    f"{quoted(bid.name)} in {name}: {fate}"
                    for fate in _changed_share(_RowChange(row, row), zone)
                )

    def _new_clocks_on_pages(self) -> Iterator[str]:
        """Matching a page changes settings that nobody typed, also in the page's other zones."""
        changed: defaultdict[str, list[str]] = defaultdict(list)
        for zone in self.changes["zones"].values():
            if zone.old and zone.new.get("page"):
                for column, noun in _CLOCK_OF_A_PAGE.items():
                    if zone.alters(column):
                        changed[f"{noun} goes {zone.from_to(column, 'none')}"].append(zone.old["name"])
        for change, names in changed.items():
            yield f"In {self._titles(names)}, {change}."

    def _of_bids(self) -> Iterator[str]:
        """Yields what happens to the edited bids.

        Bids with the same fate share a sentence, so a deal in fifty zones does not take fifty sentences.
        """
        places: defaultdict[tuple[str, str], list[str]] = defaultdict(list)
        for bid in (bid for bid in self.changes["bids"].values() if bid.old):
            for fate in self._fates_of_bid(bid):
                places[bid.old["name"], fate].append(bid.old["zone"])
        names: defaultdict[str, list[str]] = defaultdict(list)
        for (name, fate), its_zones in places.items():
            where = "in each of" if len(its_zones) > 1 else "in"
            names[f"{where} {self._titles(its_zones)}: {fate}"].append(name)
        yield from (f"{listed(those)} {rest}" for rest, those in names.items())

    def _fates_of_bid(self, bid: _RowChange) -> Iterator[str]:
        """Yields what happens to a bid, as the end of a sentence whose start may name several bids."""
        old, new = bid.old, bid.new
        zone, deal = self._row("zones", old["zone"]), self._row("deals", old["deal"])
        was_sold = not old["deal"] or deal.old.get("state") == "booked"
        today = self._today(zone.old)
        was_running = was_sold and not old["paused"] and f"{old['last_day'] or today}" >= today
        if not new:
            if was_running:
                yield "deleted for good, off the air, and earning nothing more."
            elif zone.new and (deal.new or not old["deal"]):
                yield "deleted for good."
        elif was_sold:
            if was_running and new["paused"]:
                is_owed = (old["deal"] or old["kind"] == "guaranteed") and not old.get("views_goal")
                yield "off the air until resumed." + " The sponsor is credited for that time." * bool(is_owed)
            yield from self._changed_terms(bid, zone, today)

    def _changed_terms(self, bid: _RowChange, zone: _RowChange, today: str) -> Iterator[str]:
        old, new = bid.old, bid.new
        if bid.alters("price", "price_per"):
            yield f"the price goes from {_price_in_words(old)} to {_price_in_words(new)}."
        if bid.alters("first_day"):
            waits = f"{new['first_day'] or today}" > today >= f"{old['first_day'] or today}"
            yield (
                f"the first day goes {bid.from_to('first_day', 'none')}." + " Off the air until then." * waits
            )
        if bid.alters("last_day"):
            ends = f"{new['last_day'] or today}" < today <= f"{old['last_day'] or today}"
            yield f"the last day goes {bid.from_to('last_day', 'none')}." + " Off the air from now on." * ends
        if bid.alters("hours"):
            yield f"the hours go {bid.from_to('hours', 'always')}."
        if bid.alters("views_goal"):
            yield f"the goal of views goes {bid.from_to('views_goal', 'none')}."
        yield from _changed_share(bid, zone)
        if old["price"] and name_key(old["advertiser"]) != name_key(new["advertiser"]) and not old["deal"]:
            yield f"the bill goes {bid.from_to('advertiser', 'no sponsor')}."
        if bid.alters("kind") and not new["deal"]:
            yield f"the kind goes {bid.from_to('kind', 'standard')}."
        elif bid.alters("width", "height") and new["kind"] == "standard" and not new["deal"]:
            yield "with a new size, it may be off the air until the zone is next planned."

    def _designs_of_the_old_sponsor(self, deal: _RowChange) -> Iterator[str]:
        """Warns if a deal goes to another sponsor but keeps the first one's design, link or caption."""
        before, after = deal.old.get("advertiser"), deal.new.get("advertiser")
        if not (before and after) or name_key(before) == name_key(after):
            return
        kept = set()
        for line in deals.read_lines(self.connection, [deal.new["name"]]):
            designs = [("creatives", design) for design in read_creatives_of(self.connection, line["id"])]
            for table, row in [("bids", line), *designs]:
                old = self.changes[table].get(f"{row['id']}", _RowChange(row, row)).old
                kept |= {
                    noun for column, noun in _LOOKS.items() if row[column] and row[column] == old.get(column)
                }
        if kept:
            looks = " and ".join(sorted(kept))
            yield f"The deal goes to {after}, but keeps the {looks} that it had for {before}."

    def _of_designs(self) -> Iterator[str]:
        for design in self.changes["creatives"].values():
            if design.old and f"{design.old['bid_id']}" not in self.changes["bids"]:
                subject = f"The design {quoted(design.old['name'])}" if design.old["name"] else "The design"
                if not design.new:
                    yield f"{subject} is deleted for good. The bid's other designs take its turns."
                elif design.new["paused"] and not design.old["paused"]:
                    yield f"{subject} leaves the air. The bid's other designs take its turns."

    def _of_screens(self) -> Iterator[str]:
        screens = [screen for screen in self.changes["screens"].values() if screen.old]
        if deleted := [screen.old["name"] for screen in screens if not screen.new]:
            yield f"Screens that stop showing ads for good: {listed(deleted)}."
        moves: defaultdict[str, list[str]] = defaultdict(list)
        for screen in (screen for screen in screens if screen.new and screen.alters("zone")):
            move = f"from {self._title(screen.old['zone'])} to {self._title(screen.new['zone'])}"
            moves[move].append(screen.old["name"])
        yield from (
            f"Screens that go {move}, and show its ads instead: {listed(names)}."
            for move, names in moves.items()
        )

    def _repeated_deals(self) -> Iterator[str]:
        """Warns if a new deal repeats a booked one, as when a seller goes back and books it again."""
        added = {name for name, deal in self.changes["deals"].items() if not deal.old}
        for row in deals.read_lines(self.connection, added):
            book = self._book(row["zone"])
            if not (line := book.bid(row["id"])):
                continue
            for other in book.bids:
                if other.deal and other.deal != line.deal and _ordered_terms(other) == _ordered_terms(line):
                    yield (
                        f"The sponsor already has the deal {quoted(other.deal)}, with the same days, share "
                        "and price. Both will run, and both will be billed."
                    )

    def _takeovers(self) -> Iterator[str]:
        """Says who loses by each takeover that is being booked, or that gets other times or zones."""
        names = {name for name, deal in self.changes["deals"].items() if deal.alters("state", "takeover")}
        moved = (
            bid.new for bid in self.changes["bids"].values() if bid.alters(*_SPACE_OF_A_BID, *_TIME_OF_A_BID)
        )
        names |= {row["deal"] for row in moved if row and row["deal"] and not row["paused"]}
        rows = deals.read_named_deals(self.connection, names)
        booked = [row for row in rows if row["takeover"] and row["state"] == "booked"]
        for takeover in load_deals(self.connection, booked):
            if cost := takeover_cost(self.connection, takeover, self.now):
                yield f"Deal {quoted(takeover.name)}: {cost}"

    def overselling(self) -> Iterator[str]:
        """Yields a sentence for each overselling that the edits may have caused.

        It checks the guarantees that may need more space than before, and all guarantees of a changed zone.
        """
        booked = [name for name, deal in self.changes["deals"].items() if _becomes(deal, "booked")]
        suspects: defaultdict[str, set[str]] = defaultdict(set)
        changed = (
            one.new for one in self.changes["bids"].values() if one.alters(*_SPACE_OF_A_BID, *_TIME_OF_A_BID)
        )
        for row in (*changed, *deals.read_lines(self.connection, booked)):
            if row and not row["paused"] and (row["deal"] or row["kind"] == "guaranteed"):
                suspects[row["zone"]].add(row["name"])
        reshaped = {
            name for name, one in self.changes["zones"].items() if one.new and one.alters(*_SPACE_OF_A_ZONE)
        }
        places: defaultdict[str, list[str]] = defaultdict(list)
        for zone in sorted({*suspects, *reshaped}):
            if not (book := self._book(zone)).fault:
                only = None if zone in reshaped else suspects[zone]
                for text in clash_warnings(self.connection, book, self.now, only):
                    places[text].append(zone)
        yield from (f"In {self._titles(its_zones)}: {text}" for text, its_zones in places.items())

    def _offers_that_are_due(self) -> Iterator[str]:
        names = {name for name, deal in self.changes["deals"].items() if deal.alters("state", "decide_on")}
        names |= {bid.new["deal"] for bid in self.changes["bids"].values() if bid.new.get("deal")}
        offers = [row for row in deals.read_named_deals(self.connection, names) if row["state"] == "offered"]
        for offer in load_deals(self.connection, offers):
            if not offer.problem and offer.due_at() <= self.now:
                yield (
                    f"The offer {quoted(offer.name)} is due, so it is booked or declined within a minute. "
                    "To decide it yourself, keep it as a draft, or give it a later day under Decide on."
                )

    def _row(self, table: str, name: str | None) -> _RowChange:
        """Returns a zone or a deal, before and after, whether or not it was edited."""
        if name is None:
            return _RowChange({}, {})
        if (table, name) not in self._rows:
            row = (zones.read_zone if table == "zones" else deals.read_deal)(self.connection, name) or {}
            self._rows[table, name] = _RowChange(row, row)
        return self._rows[table, name]

    def _title(self, zone: str) -> str:
        row = self._row("zones", zone)
        return f"{(row.new or row.old).get('title') or zone}"

    def _titles(self, names: Sequence[str]) -> str:
        return ", ".join(sorted(map(self._title, names)))

    def _book(self, zone: str) -> Book:
        if zone not in self._books:
            self._books[zone] = load_book_leniently(self.connection, zone, recently(self.now))
        return self._books[zone]

    def _today(self, zone: Row) -> str:
        """Returns today's date in the zone as text, which is how the edit log stores dates."""
        name = zone.get("timezone", "UTC")
        return f"{self.now.astimezone(ZoneInfo(name if is_timezone(name) else 'UTC')).date()}"


def _of_deal(deal: _RowChange) -> Iterator[str]:
    subject, was_booked = f"The deal {quoted(deal.old['name'])}", deal.old["state"] == "booked"
    if not deal.new:
        yield f"{subject} is deleted for good. What it has earned stays on the statements."
    elif was_booked and deal.alters("state"):
        yield f"{subject} is no longer booked. It leaves the air, earns nothing more, and gives up its space."
    elif was_booked and name_key(deal.old["advertiser"]) != name_key(deal.new["advertiser"]):
        yield f"{subject} changes sponsor: its bill goes {deal.from_to('advertiser', 'no sponsor')}."


def _of_adjustment(adjustment: _RowChange) -> str:
    row = adjustment.new or adjustment.old
    amount = Decimal(adjustment.new.get("amount", 0)) - Decimal(adjustment.old.get("amount", 0))
    return (
        f"{row['advertiser'] or 'The part with no sponsor'} owes {abs(amount):,.2f} "
        f"{'more' if amount > 0 else 'less'} for {date.fromisoformat(row['month']):%B %Y}, "
        f"{'with' if adjustment.new else 'without'} the adjustment {quoted(row['note'])}."
    )


def _ordered_terms(bid: Bid) -> tuple[object, ...]:
    """Returns what a sponsor has ordered, so that two bids can be compared."""
    return name_key(bid.advertiser), bid.first_day, bid.last_day, bid.hours, bid.frequency, bid.price


def _becomes(deal: _RowChange, state: str) -> bool:
    return deal.alters("state") and deal.new.get("state") == state


def _changed_share(bid: _RowChange, zone: _RowChange) -> Iterator[str]:
    shares = [(one["frequency"], its["slots"]) for one, its in ((bid.old, zone.old), (bid.new, zone.new))]
    if all(isinstance(frequency, int) for frequency, _slots in shares):  # A house ad has none.
        before, after = (Fraction(*share) for share in shares)
        if before != after:
            yield f"the share goes from {float(100 * before):.4g}% to {float(100 * after):.4g}%."


def _price_in_words(bid: Row) -> str:
    if not isinstance(bid["price"], int | Decimal):
        return "nothing"
    return f"{bid['price']:,.2f} {per_unit(bid['price_per'])}"
