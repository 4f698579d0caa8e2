"""Constraints that hold alike on each database.

Migrations import these, so what they create must never change.
"""

import sqlalchemy as sa


def rule(name: str, condition: str, only: str | None = None) -> sa.CheckConstraint:
    """Returns a check constraint. Its name should state the rule, since an operator's error shows no more."""
    return sa.CheckConstraint(condition, name=name).ddl_if(dialect=only)


def whole_number(column: str, low: int, high: int) -> list[sa.CheckConstraint]:
    # SQLite would store 2.5 in an integer column.
    return [
        rule(f"{column}_is_{low}_to_{high}", f"{column} BETWEEN {low} AND {high}"),
        rule(f"{column}_is_a_whole_number", f"typeof({column}) IN ('integer', 'null')", "sqlite"),
    ]


def day(column: str) -> list[sa.CheckConstraint]:
    return [
        rule(f"{column}_is_1970_to_9999", f"{column} BETWEEN '1970-01-01' AND '9999-12-31'"),
        rule(f"{column}_is_yyyy_mm_dd", f"{column} IS date({column}, '+0 days')", "sqlite"),
    ]


def month(column: str) -> list[sa.CheckConstraint]:
    name = f"{column}_is_given_by_its_first_day"
    return [
        *day(column),
        rule(name, f"substr({column}, 9) = '01'", "sqlite"),
        *(rule(name, f"EXTRACT(DAY FROM {column}) = 1", server) for server in ("postgresql", "mysql")),
    ]


def flag(column: str) -> list[sa.CheckConstraint]:
    name = f"{column}_is_true_or_false"
    return [rule(name, f"{column} IN (0, 1)", dialect) for dialect in ("sqlite", "mysql")]


def link(column: str) -> sa.CheckConstraint:
    schemes = f"lower(substr({column}, 1, 7)) = 'http://' OR lower(substr({column}, 1, 8)) = 'https://'"
    return rule(f"{column}_starts_with_http_or_https", schemes)


def link_or_contact(column: str) -> sa.CheckConstraint:
    schemes = ("http://", "https://", "mailto:", "tel:")
    starts = " OR ".join(f"lower(substr({column}, 1, {len(scheme)})) = '{scheme}'" for scheme in schemes)
    return rule(f"{column}_starts_with_http_https_mailto_or_tel", starts)


def one_of(column: str, *values: str) -> sa.CheckConstraint:
    name = f"{column}_is_{'_'.join(values[:-1])}_or_{values[-1]}"
    return rule(name, f"{column} IN ({', '.join(map(repr, values))})")


def money(column: str) -> sa.CheckConstraint:
    return rule(f"{column}_is_a_number_from_0_to_10_billion", f"{column} >= 0 AND {column} < 10000000000")


def index_where_given(name: str, column: str) -> sa.Index:
    """Returns an index without the rows where the column is NULL, so that they do not slow an import."""
    given = sa.text(f"{column} IS NOT NULL")
    return sa.Index(name, column, sqlite_where=given, postgresql_where=given)
