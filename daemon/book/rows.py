"""From rows, as people typed them, to validated models. A bad row is set aside, and the rest go on."""

from collections.abc import Iterable, Mapping

from pydantic import ValidationError

from bannerd.daemon.book.bid import Deal, StoredBid, as_sold
from bannerd.daemon.book.book import Book, UnreadableBid
from bannerd.daemon.book.categories import first_spellings
from bannerd.daemon.book.zone import Zone
from bannerd.daemon.errors import explain, quoted
from bannerd.db.rows import Row


def lenient_zone(row: Row) -> tuple[Zone, str | None]:
    """The zone with defaults in place of its bad values, and a message that says which those are."""
    try:
        return Zone.model_validate(row), None
    except ValidationError as error:
        bad = {detail["loc"][0] for detail in error.errors() if detail["loc"]}
        fault = f"Zone {quoted(row['name'])}: {explain(error)}"
    good = {column: value for column, value in row.items() if column not in bad}
    try:
        return Zone.model_validate({"name": "zone", "height": 1, "slots": 1, **good}), fault
    except ValidationError:  # Its cycle does not fit into its horizon. One slot always does.
        small = Zone.model_validate({"name": "zone", "height": 1, **good, "slots": 1, "interval_seconds": 1})
        return small.model_copy(update={key: good[key] for key in ("slots", "interval_seconds")}), fault


def lenient_deal(row: Row) -> Deal:
    """Its name is kept as typed, for its lines refer to that. A bad value is left out."""
    try:
        deal = Deal.model_validate(row)
    except ValidationError as error:
        bad = {detail["loc"][0] for detail in error.errors()}
        deal = Deal.model_validate({"name": "deal", **{key: row[key] for key in row if key not in bad}})
    return deal if deal.name == row["name"] else deal.model_copy(update={"name": row["name"]})


def typed_bid(row: Row) -> StoredBid | UnreadableBid:
    try:
        bid = StoredBid.model_validate(row)
    except ValidationError as error:
        name, kind = f"{row['name']}"[:200], f"{row['kind']}"
        return UnreadableBid(row["id"], name, kind, bool(row["paused"]), explain(error), row.get("deal"))
    return bid if bid.deal == row.get("deal") else bid.model_copy(update={"deal": row["deal"]})


def book_of(zone: Zone, rows: Iterable[Row], deals: Mapping[str, Deal]) -> Book:
    """Sorts the rows by their deals' states. Each category gets the spelling of its oldest bid."""
    typed = [*map(typed_bid, rows)]
    spellings = first_spellings(bid.category for bid in typed if isinstance(bid, StoredBid))
    book = Book(zone, [], [], deals={bid.deal: deals[bid.deal] for bid in typed if bid.deal in deals})
    for bid in typed:
        deal = deals.get(bid.deal) if bid.deal else None
        may_air = bid.deal is None or (deal is not None and deal.state == "booked")
        if isinstance(bid, UnreadableBid):
            kind = "guaranteed" if deal and may_air and bid.kind != "house" else bid.kind
            unreadable = book.unreadable if may_air else book.unreadable_unbooked
            unreadable.append(UnreadableBid(**{**vars(bid), "kind": kind}))
            continue
        if (first := spellings.get(bid.category)) != bid.category:
            bid = bid.model_copy(update={"category": first})
        (book.bids if may_air else book.unbooked).append(as_sold(bid, deal) if deal and may_air else bid)
    return book
