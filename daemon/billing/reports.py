"""Reports of what each bid was promised and what it got, by day and by design."""

import csv
import io
from collections import Counter
from collections.abc import Iterable, Sequence
from datetime import date, datetime
from fractions import Fraction
from zoneinfo import ZoneInfo

from pydantic import BaseModel

from bannerd.daemon.billing.corrections import with_changes
from bannerd.daemon.billing.credits import Promise, PromiseCheck, Stint, counts_of, read_evidence
from bannerd.daemon.billing.settling import Settlement
from bannerd.daemon.billing.sponsors import SponsorNames
from bannerd.daemon.book import Balances
from bannerd.daemon.calendar import DAY, FIRST_DAY, Timing
from bannerd.daemon.errors import UserError
from bannerd.daemon.formulas import guard
from bannerd.db import Connection
from bannerd.db.billing import ledger
from bannerd.db.counting.deliveries import read_design_deliveries
from bannerd.db.counting.plays import names_in_plays, sum_plays
from bannerd.db.history import edits
from bannerd.db.history.identities import ZoneIdentity, identities_called, names_of

_FIGURES = ("scheduled", "views", "clicks")


class DeliveryRow(BaseModel):
    """One bid on one day. `promised`, `scheduled` and `delivered` are intervals; a house ad is promised none.

    `delivered` is `scheduled`, except in a zone with screens, where it is the mean of what they played.
    """

    day: date
    zone: str
    bid_id: int
    name: str
    advertiser: str | None
    promised: int | None = None
    scheduled: int = 0
    views: int = 0
    clicks: int = 0
    delivered: int = 0


class DesignRow(BaseModel):
    """One design of a bid on one day. The creative 0 is its own. `plays` is the sum over all screens."""

    day: date
    zone: str
    bid_id: int
    name: str
    creative_id: int
    design: str
    scheduled: int = 0
    views: int = 0
    clicks: int = 0
    plays: int = 0


def delivery_rows(
    connection: Connection, zone: str, first_day: date, last_day: date, now: datetime
) -> list[DeliveryRow]:
    """Returns the rows by day and name. Both days are included, and are in the zone's time zone."""
    if first_day > last_day:
        raise UserError(f"The last day, {last_day}, is before the first, {first_day}. Swap them.")
    days = max(first_day, FIRST_DAY), min(last_day, now.date() + DAY)
    zones = identities_called(connection, zone) if days[0] <= days[1] else []
    rows = [row for one in zones for row in _rows_of_zone(connection, one, *days, now)]
    names, closed_through = SponsorNames.read(connection), ledger.read_bookkeeping(connection).closed_through
    for row in (one for one in rows if one.day.replace(day=1) > (closed_through or date.min)):
        row.advertiser = names.now_called(row.advertiser, row.day)
    return sorted(rows, key=lambda row: (row.day, row.name, row.bid_id))


def design_rows(connection: Connection, zone: str, rows: Sequence[DeliveryRow]) -> list[DesignRow]:
    """Splits a zone's rows by design. The bid's own design gets whatever its further designs did not."""
    if not rows:
        return []
    by_key = {(row.day, row.bid_id): row for row in rows}
    days, zones = (min(by_key)[0], max(by_key)[0]), identities_called(connection, zone)
    counts = {
        (*key, 0): Counter({name: getattr(row, name) for name in _FIGURES}) for key, row in by_key.items()
    }
    for zone_name in {name for one in zones for name in names_of(connection, one.id)}:
        for count in read_design_deliveries(connection, zone_name, *days):
            if count.creative_id and (count.day, count.bid_id) in by_key:
                figures = {name: getattr(count, name) for name in _FIGURES}
                counts.setdefault((count.day, count.bid_id, count.creative_id), Counter()).update(figures)
                counts[count.day, count.bid_id, 0].subtract(figures)
    for one in zones:
        for design, plays in sum_plays(connection, one.id, *days, "creative_id").items():
            if design[:2] in by_key:
                counts.setdefault(design, Counter()).update(plays=plays)
    titles = _titles(connection, {creative_id for _day, _bid, creative_id in counts})
    return [
        DesignRow(
            day=day,
            zone=zone,
            bid_id=bid_id,
            name=by_key[day, bid_id].name,
            creative_id=creative_id,
            design=titles.get(creative_id) or (f"Design {creative_id}" if creative_id else "First design"),
            **+figures,
        )
        for (day, bid_id, creative_id), figures in sorted(counts.items())
        if +figures
    ]


def to_csv(rows: Iterable[BaseModel], model: type[BaseModel] = DeliveryRow) -> str:
    """Returns the rows with the model's fields as columns. No text in it runs as a formula."""
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(model.model_fields)
    writer.writerows(
        [guard(cell) if isinstance(cell, str) else cell for _column, cell in row] for row in rows
    )
    return text.getvalue()


def _rows_of_zone(
    connection: Connection, zone: ZoneIdentity, first_day: date, last_day: date, now: datetime
) -> list[DeliveryRow]:
    settlement = Settlement(Balances.read(connection, zone), now, last_day)
    entries = [
        *ledger.rows_of_zone(connection, zone.id, first_day, last_day),
        *settlement.late,
        *settlement.rows,
    ]
    promised = [
        one for one in with_changes(entries) if first_day <= one.day <= last_day and one.promised is not None
    ]
    rows: dict[tuple[date, int], DeliveryRow] = {}

    def row_of(day: date, bid_id: int, name: str, advertiser: str | None) -> DeliveryRow:
        if (day, bid_id) not in rows:
            rows[day, bid_id] = DeliveryRow(
                day=day, zone=zone.name, bid_id=bid_id, name=name, advertiser=advertiser
            )
        return rows[day, bid_id]

    for entry in promised:
        row = row_of(entry.day, entry.bid_id, entry.name, entry.advertiser)
        row.promised = (row.promised or 0) + (entry.promised or 0)
        row.delivered += entry.delivered
    for count in counts_of(connection, zone.id, first_day, last_day):
        row = row_of(count.day, count.bid_id, count.name, count.advertiser)
        for figure in _FIGURES:
            setattr(row, figure, getattr(row, figure) + getattr(count, figure))
    evidence = read_evidence(connection, zone.id, first_day, last_day, now)
    for day, bid_id in {key[:2] for key in evidence.plays if first_day <= key[0] <= last_day} - rows.keys():
        row_of(day, bid_id, *names_in_plays(connection, zone.id, day, bid_id))
    history = settlement.balances.history
    for day, bid_id in rows.keys() - {(one.day, one.bid_id) for one in promised if one.kind != "early"}:
        promise = _unsold_day(day, history.zones[-1].tzinfo, history.times_with_screens())
        rows[day, bid_id].delivered = PromiseCheck(day, bid_id, promise, evidence).delivered()
    return list(rows.values())


def _unsold_day(day: date, timezone: ZoneInfo, screens: list[tuple[int, int]]) -> Promise:
    """Returns what stands in for the promise of a house ad, which may show at any time."""
    whole_day = Timing(timezone.key, day, day).flight()
    return Promise(whole_day, [Stint(*whole_day, 1, 1, Fraction(1), None)], screens=screens)


def _titles(connection: Connection, creative_ids: set[int]) -> dict[int, str | None]:
    """Returns each design's name or caption, from the edit log, which knows deleted designs too."""
    logged = edits.edits_of_rows(connection, "creatives", creative_ids)
    return {int(edit.row_key): edit.new["name"] or edit.new["caption"] for edit in logged if edit.new}
