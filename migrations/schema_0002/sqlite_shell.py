"""Triggers that do the work of foreign keys, which SQLite's shell and most of its drivers leave off."""

from collections.abc import Iterable, Iterator
from typing import Any

import sqlalchemy as sa


def enforce_foreign_keys(connection: sa.Connection, tables: Iterable[str]) -> None:
    """Covers each key of one column. With foreign keys on, the triggers find nothing left to do."""
    for table in tables:
        keys = connection.exec_driver_sql(f"PRAGMA foreign_key_list({table})").mappings().all()
        compound = {key["id"] for key in keys if key["seq"]}
        for key in keys:
            if key["id"] not in compound:
                for suffix, event, action in _triggers(table, key):
                    name = f"{table}_{key['from']}_{suffix}"
                    connection.exec_driver_sql(f"CREATE TRIGGER {name} {event} BEGIN {action}; END")


def _triggers(child: str, key: Any) -> Iterator[tuple[str, str, str]]:
    column, parent, target = key["from"], key["table"], key["to"]
    unknown = (
        f"NEW.{column} IS NOT NULL AND NOT EXISTS (SELECT 1 FROM {parent} WHERE {target} = NEW.{column})"
    )
    refuse = _refusal(f"{child}.{column} names no {parent.removesuffix('s')}: insert it into {parent} first")
    yield "inserted", f"BEFORE INSERT ON {child} WHEN {unknown}", refuse
    changed = f"NEW.{column} IS NOT OLD.{column}"
    yield "updated", f"BEFORE UPDATE OF {column} ON {child} WHEN {changed} AND {unknown}", refuse

    referring = f"WHERE {column} = OLD.{target}"
    in_use = _refusal(f"{child}.{column} still names this row of {parent}: change that first")
    otherwise = {"SET NULL": f"UPDATE {child} SET {column} = NULL {referring}"}
    restrict = f"{in_use} FROM {child} {referring}"
    on_delete = {**otherwise, "CASCADE": f"DELETE FROM {child} {referring}"}
    yield "parent_deleted", f"AFTER DELETE ON {parent}", on_delete.get(key["on_delete"], restrict)
    on_update = {**otherwise, "CASCADE": f"UPDATE {child} SET {column} = NEW.{target} {referring}"}
    renamed = f"AFTER UPDATE OF {target} ON {parent} WHEN NEW.{target} <> OLD.{target}"
    yield "parent_renamed", renamed, on_update.get(key["on_update"], restrict)


def _refusal(message: str) -> str:
    return f"SELECT RAISE(ABORT, '{message}')"
