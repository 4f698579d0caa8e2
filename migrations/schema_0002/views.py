"""Views that answer a seller's everyday questions. Each keeps its released columns, in their order."""

import sqlalchemy as sa

from bannerd.db.columns import UTC_NOW

_DAY = {
    "sqlite": "date({moment}, ({seconds}) || ' seconds')",
    "postgresql": "CAST({moment} AT TIME ZONE 'UTC' + ({seconds}) * INTERVAL '1 second' AS DATE)",
    "mysql": "DATE({moment} + INTERVAL ({seconds}) SECOND)",
}
_QUOTIENT = {
    "sqlite": "CAST({} AS INTEGER) / CAST({} AS INTEGER)",
    "postgresql": "div({}, {})",
    "mysql": "({}) DIV {}",
}
_DECIDED_BIDS = """plans p
        JOIN decisions d ON d.plan_id = p.id
        JOIN bids b ON b.id = d.bid_id AND b.zone = p.zone
        LEFT JOIN deals ON deals.name = b.deal"""
_MAY_AIR = "(b.deal IS NULL OR deals.state = 'booked')"


def create(connection: sa.Connection) -> None:
    dialect = connection.dialect.name
    for name, query in {"on_air": _on_air, "losing_bids": _losing_bids, "zone_fill": _zone_fill}.items():
        if dialect == "sqlite":
            connection.exec_driver_sql(f"DROP VIEW IF EXISTS {name}")
        verb = "CREATE" if dialect == "sqlite" else "CREATE OR REPLACE"  # Replacing keeps operators' rights.
        connection.exec_driver_sql(f"{verb} VIEW {name} AS {query(dialect)}")


def _on_air(dialect: str) -> str:
    """The rule of `book.why_off_air`. SQL cannot read hours, but a winner's hold throughout its period."""
    now = UTC_NOW[dialect]

    def local_day(moment: str, hours_earlier: int = 0) -> str:
        seconds = f"COALESCE(p.utc_offset, 0) - {3600 * hours_earlier}"
        return _DAY[dialect].format(moment=moment, seconds=seconds)

    # A flight also holds if it lasts as long as the period, in which the clocks may go back an hour,
    # and hours that pass midnight belong to the day before.
    return f"""
        SELECT p.zone, b.id AS bid_id, b.name, COALESCE(b.advertiser, deals.advertiser) AS advertiser,
               d.kind, d.height, d.frequency, ROUND(100.0 * d.frequency / p.slots, 2) AS share_percent,
               d.price, p.id AS plan_id, p.starts_at, p.ends_at, b.deal
        FROM {_DECIDED_BIDS}
        JOIN zones z ON z.name = p.zone
        WHERE p.superseded_at IS NULL AND p.starts_at <= {now} AND p.ends_at > {now}
          AND d.won AND {_MAY_AIR} AND NOT z.paused AND NOT b.paused
          AND d.height = CASE p.direction WHEN 'row' THEN b.width ELSE b.height END
          AND (b.first_day IS NULL OR b.first_day <= {local_day(now)})
          AND (b.last_day IS NULL OR b.last_day >= {local_day(now)}
               OR b.last_day >= {local_day("p.ends_at", 2)}
               OR b.last_day >= {local_day("p.ends_at", 24)} AND COALESCE(b.hours, z.hours) IS NOT NULL)"""


def _losing_bids(dialect: str) -> str:
    return f"""
        SELECT p.zone, d.bid_id, d.name, d.advertiser, d.kind, d.height, d.frequency, d.price, d.reason,
               p.id AS plan_id, p.starts_at, p.ends_at, b.deal
        FROM {_DECIDED_BIDS}
        WHERE p.superseded_at IS NULL AND p.ends_at > {UTC_NOW[dialect]} AND NOT d.won AND {_MAY_AIR}"""


def _zone_fill(dialect: str) -> str:
    """The gap is rounded up, in whole numbers: a plan must never look closer to its bound than it is."""
    bound, short = "NULLIF(ROUND(100 * p.bound), 0)", "ROUND(100 * (p.bound - p.value))"
    hundredths = _QUOTIENT[dialect].format(f"10000 * {short} + {bound} - 1", bound)
    return f"""
        SELECT p.zone, ROUND(CAST(100 * p.fill AS DECIMAL(9, 4)), 2) AS fill_percent, p.value, p.bound,
               ROUND(({hundredths}) / 100.0, 2) AS gap_percent, p.optimal,
               p.id AS plan_id, p.starts_at, p.ends_at
        FROM plans p
        WHERE p.superseded_at IS NULL AND p.ends_at > {UTC_NOW[dialect]}"""
