"""Which row is the header, and what its columns mean."""

import re
from collections.abc import Iterable
from itertools import islice

from bannerd.daemon.errors import quoted
from bannerd.daemon.sheets.source import Unreadable
from bannerd.daemon.sheets.table import Row

# Best first: of two columns that could be one field, the earlier spelling is taken.
_SPELLINGS = {
    "name": "name, bid name, ad name, line item, line item name, campaign name, campaign, ad, banner name, "
    "banner, creative name, order name, bid, order, item, title, ad id, bid id, order id, id",
    "height": "height, ad height, banner height, size, ad size, banner size, creative size, dimensions, s",
    "frequency": "frequency, freq, slots, number of slots, no of slots, num slots, slot count, slots wanted, "
    "spots, number of spots, copies, w",
    "share": "share, share of voice, sov, share of time, time share, percent, percentage, pct",
    "price": "price, bid price, bid amount, amount, revenue, cost, fee, value, rate, offer, bid",
    "kind": "kind, bid kind, bid type, type",
    "advertiser": "advertiser, advertiser name, sponsor, sponsor name, client, client name, customer, "
    "company, brand",
    "category": "category, industry, sector, vertical",
    "first_day": "first day, first date, start date, start day, start, starts, starts on, flight start, "
    "date from, from date, from, begin, begins",
    "last_day": "last day, last date, end date, end day, end, ends, ends on, flight end, date to, to date, "
    "to, until, through, expires",
    "daypart": "daypart, cron",
    "image_url": "image url, image link, img url, creative url, banner url, image, img",
    "image_hash": "image hash",
    "click_url": "click url, click through url, clickthrough, link url, target url, destination url, "
    "landing page, landing page url, landing url, link, url, website",
    "caption": "caption, alt text, alt, ad text, text, headline",
    "paused": "paused, is paused, pause, on hold, status",
    "zone": "zone, zone name",
}
_KEYS = {field: listed.replace(" ", "").split(",") for field, listed in _SPELLINGS.items()}
_UNIT = re.compile(r"[(\[].*?[)\]]|(?<=[\s_])(in[\s_])?(px|pixels|usd|eur|gbp|chf|pct|percent)$")
_WANTED = "a row that names the columns, such as name, height, frequency (or share) and price"

MAX_COLUMNS = 256
ROWS_SEARCHED = 50


def match_columns(header: Row) -> dict[str, list[int]]:
    """Each field, with the columns that bear its best spelling."""
    columns: dict[str, list[int]] = {}
    for index, title in enumerate(header.cells[:MAX_COLUMNS]):
        columns.setdefault(_key(title), []).append(index)
    matched = {}
    for field, keys in _KEYS.items():
        if key := next((key for key in keys if key in columns), None):
            matched[field] = columns.pop(key)
    if "advertiser" in matched and "name" not in matched:
        matched["name"] = matched["advertiser"]
    return matched


def likeness(row: Row) -> int:
    """How much a row looks like a header: 0 unless it names the bid and one thing more."""
    matched = match_columns(row)
    columns = {indexes[0] for indexes in matched.values()}
    return len(columns) if "name" in matched and len(columns) > 1 else 0


def find_header(rows: Iterable[Row]) -> Row | None:
    best = max(islice(rows, ROWS_SEARCHED), key=likeness, default=None)
    return best if best and likeness(best) else None


def no_header(first: Row | None) -> Unreadable:
    if first is None:
        return Unreadable(f"It is empty. Start it with {_WANTED}.")
    begins = quoted(", ".join(first.cells[:10]))
    return Unreadable(f"Found no header with a name column: it begins {begins}. Add {_WANTED}.")


def _key(title: str) -> str:
    lower = title[:100].casefold()
    return re.sub(r"[\W_]", "", _UNIT.sub("", lower)) or ("percent" if "%" in lower else "")
