"""Carries the running sales of release 1.1 over into the books: their balances, and their monthly prices."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from fractions import Fraction

import sqlalchemy as sa

from bannerd.daemon.book import StoredBid, Zone, name_key
from bannerd.daemon.book import terms as new
from bannerd.daemon.book.balances import PostedBalance
from bannerd.daemon.book.earning import Balance
from bannerd.daemon.book.rows import lenient_zone, typed_bid
from bannerd.daemon.calendar.days import DAY
from bannerd.daemon.calendar.spans import intersection, moment_of
from bannerd.db.history.edits import Edit
from bannerd.migrations.schema_0002.book import adjustments
from bannerd.migrations.schema_0003 import books
from bannerd.migrations.schema_0003.replay.facts import ZoneFacts
from bannerd.migrations.schema_0003.replay.ledger import Ledger
from bannerd.migrations.schema_0003.replay.terms import FOREVER, Terms, terms_over_time

_PLANS = sa.table("plans", sa.column("id"), sa.column("horizon_cron"))
_DECISIONS = sa.table(
    "decisions",
    *map(sa.column, ("plan_id", "bid_id", "price_per")),
    sa.column("agreed_price", sa.Numeric(12, 2)),
)


def monthly_promises(ledger: Ledger, first_day: date, last_day: date) -> Iterator[Terms]:
    """Yields the terms with a monthly price, each cut to the time that was billed on these days."""
    for terms, _share in (promise for promises in ledger.promises.values() for promise in promises):
        if terms.bid.price_per == "month":
            days = terms.timing.start_of(first_day), terms.timing.start_of(last_day + DAY)
            yield from (
                replace(terms, start=start, end=end)
                for start, end in intersection([days], [(terms.start, terms.end)])
            )


def carry_sales_over(facts: ZoneFacts, billed: Sequence[Terms], until: int, today: date) -> None:
    """Stores each bid's balance at the end of the posted days, and adjusts the running monthly sales."""
    by_bid: defaultdict[int, list[Terms]] = defaultdict(list)
    for terms in billed:
        by_bid[terms.bid.id].append(terms)
    for bid_id, versions in facts.versions.items():
        history = [terms for terms in terms_over_time(versions, facts.outcomes) if terms.start < until]
        if not history or not [version for version in versions if version.made_at < until][-1].here:
            continue
        by_new_rule = _by_new_rule(history)
        posted = (
            _flight_balance(history, until)
            if history[-1].bid.price_per == "flight"
            else PostedBalance(by_new_rule[-1].balance)
        )
        if posted != PostedBalance():
            row = {"bid_id": bid_id, "as_of": moment_of(until), "balance": posted.to_json()}
            facts.connection.execute(books.balances.insert().values(row))
        bid, timing = versions[-1].bid, versions[-1].timing
        if bid and timing and bid.price_per == "month" and not timing.over_at(moment_of(until)):
            _adjust(facts.connection, bid, by_bid[bid_id], by_new_rule, today)


def record_plans_terms(facts: ZoneFacts, zone: Zone, since: int) -> None:
    """Records each unposted plan's cron expression, and the price at which each standard bid won it."""
    outcomes = facts.read_outcomes(since, FOREVER)
    earlier = (
        [lenient_zone(edit.new)[0] for edit in reversed(facts.zone_edits) if edit.new] if outcomes else []
    )
    log: defaultdict[int, list[Edit]] = defaultdict(list)
    for edit in facts.edits_of_rows("bids", {f"{bid_id}" for one in outcomes for bid_id in one.decisions}):
        log[int(edit.row_key)] += [edit] if edit.new else []
    for plan, decisions in ((one.plan, one.decisions) for one in outcomes):
        made = (
            one
            for one in (zone, *earlier)
            if one.horizon_at(plan.horizon_starts_at).ends_at == plan.horizon_ends_at
        )
        cron = next(made, zone).horizon_cron
        facts.connection.execute(_PLANS.update().where(_PLANS.c.id == plan.id).values(horizon_cron=cron))
        for winner in (
            one for one in decisions.values() if one.won and one.kind == "standard" and log[one.bid_id]
        ):
            seen = [edit for edit in log[winner.bid_id] if edit.id <= (winner.edit_id or 0)] or log[
                winner.bid_id
            ][:1]
            if isinstance(bid := typed_bid(seen[-1].new or {}), StoredBid):
                decision = _DECISIONS.update().filter_by(plan_id=plan.id, bid_id=bid.id)
                facts.connection.execute(decision.values(agreed_price=bid.price, price_per=bid.price_per))


def _by_new_rule(history: Sequence[Terms]) -> list[new.Terms]:
    """Returns the same terms with the balances that today's rules give a day, week or month."""
    found: list[new.Terms] = []
    for old in history:
        follows = found and found[-1].end == old.start and old.bid.price_per != "flight"
        balance = new.continue_unit(found[-1], old.bid, old.zone, old.start) if follows else None
        found.append(new.Terms(old.start, old.end, old.bid, old.zone, balance))
    return found


def _flight_balance(history: Sequence[Terms], until: int) -> PostedBalance:
    last = history[-1]
    assert last.balance
    assert last.bid.last_day
    if last.timing.flight()[0] >= until and not last.balance.earned:
        return PostedBalance()
    since = int(last.balance.since.timestamp())
    earned = last.balance.earned + Fraction(replace(last, start=since).earnings_to_the_cent((since, until)))
    opened = next((one for one in reversed(history) if one.balance and not one.balance.earned), last)
    first_day = opened.bid.first_day or date.min
    return PostedBalance(Balance("flight", since, last.balance.earned, first_day, last.bid.last_day), earned)


def _adjust(
    connection: sa.Connection,
    bid: StoredBid,
    billed: Sequence[Terms],
    by_new_rule: Sequence[new.Terms],
    today: date,
) -> None:
    """Adds what makes the sale's bill so far the one that today's rule for monthly prices gives."""
    amount = Decimal(0)
    for old in (one for one in billed if name_key(one.bid.advertiser) in ("", name_key(bid.advertiser))):
        same = (one.balance for one in by_new_rule if one.start <= old.start < one.end)
        terms = new.Terms(old.start, old.end, old.bid, old.zone, next(same, None))
        amount += terms.billed(old.start, old.end, digits=2) - old.earnings_to_the_cent((old.start, old.end))
    if amount:
        note = f"{bid.name}: evens out the months so far, since each full month now bills exactly its price."
        row = {"advertiser": bid.advertiser, "deal": bid.deal, "amount": amount, "note": note}
        connection.execute(adjustments.insert().values(**row, month=today.replace(day=1)))
