"""Reading and changing deals. A deal is stored with its lines and their designs, or not at all."""

from collections.abc import Callable
from contextlib import suppress
from datetime import date, datetime
from decimal import Decimal
from secrets import token_hex
from typing import Any, get_args

from pydantic import BaseModel, field_serializer

from bannerd.daemon import sheets
from bannerd.daemon.actions.billing.bills import deal_bill, previewing
from bannerd.daemon.actions.billing.goals import GoalProgress, goal_progress
from bannerd.daemon.actions.context import Context
from bannerd.daemon.actions.sales import deal_lines
from bannerd.daemon.actions.values import Values, shown, validated
from bannerd.daemon.audience import Audience
from bannerd.daemon.billing import Bill, bills_of, sales_of_deals
from bannerd.daemon.book import (
    Deal,
    DealState,
    Money,
    StoredBid,
    StoredCreative,
    goal_conflict,
    load_book,
    name_key,
    page_around,
    recently,
    to_cents,
)
from bannerd.daemon.calendar import DAY
from bannerd.daemon.errors import Refusal, UserError, bad_fields, quoted
from bannerd.daemon.selling import (
    Amounts,
    LineCheck,
    WholeDeal,
    booked_deal_warnings,
    check_lines,
    coming_packings,
    deal_row,
    fault_of_lines,
    keeping_pages_sound,
    load_deals,
    losses_by,
    losses_in_words,
    percent,
    takeover_cost,
    will_not_run,
)
from bannerd.db import Connection, DatabaseError
from bannerd.db.sales import creatives, deals

STATES: tuple[str, ...] = get_args(DealState)

_LONGEST_REASON = 4_000


class DealView(BaseModel):
    """A deal as it is shown. The amounts are for its whole flight, and need both days on every line.

    Once it is booked, `worth` is what it bills before credits, so days that it missed do not count.
    """

    name: str
    advertiser: str | None
    state: str
    reason: str | None
    decide_on: date | None
    together: bool = False
    takeover: bool = False
    first_day: date | None
    last_day: date | None
    zones: list[str]
    worth: Money | None
    list_price: Money | None
    floor: Money | None
    due_at: datetime | None
    """When the daemon decides it, if it is an offer."""
    problem: str | None
    """Why an offer cannot be weighed, with the remedy."""
    lines: list[dict[str, Any]]
    bill: Bill | None = None
    """What it has billed and will bill, by month. A list of deals leaves it out."""
    goal: GoalProgress | None = None
    """How far its goal of views has come, if it has one. A list of deals leaves it out."""

    @field_serializer("lines", when_used="json")
    def _amounts_as_numbers(self, lines: list[dict[str, Any]]) -> list[dict[str, Any]]:
        return [{key: float(v) if isinstance(v, Decimal) else v for key, v in line.items()} for line in lines]


class SavedDeal(BaseModel):
    deal: DealView
    warnings: list[str]


class DealCheck(BaseModel):
    """Whether a deal fits beside the guarantees. Other offers and standard bids are not weighed."""

    fits: bool
    proved: bool
    answer: str
    worth: Money | None
    list_price: Money | None
    floor: Money | None
    lines: list[LineCheck]
    warnings: list[str]
    bill: Bill | None = None
    """What it would bill, by month. None if the database cannot be written to, or would refuse the deal."""


Check = Callable[[DealView], None]
"""Looks at the stored deal within the transaction that will change it, and raises to stop that."""

# Replies add these to a deal. They are ignored in a request that has lines, so that one can be sent back.
_DERIVED = ("zones", "worth", "list_price", "floor", "due_at", "problem", "bill", "goal")


def list_deals(
    context: Context,
    state: str | None = None,
    search: str = "",
    offset: int = 0,
    limit: int = 1000,
    since: date | None = None,
) -> tuple[list[DealView], int]:
    """Returns one page of the deals whose name or sponsor contains `search`, and how many match in all.

    They are sorted by name. With `since`, deals whose lines all end before that day are left out.
    """
    if state is not None:
        validated(Deal, {"name": "any", "state": state})
    wanted = search.strip().casefold()
    with context.database.read() as connection:
        if wanted or since:
            sponsors = deals.read_sponsors(connection, state, since)
            names = sorted(
                name for name in sponsors if wanted in f"{name}\n{sponsors[name] or ''}".casefold()
            )
            page, total = names[offset : offset + limit], len(names)
        else:
            page = deals.page_of_names(connection, state, offset, limit)
            total = deals.count_deals(connection, state)
        rows = sorted(deals.read_named_deals(connection, page), key=lambda row: f"{row['name']}")
        return _listed_views(connection, load_deals(connection, rows), context.clock()), total


