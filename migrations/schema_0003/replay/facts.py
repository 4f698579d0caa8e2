"""What release 1.1 read of one zone's past: its bids' versions and its plans."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

import sqlalchemy as sa

from bannerd.daemon.calendar.days import DAY_SECONDS
from bannerd.daemon.calendar.spans import moment_of
from bannerd.db.history.edits import Edit
from bannerd.db.planning.records import Decision, Plan
from bannerd.db.rows import in_chunks
from bannerd.migrations.schema_0001 import tables as first
from bannerd.migrations.schema_0002 import book
from bannerd.migrations.schema_0002.book import edits
from bannerd.migrations.schema_0003.replay.names import ZoneName, read_edits
from bannerd.migrations.schema_0003.replay.versions import Version, replay


def _as_released(name: str, without: str = "") -> sa.TableClause:
    columns = (column for metadata in (first.metadata, book.metadata) for column in metadata.tables[name].c)
    return sa.table(name, *(sa.column(one.name, one.type) for one in columns if one.name != without))


plans, decisions = _as_released("plans", without="rotation"), _as_released("decisions")


@dataclass(frozen=True)
class Outcome:
    """A plan with the decisions that bear on a promise: its winners, and the guarantees that lost."""

    plan: Plan
    decisions: dict[int, Decision]


class ZoneFacts:
    def __init__(self, connection: sa.Connection, zone: str, names: list[ZoneName]) -> None:
        self.connection, self.zone, self.names = connection, zone, names
        self.all_names = {one.name for one in names}
        self._outcomes: dict[tuple[int, int], list[Outcome]] = {}

    @cached_property
    def zone_edits(self) -> list[Edit]:
        return self.edits_of_rows("zones", self.all_names)

    @property
    def log_begins(self) -> int | None:
        """The Unix second at which the zone was made, or upgraded from release 1.0."""
        return int(self.zone_edits[0].made_at.timestamp()) if self.zone_edits else None

    @cached_property
    def versions(self) -> dict[int, list[Version]]:
        """The versions of every bid that the zone has ever sold."""
        own: dict[int, Edit] = {}
        for name, after, until in self.names:
            held = edits.c.id > (after.id if after else 0), edits.c.id < until.id if until else sa.true()
            for column in edits.c.zone, edits.c.old_zone:
                found = read_edits(self.connection, edits.c.table_name == "bids", column == name, *held)
                own |= {edit.id: edit for edit in found}
        moved = {edit.row_key for edit in own.values() if edit.old_zone}
        log = [edit for edit in own.values() if edit.row_key not in moved] + self.edits_of_rows("bids", moved)
        rows = [edit.new for edit in log if edit.new]
        log += self.edits_of_rows("zones", {row["zone"] for row in rows})
        log += self.edits_of_rows("deals", {row["deal"] for row in rows} - {None})
        return replay(log, self.names)

    def edits_of_rows(self, table: str, keys: set[str]) -> list[Edit]:
        """Oldest first."""
        chunks = (edits.c.row_key.in_(some) for some in in_chunks(keys))
        found = (
            edit for some in chunks for edit in read_edits(self.connection, edits.c.table_name == table, some)
        )
        return sorted(found, key=lambda edit: edit.id)

    def outcomes(self, start: int, end: int) -> list[Outcome]:
        """Returns the plans around an edit. Many edits fall on one day, so each day's are read once."""
        time = start - start % DAY_SECONDS, end
        if time not in self._outcomes:
            self._outcomes[time] = self.read_outcomes(*time)
        return self._outcomes[time]

    def read_outcomes(self, start: int, end: int) -> list[Outcome]:
        """Returns every version, superseded or not, of the periods that overlap this time."""
        overlapping = (
            plans.c.zone.in_(self.all_names),
            plans.c.ends_at > moment_of(start),
            plans.c.starts_at < moment_of(end),
        )
        query = sa.select(decisions).join(plans, plans.c.id == decisions.c.plan_id).where(*overlapping)
        by_plan: defaultdict[int, dict[int, Decision]] = defaultdict(dict)
        for row in self.connection.execute(query.where(decisions.c.won | (decisions.c.kind == "guaranteed"))):
            columns = {name: value for name, value in row._asdict().items() if name != "plan_id"}
            by_plan[row.plan_id][row.bid_id] = Decision(**columns)
        rows = self.connection.execute(sa.select(plans).where(*overlapping).order_by(plans.c.id)).mappings()
        return [
            Outcome(Plan(**{name: row[name] for name in row if name != "utc_offset"}), by_plan[row["id"]])
            for row in rows
        ]
