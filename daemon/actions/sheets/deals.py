"""The deals of a file's rows: those that the rows name, and one for each booked row that names none."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from itertools import chain, count
from typing import Any

from pydantic import ValidationError

from bannerd.daemon.actions.sheet_merging import Update, ZoneMerge, as_it_looks, changes_to
from bannerd.daemon.book import Deal, lenient_deal
from bannerd.daemon.errors import explain, quoted
from bannerd.daemon.sheets import Findings, Order
from bannerd.db import Connection
from bannerd.db.rows import Row
from bannerd.db.sales import deals

DEAL_COLUMNS = {
    "deal_state": "state",
    "deal_advertiser": "advertiser",
    "deal_reason": "reason",
    "decide_on": "decide_on",
    "deal_together": "together",
    "deal_takeover": "takeover",
}
"""The columns of a sheet that belong to a row's deal, with their names in `deals`."""


def give_own_deals(
    connection: Connection, orders: list[Order], merges: Iterable[ZoneMerge], taken: Iterable[str]
) -> set[int]:
    """Gives each booked row without a deal a new deal of its own, and returns the lines of those booked.

    The row becomes a guarantee, and the deal is named after it. In later imports the row's status is that
    deal's state. A goal of views is always a guarantee, so it gets a deal whatever its status. Otherwise a
    mere proposal would hold space.
    """
    by_zone = {merge.zone.name: merge for merge in merges}
    marked = [one for one in orders if (one.status or one.is_sold) and not one.values.get("deal")]
    stored = {one.line: by_zone[one.zone].stored(one).get("deal") for one in marked}
    lines_of = Counter(row["deal"] for row in deals.read_lines(connection, {*filter(None, stored.values())}))
    names = {as_it_looks(name) for name in chain(taken, (one.values.get("deal") or "" for one in orders))}
    given = set()
    for line, zone, values, status, is_sold in marked:
        state = None if status == "paused" else status
        if lines_of[stored[line]] == 1:
            values["deal"] = stored[line]
            if state:
                values["deal_state"] = state
        elif (
            (is_sold or (state and values.get("views_goal")))
            and values.get("name")
            and (not stored[line] or "deal" in values)
        ):
            name = _free_name(values["name"], zone, names)
            values |= {"kind": "guaranteed", "deal": name, "deal_state": state or "booked"}
            names.add(as_it_looks(name))
            if state in (None, "booked"):
                given.add(line)
    return given


def _free_name(name: str, zone: str, taken: set[str]) -> str:
    """Returns the first of "Acme", "Acme (sidebar)", "Acme (sidebar 2)" and so on that is not taken."""
    numbered = (f"{name[:120]} ({zone} {number})" for number in count(2))
    return next(
        one for one in chain([name, f"{name[:120]} ({zone})"], numbered) if as_it_looks(one) not in taken
    )


class DealMerge:
    """Works out which deals a file adds and updates, and takes the deals' columns out of the orders.

    `deals` has every deal as it will be after the import.
    """

    def __init__(self, rows: list[Row], orders: list[Order], findings: Findings) -> None:
        self.deals = {row["name"]: lenient_deal(row) for row in rows}
        self.added: list[Deal] = []
        self.updated: list[Update] = []
        self._findings = findings
        stored = {as_it_looks(name): name for name in self.deals}
        lines = defaultdict(list)
        for order in orders:
            if name := order.values.get("deal"):
                order.values["deal"] = name if name in self.deals else stored.get(as_it_looks(name), name)
                lines[order.values["deal"]].append(order)
            elif flag := next(filter(order.values.get, ("deal_together", "deal_takeover")), None):
                findings.fault_of_field(
                    order.line, flag, f"{flag} is yes, but the row has no deal. Name one."
                )
        for name, some in lines.items():
            self._take(name, some)
        for values in (order.values for order in orders if not order.values.keys().isdisjoint(DEAL_COLUMNS)):
            for column in DEAL_COLUMNS:
                values.pop(column, None)

    def _take(self, name: str, lines: list[Order]) -> None:
        old = self.deals.get(name)
        given = self._given(name, lines)
        line = lines[0].line
        if old is None:
            advertisers = (order.values.get("advertiser") for order in lines)
            given.setdefault("advertiser", next(filter(None, advertisers), None))
        elif given.get("state", old.state) != old.state:
            given.setdefault("reason", None)
        try:
            deal = self.deals[name] = Deal.model_validate({**dict(old or {}), "name": name, **given})
        except ValidationError as error:
            self._findings.fault_of_field(line, "deal", f"Its deal's {explain(error)}")
            return
        if old is None:
            self.added.append(deal)
        elif old != deal:
            self.updated.append(Update(name, changes_to(dict(old), deal)))
        if old is None and "state" not in given:
            said = f"The new deal {quoted(name)} is an offer, and airs only once it is booked."
            self._findings.warn(said, line, "new offers")
        if old and old.state == "booked" and deal.state != "booked":
            said = f"The deal {quoted(name)} was booked. As {deal.state}, it leaves the air."
            self._findings.warn(said, line, "deals that leave the air")

    def _given(self, name: str, lines: list[Order]) -> dict[str, Any]:
        """Returns the deal's fields that its lines give. Two lines that disagree are a fault."""
        given: dict[str, Any] = {}
        for column, field in DEAL_COLUMNS.items():
            for line, _zone, values, *_ in (order for order in lines if column in order.values):
                value = values[column]
                if value is not None and given.get(field) not in (None, value):
                    both = f"the {field} {quoted(value)}, but an earlier row gives {quoted(given[field])}"
                    said = f"It gives the deal {quoted(name)} {both}. Make them agree."
                    self._findings.fault_of_field(line, column, said)
                given[field] = value if given.get(field) is None else given[field]
        return given | {flag: bool(given[flag]) for flag in ("together", "takeover") if flag in given}
