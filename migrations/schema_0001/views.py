"""Views that answer an operator's everyday questions."""

from collections.abc import Iterator

NOW = {"sqlite": "datetime('now')", "postgresql": "date_trunc('second', now())", "mysql": "UTC_TIMESTAMP()"}

_VIEWS = {
    "on_air": """
        SELECT p.zone, b.id AS bid_id, b.name, b.advertiser, d.kind, d.height, d.frequency,
               ROUND(100.0 * d.frequency / p.slots, 2) AS share_percent, d.price,
               p.id AS plan_id, p.starts_at, p.ends_at
        FROM plans p
        JOIN zones z ON z.name = p.zone
        JOIN decisions d ON d.plan_id = p.id
        JOIN bids b ON b.id = d.bid_id AND b.zone = p.zone
        WHERE p.superseded_at IS NULL AND p.starts_at <= {now} AND p.ends_at > {now}
          AND d.won AND NOT z.paused AND NOT b.paused AND b.height = d.height
          AND (b.last_day IS NULL OR b.last_day >= {today})""",
    "losing_bids": """
        SELECT p.zone, d.bid_id, d.name, d.advertiser, d.kind, d.height, d.frequency, d.price, d.reason,
               p.id AS plan_id, p.starts_at, p.ends_at
        FROM plans p
        JOIN decisions d ON d.plan_id = p.id
        JOIN bids b ON b.id = d.bid_id AND b.zone = p.zone
        WHERE p.superseded_at IS NULL AND p.ends_at > {now} AND NOT d.won""",
    "zone_fill": """
        SELECT p.zone, ROUND(CAST(100 * p.fill AS DECIMAL(9, 4)), 2) AS fill_percent, p.value, p.bound,
               ROUND(100.0 * (p.bound - p.value) / NULLIF(p.bound, 0), 2) AS gap_percent, p.optimal,
               p.id AS plan_id, p.starts_at, p.ends_at
        FROM plans p
        WHERE p.superseded_at IS NULL AND p.ends_at > {now}""",
}

# Not every database knows time zones, so this is the earliest date that it is anywhere on Earth.
_TODAY = {
    "sqlite": "date('now', '-12 hours')",
    "postgresql": "CAST(now() AT TIME ZONE 'UTC' - INTERVAL '12 hours' AS DATE)",
    "mysql": "DATE(UTC_TIMESTAMP() - INTERVAL 12 HOUR)",
}


def statements(dialect: str) -> Iterator[str]:
    create = "CREATE VIEW" if dialect == "sqlite" else "CREATE OR REPLACE VIEW"
    for name, query in _VIEWS.items():
        yield f"{create} {name} AS {query.format(now=NOW[dialect], today=_TODAY[dialect])}"