def renewal_of(context: Context, deal: DealView) -> DealView | None:
    """Returns the same sponsor's deal that starts on the day after this one ends, if there is one.

    Free airtime, such as a make-good, does not renew a deal that was paid for.
    """
    if not (deal.advertiser and deal.last_day):
        return None
    first_day = deal.last_day + DAY
    with context.database.read() as connection:
        rows = deals.deals_with_a_line_from(connection, first_day)
        theirs = [row for row in rows if name_key(f"{row['advertiser'] or ''}") == name_key(deal.advertiser)]
        found = load_deals(
            connection, [row for row in theirs if row["state"] not in ("declined", "cancelled")]
        )
    following = (_view(other) for other in found if other.first_day == first_day)
    return next((other for other in following if _has_a_price(other) or not _has_a_price(deal)), None)


def _has_a_price(deal: DealView) -> bool:
    return any(line["price"] for line in deal.lines)


def get_deal(context: Context, name: str) -> DealView:
    with context.database.read() as connection:
        return _view_with_bill(connection, whole_deal(connection, name), context.clock())


def add_deal(context: Context, values: Values) -> SavedDeal:
    """Stores a new deal with its lines.

    A bid's column at the top level of `values` applies to all `lines`. A `price` there is split over them.
    """
    values = _without_derived(values)
    deal = _typed_deal({}, values)
    with context.database.write() as connection, keeping_pages_sound(connection, context.clock()):
        require_free(connection, deal.name)
        lines = deal_lines.typed_lines(connection, deal.name, values, [], context.clock())
        deals.lock_zones(connection, {line.zone.name for line in lines})
        deals.insert_deals(connection, [deal.model_dump()])
        if deal.state == "booked":
            deal_lines.start_undated_lines(lines, [], context.clock())
        warnings = deal_lines.write_lines(connection, lines, [], context.public_url)
    return saved(context, deal.name, warnings)


def edit_deal(context: Context, name: str, changes: Values, check: Check | None = None) -> SavedDeal:
    """Changes the given fields.

    If `lines` is given, a line without `id` is new, and a missing one is deleted.
    """
    changes, warnings = _without_derived(changes), []
    with context.database.write() as connection, keeping_pages_sound(connection, context.clock()):
        stored = _deal_to_change(connection, name, check)
        old = stored.deal.model_dump()
        changes_state = changes.get("state", old["state"]) != old["state"]
        deal = _typed_deal(old | {"reason": None} if changes_state else old, changes)
        booked = stored.lines if stored.deal.state == "booked" else []
        if deal.state == "booked" and not booked:
            deal_lines.start_stored_lines(connection, stored.lines, context.clock())
        if changed := {column: value for column, value in deal if value != old[column]}:
            if "name" in changed:
                require_free(connection, deal.name)
            deals.update_deal(connection, name, changed)
        name = changed.get("name", name)
        if changes.keys() - Deal.model_fields.keys():
            rows = deals.read_lines(connection, [name])
            lines = deal_lines.typed_lines(connection, name, changes, rows, context.clock())
            if deal.state == "booked":
                deal_lines.start_undated_lines(lines, booked, context.clock())
            warnings = deal_lines.write_lines(connection, lines, rows, context.public_url)
        for line in whole_deal(connection, name).lines if deal.together or deal.takeover else ():
            if conflict := goal_conflict(line.bid, deal):
                raise bad_fields({"views_goal": conflict})
    return saved(context, name, warnings)


def set_state(context: Context, name: str, state: str, reason: str | None = None) -> SavedDeal:
    """Sets the state without weighing anything. The warnings say if that oversells a day."""
    return edit_deal(context, name, {"state": state} | ({"reason": reason} if reason else {}))


def delete_deal(context: Context, name: str, check: Check | None = None) -> None:
    with context.database.write() as connection:
        _deal_to_change(connection, name, check)
        deals.delete_deal(connection, name)


