"""What the daemons stored, read as docs/tables.md describes it."""

import json

from psycopg.rows import dict_row
from simulator.model.record import Record, unix


def query(connection, statement):
    return connection.cursor(row_factory=dict_row).execute(statement).fetchall()


def record(connection):
    """Returns the plans, and the rows after each edit from the second that the log gives it."""
    found, tables = Record(), {"zones": {}, "deals": {}, "bids": {}}
    columns = "table_name, row_key, made_at, new_values::text"
    for edit in query(connection, f"SELECT {columns} FROM edits ORDER BY made_at, id"):
        if (rows := tables.get(edit["table_name"])) is not None:
            rows.pop(edit["row_key"], None)
            rows.update({edit["row_key"]: json.loads(edit["new_values"])} if edit["new_values"] else {})
            found.note_rows(
                unix(edit["made_at"]), tables["zones"], tables["deals"].values(), tables["bids"].values()
            )
    found.note_plans(lambda statement: query(connection, statement), {name: name for name in tables["zones"]})
    return found


def counts(connection, figure):
    rows = connection.execute(f"SELECT zone, name, day - DATE '1970-01-01', {figure} FROM deliveries")
    return {tuple(key): count for *key, count in rows}


def plays(connection):
    query = "SELECT screen, name, day - DATE '1970-01-01', hour, SUM(plays) FROM plays GROUP BY 1, 2, 3, 4"
    return {tuple(key): count for *key, count in connection.execute(query)}
