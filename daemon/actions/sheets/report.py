"""The report of an import, as --json, the API and the preview give it."""

from dataclasses import dataclass
from datetime import date
from heapq import nsmallest

from pydantic import BaseModel, ConfigDict

from bannerd.daemon.actions.sheet_merging import Update, ZoneMerge
from bannerd.daemon.actions.sheets.deals import DealMerge
from bannerd.daemon.book import DealState, Kind, Money, PricePer, as_sold
from bannerd.daemon.calendar import hours_in_words
from bannerd.daemon.errors import quoted
from bannerd.daemon.sheets import OrderSheet, Reading

_MOST_HOURS_SAID = 20
_MOST_ROWS_LISTED = 300
_TERMS = (
    "zone",
    "name",
    "deal",
    "paused",
    "frequency",
    "first_day",
    "last_day",
    "price",
    "price_per",
    "views_goal",
)


@dataclass(frozen=True)
class ZoneChanges:
    zone: str
    added: list[str]
    updated: list[Update]


@dataclass(frozen=True)
class ImportedRow:
    """The terms of a row's bid after the import. The `kind` of a booked deal's line is guaranteed."""

    line: int
    zone: str
    name: str
    kind: Kind
    kind_follows_deal: bool
    """No kind can be chosen for a line of a deal that the file names, or that was there before."""
    deal: str | None
    deal_state: DealState | None
    paused: bool
    frequency: int | None
    first_day: date | None
    last_day: date | None
    price: Money | None
    price_per: PricePer
    views_goal: int | None = None


class ImportReport(BaseModel):
    """What an import changed, or would change."""

    model_config = ConfigDict(frozen=True)

    zone: str | None
    dry_run: bool
    reading: Reading
    columns: dict[str, str]
    """Each field that was read, with the title of its column."""
    hours_in_words: dict[str, str]
    rows: list[ImportedRow]
    """The first 300 rows."""
    added: list[str]
    updated: list[Update]
    unchanged: int
    zones: list[ZoneChanges]
    """Which zone each change is in, if no zone was chosen."""
    deals_added: list[str]
    deals_updated: list[Update]
    warnings: list[str]

    @property
    def summary(self) -> str:
        names = [self.zone] if self.zone else [changes.zone for changes in self.zones]
        bids = f"Bids of zone {quoted(names[0])}" if len(names) == 1 else f"Bids of {len(names)} zones"
        counts = f"{len(self.added):,} added, {len(self.updated):,} updated, {self.unchanged:,} unchanged."
        if self.deals_added or self.deals_updated:
            counts += f" Deals: {len(self.deals_added):,} added, {len(self.deals_updated):,} updated."
        return f"{bids} would be: {counts} Nothing was written." if self.dry_run else f"{bids}: {counts}"


def report_of(
    sheet: OrderSheet,
    merges: list[ZoneMerge],
    deal_merge: DealMerge,
    booked: set[int],
    warnings: list[str],
    *,
    zone: str | None,
    dry_run: bool,
) -> ImportReport:
    """Returns the report of a file without faults. `booked` has the lines that got deals of their own."""
    changes = [ZoneChanges(m.zone.name, [bid.name for bid in m.added], [*m.updated.values()]) for m in merges]
    hours = dict.fromkeys(bid.hours for merge in merges for bid in merge.taken if bid.hours)
    return ImportReport(
        zone=zone,
        dry_run=dry_run,
        reading=sheet.findings.reading,
        columns=_titles(sheet),
        hours_in_words={text: hours_in_words(text) for text in [*hours][:_MOST_HOURS_SAID]},
        rows=_first_rows(merges, deal_merge, booked),
        added=[name for one in changes for name in one.added],
        updated=[update for one in changes for update in one.updated],
        unchanged=sum(len(merge.taken) for merge in merges)
        - sum(len(one.added) + len(one.updated) for one in changes),
        zones=[] if zone else changes,
        deals_added=[deal.name for deal in deal_merge.added],
        deals_updated=deal_merge.updated,
        warnings=warnings,
    )


def _first_rows(
    merges: list[ZoneMerge], deal_merge: DealMerge, with_new_deals: set[int]
) -> list[ImportedRow]:
    taken = (pair for merge in merges for pair in zip(merge.lines, merge.taken, strict=True))
    rows = []
    for line, bid in nsmallest(_MOST_ROWS_LISTED, taken, key=lambda pair: pair[0]):
        deal = deal_merge.deals.get(bid.deal)
        rows.append(
            ImportedRow(
                line=line,
                kind=as_sold(bid, deal).kind if deal and deal.state == "booked" else bid.kind,
                kind_follows_deal=bool(deal) and line not in with_new_deals,
                deal_state=deal.state if deal else None,
                **{term: getattr(bid, term) for term in _TERMS},
            )
        )
    return rows


def _titles(sheet: OrderSheet) -> dict[str, str]:
    """Returns the title of each field's column. A status is listed under `paused`, which it sets."""
    return {"paused" if field == "status" else field: column.title for field, column in sheet.columns.items()}
