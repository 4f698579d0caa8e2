"""Triggers that guard closed months, and that notice facts about days that are posted already."""

from collections.abc import Iterator

from bannerd.db.columns import UTC_NOW
from bannerd.migrations.schema_0003.edit_log import EditLog
from bannerd.migrations.schema_0003.sql import Trigger, before_row, day_of, plus, refuse_if, zone_id_of

_CLOSED = "This month is closed, so its rows cannot change. Add an adjustment to an open month."
_FINAL = "A closed month cannot be opened again. Add an adjustment to an open month."
_UNPOSTED = "This month is not over, or not posted in every zone. Run: bannerd close --month YYYY-MM"
_SHARED_LOCK = {"sqlite": "", "postgresql": " FOR SHARE", "mysql": " LOCK IN SHARE MODE"}


def triggers(dialect: str) -> Iterator[Trigger]:
    for table in "ledger", "adjustments":
        yield from _guarding_closed_months(dialect, table)
    yield from _closing(dialect)
    yield from _noticing_late_facts(dialect)
    in_open_months = "NOT EXISTS (SELECT 1 FROM bookkeeping WHERE ledger.month <= closed_through)"
    renamed = f"NEW.name <> OLD.name AND zone_id = {zone_id_of('NEW.name')} AND {in_open_months}"
    yield Trigger(
        "zones", "AFTER UPDATE", [f"UPDATE ledger SET zone = NEW.name WHERE {renamed}"], purpose="ledger"
    )


def _guarding_closed_months(dialect: str, table: str) -> Iterator[Trigger]:
    """The lock makes a closing wait for this transaction, or this transaction for the closing."""
    closed_through = f"(SELECT closed_through FROM bookkeeping{_SHARED_LOCK[dialect]})"
    old, new = (f"{row}.month <= {closed_through}" for row in ("OLD", "NEW"))
    closed_rows = f"SELECT 1 FROM {table} kept WHERE kept.month <= {closed_through}"
    if dialect == "sqlite":  # Its REPLACE deletes a row without firing a trigger.
        new += f" OR EXISTS ({closed_rows} AND kept.id = NEW.id)"
    for event, condition in {"INSERT": new, "UPDATE": f"{old} OR {new}", "DELETE": old}.items():
        yield before_row(dialect, table, event, [refuse_if(dialect, condition, _CLOSED)], "guard")
    if dialect == "postgresql":
        body = [refuse_if(dialect, f"EXISTS ({closed_rows})", _CLOSED)]
        yield Trigger(table, "BEFORE TRUNCATE", body, "FOR EACH STATEMENT", "guard")


def _closing(dialect: str) -> Iterator[Trigger]:
    following = plus(dialect, "NEW.month", 1, "month")
    last_day = plus(dialect, following, -1)
    existed = f"SELECT 1 FROM edits WHERE zone_id = z.id AND {day_of(dialect, 'made_at')} < {following}"
    behind = f"posted_through < {last_day} OR posted_through IS NULL AND EXISTS ({existed})"
    unposted = f"EXISTS (SELECT 1 FROM zone_identities z WHERE NOT finished AND ({behind}))"
    # Without any zone that has posted the month, only the clock can say that it is over.
    running = (
        f"{day_of(dialect, UTC_NOW[dialect])} < {following} "
        f"AND NOT EXISTS (SELECT 1 FROM zone_identities WHERE posted_through >= {last_day})"
    )
    later = "closed_through IS NULL OR closed_through < NEW.month"
    log = EditLog(dialect, "closed_months")
    body = [
        refuse_if(dialect, f"{unposted} OR {running}", _UNPOSTED),
        f"UPDATE bookkeeping SET closed_through = NEW.month WHERE {later}",
        log.entry(None, log.row("NEW")),
    ]
    yield Trigger("closed_months", "AFTER INSERT", body)
    for event in "UPDATE", "DELETE":
        yield before_row(dialect, "closed_months", event, [refuse_if(dialect, "TRUE", _FINAL)], "guard")


def _noticing_late_facts(dialect: str) -> Iterator[Trigger]:
    """The days are generous, since a local day and its night can lie two days from a date in UTC."""
    note = "INSERT INTO late_facts (zone_id, first_day, last_day) SELECT z.id,"
    for event, since in ("INSERT", "NEW.starts_at"), ("UPDATE", "OLD.ends_at"):
        days = (
            f"{plus(dialect, day_of(dialect, since), -2)}, {plus(dialect, day_of(dialect, 'NEW.ends_at'), 1)}"
        )
        named = "zone_names n JOIN zone_identities z ON z.id = n.zone_id WHERE n.name = NEW.zone"
        yield Trigger(
            "uptimes", f"AFTER {event}", [f"{note} {days} FROM {named} AND {since} < z.night_until"]
        )

        day_before = plus(dialect, "NEW.day", -1)
        played_in = "screen_history h JOIN zone_identities z ON z.id = h.zone_id WHERE h.id = NEW.history_id"
        posted = (
            f"NEW.day <= z.posted_through OR {day_before} = z.posted_through AND NEW.hour < z.night_hours"
        )
        is_news = f"NEW.hour >= 0 AND ({posted})"  # A negative hour is only a sum of known plays.
        yield Trigger(
            "plays", f"AFTER {event}", [f"{note} {day_before}, NEW.day FROM {played_in} AND {is_news}"]
        )