def check_deal(context: Context, values: Values, replacing: str | None = None) -> DealCheck:
    """Returns whether a deal would fit as typed, in place of the deal `replacing` if given.

    Stores nothing.
    """
    values, now = _without_derived(values), context.clock()
    with context.database.read() as connection:
        stored = whole_deal(connection, replacing) if replacing else None
        rows, old = (stored.rows, stored.deal.model_dump()) if stored else ([], {})
        given = {key: values[key] for key in ("advertiser", "together", "takeover") if key in values}
        deal = _typed_deal(old, given | {"name": values.get("name") or replacing or "(new deal)"})
        name = deal.name
        typed = deal_lines.typed_lines(connection, name, values, rows, now)
        books = {
            zone: load_book(connection, zone, recently(now)) for zone in {line.zone.name for line in typed}
        }
        packings = {zone: coming_packings(connection, zone, books[zone].zone.day_of(now)) for zone in books}
        pages = {zone: page_around(connection, book, now) for zone, book in books.items()}
        audience = Audience(connection, now)
        estimates = [
            audience.estimate(line.zone, line.line.timing) if line.bid.last_day else None for line in typed
        ]
    lines = [line.line for line in typed]
    if fault := fault_of_lines(deal, lines):
        raise bad_fields({"lines": fault})
    # Under this name, the check leaves out the lines that the deal has stored.
    deal = deal.model_copy(update={"name": replacing or "(new deal)"})
    checks, amounts = check_lines(deal, lines, pages, packings, now), Amounts.of(lines)
    fitting = "It fits on every day of its flight."
    if deal.takeover:
        fitting = losses_in_words(losses_by(pages.values(), deal, lines, now))
    checks = [check.with_views(line, one) for check, line, one in zip(checks, lines, estimates, strict=True)]
    crowded = [check for check in checks if not check.fits]
    warnings = [*(warning for line in typed for warning in line.warnings), amounts.below_floor]
    warnings += (check.too_few_views for check, line in zip(checks, typed, strict=True) if not line.row)
    reserved = [f"{percent(one.share)} of {quoted(one.zone)}" for one in checks if one.views_goal]
    answer = " ".join(check.answer for check in crowded) or fitting
    if reserved:
        answer = f"It reserves {' and '.join(reserved)}. {answer}"
    return DealCheck(
        fits=not crowded,
        proved=not crowded or any(check.proved for check in crowded),
        answer=answer,
        lines=checks,
        warnings=list(dict.fromkeys(filter(None, warnings + [will_not_run(line, now) for line in lines]))),
        **amounts._asdict(),
    )


def check_with_bill(context: Context, values: Values, replacing: str | None = None) -> DealCheck:
    """Returns `check_deal`'s answer with the bill, and with the `worth` that the bill gives."""
    check = check_deal(context, values, replacing)
    with suppress(DatabaseError, Refusal):  # Saving reports these.
        check.bill = _preview(context, values, replacing)
        check.worth = check.worth and check.bill.worth
    return check


def _preview(context: Context, values: Values, replacing: str | None = None) -> Bill:
    """Returns what a deal would bill as typed, in place of the deal `replacing` if given. Stores nothing."""
    values = _without_derived(values)
    with previewing(context) as trial:
        name = replacing or token_hex(8)  # The name that was typed may be missing or taken.
        with trial.database.write() as connection:
            if not replacing:
                deals.insert_deals(connection, [{"name": name, "state": "booked"}])
            stored = whole_deal(connection, name)
            lines = deal_lines.typed_lines(connection, name, values, stored.rows, trial.clock())
            booked = stored.lines if stored.deal.state == "booked" else []
            deal_lines.start_undated_lines(lines, booked, trial.clock())
            deal_lines.write_lines(connection, lines, stored.rows, context.public_url)
        with trial.database.read() as connection:
            return deal_bill(connection, name, trial.clock())


def whole_deal(connection: Connection, name: str) -> WholeDeal:
    return load_deals(connection, [deal_row(connection, name)])[0]


def require_free(connection: Connection, name: str) -> None:
    if deals.read_deal(connection, name):
        raise bad_fields({"name": f"name is {quoted(name)}, which another deal has. Choose another."}, 409)


def saved(context: Context, name: str, warnings: list[str]) -> SavedDeal:
    """Returns the deal that was just written, with the warnings that its seller should see."""
    now = context.clock()
    with context.database.read() as connection:
        whole = whole_deal(connection, name)
        view = _view_with_bill(connection, whole, now)
        if view.state == "booked":
            warnings = warnings + _warnings_when_booked(connection, whole, now)
    if view.state == "offered" and view.problem:
        warnings = [*warnings, f"It stays offered, and is not weighed. {view.problem}"]
    elif view.state == "offered":
        warnings = [*warnings, *filter(None, (will_not_run(line, now) for line in whole.lines))]
    if view.state == "booked" and (below := Amounts.of(whole.lines).below_floor):
        warnings = [*warnings, below]
    if view.state == "offered" and (below := Amounts.of(whole.lines, now).below_floor):
        warnings = [*warnings, f"{below} Booking will decline it."]
    if view.state == "offered" and view.decide_on and view.first_day and view.decide_on > view.first_day:
        warnings = [*warnings, f"decide_on is {view.decide_on}, so it misses its start on {view.first_day}."]
    return SavedDeal(deal=view, warnings=warnings)


