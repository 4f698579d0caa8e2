"""The statements that write `edits`, in each database's SQL."""

from collections.abc import Mapping
from dataclasses import dataclass

import sqlalchemy as sa

from bannerd.db.columns import UTC_NOW
from bannerd.migrations.schema_0001 import tables as first
from bannerd.migrations.schema_0002 import book
from bannerd.migrations.schema_0003 import additions
from bannerd.migrations.schema_0003.sql import zone_id_of

KEYS = {"zones": "name", "deals": "name", "bids": "id", "creatives": "id", "screens": "id"}
"""The tables that are logged, each with the column that becomes `edits.row_key`."""

Row = Mapping[str, str]
"""The SQL expression for each column of a row."""

_COLUMNS = {
    table: {
        column.name: column.type
        for metadata in (first.metadata, book.metadata, additions.metadata)
        if table in metadata.tables
        for column in metadata.tables[table].c
    }
    for table in KEYS
}
# A screen's secret and its contacts stay out of the log.
_COLUMNS["screens"] = {"id": sa.Integer(), "name": sa.String(), "zone": sa.String()}
_COLUMNS["adjustments"] = {"id": sa.Integer(), "month": sa.Date(), "amount": sa.Numeric()}
_COLUMNS["adjustments"] |= {name: sa.String() for name in ("advertiser", "deal", "note")}
_COLUMNS["closed_months"] = {"month": sa.Date()}
_ROW_KEYS = KEYS | {"adjustments": "id", "closed_months": "month"}
_WITHOUT_A_ZONE = ("deals", "adjustments", "closed_months")
# db/history/authors.py sets these, and on SQLite fills the column itself.
_AUTHOR = {
    "sqlite": "NULL",
    "postgresql": "NULLIF(current_setting('bannerd.author', TRUE), '')",
    "mysql": "@bannerd_author",
}
_DIFFERS = {"sqlite": "{} IS NOT {}", "postgresql": "{} IS DISTINCT FROM {}", "mysql": "NOT ({} <=> {})"}


@dataclass(frozen=True)
class EditLog:
    """Writes the SQL that logs one table's edits."""

    dialect: str
    table: str

    def row(self, alias: str) -> Row:
        return {column: f"{alias}.{column}" for column in _COLUMNS[self.table]}

    def entry(self, old: Row | None, new: Row | None, source: str = "") -> str:
        """Returns an INSERT that logs the step from `old` to `new`, for each row of the `source` clause."""
        return self._insert("INSERT", self.values(old, new), source)

    def entry_if_replaced(self, old: Row, source: str) -> str:
        """Returns an INSERT that logs a deletion only when SQLite runs it on behalf of a REPLACE.

        REPLACE deletes rows without firing their triggers. But it overrides this OR IGNORE, and then the
        NULL gives way to the column's default, where otherwise the entry would be dropped.
        """
        return self._insert("INSERT OR IGNORE", {**self.values(old, None), "made_at": "NULL"}, source)

    def _insert(self, verb: str, values: Row, source: str) -> str:
        listed = ", ".join(values.values())
        rows = f"SELECT {listed} {source}" if source else f"VALUES ({listed})"
        return f"{verb} INTO edits ({', '.join(values)}) {rows}"

    def values(self, old: Row | None, new: Row | None) -> Row:
        """Returns the SQL expression for each column of the entry that logs this step."""
        row = new or old
        assert row
        return {
            "made_at": UTC_NOW[self.dialect],
            "table_name": f"'{self.table}'",
            "action": repr("update" if old and new else "insert" if new else "delete"),
            "row_key": row[_ROW_KEYS[self.table]],
            "zone": self.zone(row),
            "old_zone": f"NULLIF({self.zone(old)}, {self.zone(new)})" if old and new else "NULL",
            "zone_id": "NULL" if self.table in _WITHOUT_A_ZONE else zone_id_of(self.zone(row)),
            "old_zone_id": self._zone_left(old, new) if old and new else "NULL",
            "old_values": self._json(old) if old else "NULL",
            "new_values": self._json(new) if new else "NULL",
            "author": _AUTHOR[self.dialect],
        }

    def _zone_left(self, old: Row, new: Row) -> str:
        """Returns the id of the zone that the row was moved out of. A renamed zone is the same zone."""
        if self.table in ("zones", *_WITHOUT_A_ZONE):
            return "NULL"
        return f"NULLIF({zone_id_of(self.zone(old))}, {zone_id_of(self.zone(new))})"

    def differs(self) -> str:
        """Returns the condition under which an update is logged. `replan` is a request, not a term."""
        columns = [column for column in _COLUMNS[self.table] if column != "replan"]
        return " OR ".join(_DIFFERS[self.dialect].format(f"OLD.{name}", f"NEW.{name}") for name in columns)

    def zone(self, row: Row) -> str:
        if self.table != "creatives":
            return row["name"] if self.table == "zones" else row.get("zone", "NULL")
        of_bid = f"(SELECT zone FROM bids WHERE bids.id = {row['bid_id']})"
        if self.dialect == "mysql":
            return of_bid
        # A creative that is deleted with its bid no longer finds it.
        logged = f"table_name = 'bids' AND row_key = CAST({row['bid_id']} AS TEXT)"
        return f"COALESCE({of_bid}, (SELECT zone FROM edits WHERE {logged} ORDER BY edits.id DESC LIMIT 1))"

    def _json(self, row: Row) -> str:
        pairs = ", ".join(
            f"'{column}', {self._json_value(row[column], kind)}"
            for column, kind in _COLUMNS[self.table].items()
        )
        return f"{'json_build_object' if self.dialect == 'postgresql' else 'json_object'}({pairs})"

    def _json_value(self, value: str, kind: object) -> str:
        if isinstance(kind, sa.Boolean) and self.dialect == "sqlite":
            return f"json(CASE WHEN {value} THEN 'true' ELSE 'false' END)"
        if isinstance(kind, sa.Boolean):
            return f"{value} IS TRUE"
        if isinstance(kind, sa.String) and self.dialect == "sqlite":
            return f"CAST({value} AS TEXT)"  # A text column may hold a blob, which JSON refuses.
        return value
