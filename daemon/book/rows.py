"""From rows, as people typed them, to validated models. A bad row is set aside, and the rest go on."""

from pydantic import ValidationError

from bannerd.daemon.book.bid import Deal, StoredBid, UnreadableBid
from bannerd.daemon.book.zone import Zone
from bannerd.daemon.errors import explain, quoted
from bannerd.db.rows import Row


def lenient_zone(row: Row, before: Zone | None = None) -> tuple[Zone, str | None]:
    """Returns the zone, and a message that names its bad values, if any.

    Each bad value is replaced by that of `before`, or else by the default.
    """
    try:
        return Zone.model_validate(row), None
    except ValidationError as error:
        bad = {detail["loc"][0] for detail in error.errors() if detail["loc"]}
        fault = f"Zone {quoted(row['name'])}: {explain(error)}"
    good = {**dict(before or ()), **{column: value for column, value in row.items() if column not in bad}}
    try:
        return Zone.model_validate({"name": "zone", "height": 1, "slots": 1, **good}), fault
    except ValidationError:  # Its cycle does not fit into its horizon. One slot always does.
        small = Zone.model_validate({"name": "zone", "height": 1, **good, "slots": 1, "interval_seconds": 1})
        return small.model_copy(update={key: good[key] for key in ("slots", "interval_seconds")}), fault


def lenient_deal(row: Row) -> Deal:
    """Returns the deal, with defaults for bad values. Its name stays as typed, as its lines use that."""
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
