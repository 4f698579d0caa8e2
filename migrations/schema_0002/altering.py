"""Adding columns and constraints to a table that holds rows, in a step that is safe to repeat."""

import re

import sqlalchemy as sa
from sqlalchemy.schema import CreateTable


def extend(
    connection: sa.Connection, additions: sa.Table, nullable: str = "", without_rule: str = ""
) -> None:
    """Gives the table of that name the columns and constraints of `additions`.

    `nullable` names an integer column that loses its NOT NULL, and `without_rule` a CHECK that is dropped.
    """
    table = additions.name
    present = {column["name"] for column in sa.inspect(connection).get_columns(table)}
    clauses = [clause for clause in _clauses(connection, additions) if clause.split()[0] not in present]
    columns = [clause for clause in clauses if not clause.startswith("CONSTRAINT")]
    if columns and connection.dialect.name == "sqlite":
        for column in columns:
            connection.exec_driver_sql(f"ALTER TABLE {table} ADD {column}")
        if constraints := clauses[len(columns) :]:
            _rebuild(connection, table, _definition(connection, table, constraints, nullable, without_rule))
    elif columns:
        # One statement, because MariaDB cannot roll back several.
        changes = [f"ADD {clause}" for clause in clauses]
        if nullable:
            mariadb = connection.dialect.name == "mysql"
            changes.append(f"MODIFY {nullable} INTEGER" if mariadb else f"ALTER {nullable} DROP NOT NULL")
        if without_rule:
            changes.append(f"DROP CONSTRAINT IF EXISTS {without_rule}")
        connection.exec_driver_sql(f"ALTER TABLE {table} {', '.join(changes)}")


def _clauses(connection: sa.Connection, table: sa.Table) -> list[str]:
    """Returns the table's columns and then its constraints, each in this database's SQL."""
    lines = f"{CreateTable(table).compile(connection)}".strip().splitlines()
    return [line.strip(", \t") for line in lines[1:-1]]


def _definition(
    connection: sa.Connection, table: str, constraints: list[str], nullable: str, without_rule: str
) -> str:
    """Returns the new body of a SQLite table. Editing the stored one keeps an operator's own columns."""
    query = "SELECT sql FROM sqlite_master WHERE type = 'table' AND name = ?"
    stored: str = connection.exec_driver_sql(query, (table,)).scalar_one()
    body = stored[stored.index("(") + 1 : stored.rindex(")")].rstrip()
    if nullable:
        body = body.replace(f"\t{nullable} INTEGER NOT NULL", f"\t{nullable} INTEGER")
    if without_rule:
        body = re.sub(rf"\tCONSTRAINT {without_rule} .*\n", "", body)
    return ", \n\t".join([body, *constraints])


def _rebuild(connection: sa.Connection, table: str, definition: str) -> None:
    """SQLite changes a constraint only by copying the table. Its indexes, triggers and next id are kept."""
    run = connection.exec_driver_sql
    attached = "SELECT sql FROM sqlite_master WHERE tbl_name = ? AND type <> 'table' AND sql IS NOT NULL"
    statements = run(attached, (table,)).scalars().all()
    run(f"CREATE TABLE rebuilt ({definition}\n)")
    run("INSERT INTO sqlite_sequence SELECT 'rebuilt', seq FROM sqlite_sequence WHERE name = ?", (table,))
    columns = ", ".join(f'"{column.name}"' for column in run(f"PRAGMA table_info({table})"))
    run(f"INSERT INTO rebuilt ({columns}) SELECT {columns} FROM {table}")
    run(f"DROP TABLE {table}")
    run("PRAGMA legacy_alter_table = ON")  # Or the views of the missing table would stop the renaming.
    run(f"ALTER TABLE rebuilt RENAME TO {table}")
    run("PRAGMA legacy_alter_table = OFF")
    for statement in statements:
        run(statement)