def _warnings_when_booked(connection: Connection, deal: WholeDeal, now: datetime) -> list[str]:
    warnings = (
        list(deal.faults) if deal.rows else ["It has no lines, so nothing airs. Add one for each zone."]
    )
    for zone in sorted({line.zone.name for line in deal.lines}):
        last_days = (line.bid.last_day for line in deal.lines if line.zone.name == zone)
        book = load_book(connection, zone, min(filter(None, [recently(now), *last_days])))
        found = booked_deal_warnings(connection, book, deal.name, now)
        warnings += [f"Zone {quoted(zone)}: {warning}" for warning in found]
    if deal.deal.takeover and (cost := takeover_cost(connection, deal, now)):
        warnings.append(cost)
    return warnings


def _deal_to_change(connection: Connection, name: str, check: Check | None) -> WholeDeal:
    """Locks the deal's zones and returns the deal. A booking that is under way in them finishes first."""
    deals.lock_zones(connection, whole_deal(connection, name).zones)
    stored = whole_deal(connection, name)
    if check:
        check(_view_with_designs(connection, stored))
    return stored


def _typed_deal(stored: Values, typed: Values) -> Deal:
    values = {**stored, **{key: typed[key] for key in typed if key in Deal.model_fields}}
    errors = {}
    if isinstance(text := values.get("decide_on"), str) and text.strip():
        try:
            values["decide_on"] = sheets.parse_day(text, "decide_on")
        except UserError as error:
            errors["decide_on"] = f"{error}"
    if isinstance(reason := typed.get("reason"), str) and ("\0" in reason or len(reason) > _LONGEST_REASON):
        errors["reason"] = f"reason should be plain text of up to {_LONGEST_REASON:,} characters. Shorten it."
    return validated(Deal, values, errors)


def _without_derived(values: Values) -> Values:
    """Returns the values without the fields that only replies have.

    If a whole reply is sent back, its top-level days are dropped too. They were derived from the lines, and
    must not overwrite the lines' own days.
    """
    derived = (*_DERIVED, "first_day", "last_day") if "zones" in values and "lines" in values else _DERIVED
    return {name: value for name, value in values.items() if name not in derived}


def _view(whole: WholeDeal) -> DealView:
    worths = {line.bid.id: line.worth() for line in whole.lines if isinstance(line.bid, StoredBid)}
    cents = {bid_id: to_cents(worth) for bid_id, worth in worths.items() if worth is not None}
    is_offer = whole.deal.state == "offered"
    problem = whole.problem if is_offer else None
    return DealView(
        **whole.deal.model_dump() | {"name": whole.name},
        **Amounts.of([] if whole.faults else whole.lines)._asdict(),
        first_day=whole.first_day,
        last_day=whole.last_day,
        zones=whole.zones,
        due_at=whole.due_at() if is_offer and not problem else None,
        problem=problem,
        lines=[shown(StoredBid, row) | {"worth": cents.get(row["id"])} for row in whole.rows],
    )


def _view_with_designs(connection: Connection, whole: WholeDeal) -> DealView:
    view = _view(whole)
    for line in view.lines:
        line["creatives"] = [
            shown(StoredCreative, row) for row in creatives.read_creatives_of(connection, line["id"])
        ]
    return view


def _view_with_bill(connection: Connection, whole: WholeDeal, now: datetime) -> DealView:
    view = _view_with_designs(connection, whole)
    view.bill, view.goal = deal_bill(connection, whole.name, now), goal_progress(connection, whole.lines, now)
    if view.state == "booked" and view.worth is not None:
        view.worth = view.bill.worth
    return view


def _listed_views(connection: Connection, found: list[WholeDeal], now: datetime) -> list[DealView]:
    """Returns the views for a list of deals. A booked deal is worth its bill, as on its own page."""
    views = [_view(deal) for deal in found]
    booked = [view for view in views if view.state == "booked" and view.worth is not None]
    sales = sales_of_deals(connection, [view.name for view in booked])
    for view, bill in zip(booked, bills_of(connection, sales, now), strict=True):
        view.worth = bill.worth
    return views
